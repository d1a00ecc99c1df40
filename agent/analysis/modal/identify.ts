import { unitPeak } from "../../../models/shapes.js";
import { type CleanChannel, cleanChannels } from "./channels.js";
import { candidatePoles } from "./clusters.js";
import { confirmPoles, type WeighedPole } from "./evidence.js";
import { leakageHz, standardErrorHz } from "./precision.js";
import { realShapes } from "./real-shapes.js";
import { spectrumOf } from "./spectrum.js";
import { extractTones } from "./tones.js";
import { shortWindowWarnings } from "./window-length.js";

export interface ModalWindow {
  rateHz: number;
  channels: Float64Array[];
  names: string[];
  bandHz?: [number, number];
}

export interface Mode {
  frequencyHz: number;
  frequencyStdHz: number;
  dampingRatio: number;
  dampingStd: number;
  /** One value per input channel, in that channel's unit; the largest is +1. */
  shape: number[];
}

export interface Identification {
  /** Lowest first. */
  modes: Mode[];
  harmonics: { frequencyHz: number }[];
  warnings: string[];
  /** Indices of the channels that hold no signal. Their shape values are 0. */
  unusedChannels: number[];
}

const FEWEST_SAMPLES = 64;
/** Less than even welded steel has. */
const NO_DAMPING = 0.0005;

/** The modes and machine tones in one window of response signals. All settings come from the data. */
export function identifyModes({ rateHz, channels, names, bandHz = [0, Infinity] }: ModalWindow): Identification {
  if (channels.some(({ length }) => length < FEWEST_SAMPLES)) {
    const warning = `The record is too short: finding modes takes at least ${FEWEST_SAMPLES} samples.`;
    return { modes: [], harmonics: [], warnings: [warning], unusedChannels: [] };
  }
  const { used, warnings } = cleanChannels(channels, names);
  const unusedChannels = [...channels.keys()].filter((channel) => !used.some(({ index }) => index === channel));
  if (used.length === 0) return { modes: [], harmonics: [], warnings, unusedChannels };

  const signals = used.map(({ samples }) => samples);
  const spectrum = spectrumOf(signals, rateHz);
  const tones = extractTones(spectrum);
  const poles = confirmPoles(candidatePoles(spectrum), spectrum, tones);
  const shapes = realShapes(poles, spectrum).map((shape) => inOwnUnits(shape, used, channels.length));

  const inBand = ({ frequencyHz }: { frequencyHz: number }): boolean =>
    frequencyHz >= bandHz[0] && frequencyHz <= bandHz[1];
  const found = poles.map((pole, i) => ({ ...estimatesOf(pole, poles, spectrum.durationS), shape: shapes[i] }));
  const modes = found.filter((mode) => !isUndamped(mode)).filter(inBand);
  const harmonics = [...tones, ...found.filter(isUndamped)].filter(inBand).map(({ frequencyHz }) => ({ frequencyHz }));
  return {
    modes,
    harmonics: harmonics.sort((a, b) => a.frequencyHz - b.frequencyHz),
    warnings: [...warnings, ...shortWindowWarnings(spectrum, { lowest: modes[0], fromHz: bandHz[0] })],
    unusedChannels,
  };
}

function estimatesOf(pole: WeighedPole, poles: WeighedPole[], durationS: number): Omit<Mode, "shape"> {
  const { frequencyHz, halfWidthHz } = pole;
  const frequencyStdHz = standardErrorHz(pole, poles, durationS);
  // A peak as narrow as the window allows still has some damping.
  const ownHalfWidthHz = Math.max(halfWidthHz - leakageHz(durationS), halfWidthHz / 4);
  return {
    frequencyHz,
    frequencyStdHz,
    dampingRatio: ownHalfWidthHz / frequencyHz,
    dampingStd: frequencyStdHz / frequencyHz,
  };
}

/** A machine that starts or stops within the window has no steady amplitude, but shows by its lack of damping. */
function isUndamped({ dampingRatio, dampingStd }: Mode): boolean {
  return dampingRatio + 2 * dampingStd < NO_DAMPING;
}

function inOwnUnits(shape: Float64Array, used: CleanChannel[], channelCount: number): number[] {
  const values = new Float64Array(channelCount);
  for (const [i, { index, scale }] of used.entries()) values[index] = shape[i] * scale;
  return unitPeak(values).map((value) => value || 0);
}
