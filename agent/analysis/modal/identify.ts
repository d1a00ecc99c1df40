import { unitPeak } from "../../../models/shapes.js";
import { type CleanChannel, cleanChannels } from "./channels.js";
import { candidatePoles } from "./clusters.js";
import { type ConfirmedPole, confirmPoles } from "./evidence.js";
import { realShapes } from "./real-shapes.js";
import { spectrumOf } from "./spectrum.js";
import { covers, extractTones } from "./tones.js";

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

/** The modes and machine tones in one window of response signals. All settings come from the data. */
export function identifyModes({ rateHz, channels, names, bandHz = [0, Infinity] }: ModalWindow): Identification {
  const { used, warnings } = cleanChannels(channels, names);
  const unusedChannels = [...channels.keys()].filter((channel) => !used.some(({ index }) => index === channel));
  if (used.length === 0 || channels[0].length < FEWEST_SAMPLES)
    return { modes: [], harmonics: [], warnings, unusedChannels };
  const spectrum = spectrumOf(
    used.map(({ samples }) => samples),
    rateHz,
  );
  const tones = extractTones(spectrum);
  const candidates = candidatePoles(spectrum).filter(
    (pole) => !tones.some((tone) => covers(tone, pole.frequencyHz) && pole.halfWidthHz < tone.reachHz),
  );
  const poles = confirmPoles(candidates, spectrum, tones).sort((a, b) => a.frequencyHz - b.frequencyHz);
  const shapes = realShapes(
    poles.map(({ shape }) => shape),
    spectrum,
  );
  const inBand = ({ frequencyHz }: { frequencyHz: number }): boolean =>
    frequencyHz >= bandHz[0] && frequencyHz <= bandHz[1];
  const modes = poles
    .map((pole, i) => ({ ...estimates(pole, spectrum.durationS), shape: inOwnUnits(shapes[i], used, channels.length) }))
    .filter(inBand);
  return {
    modes,
    harmonics: tones.filter(inBand).map(({ frequencyHz }) => ({ frequencyHz })),
    warnings,
    unusedChannels,
  };
}

function estimates(pole: ConfirmedPole, durationS: number): Omit<Mode, "shape"> {
  const { frequencyHz, halfWidthHz } = pole;
  return {
    frequencyHz,
    frequencyStdHz: pole.fit.frequencyStdHz,
    dampingRatio: Math.max(halfWidthHz / 2, halfWidthHz - 1 / (2 * Math.PI * durationS)) / frequencyHz,
    dampingStd: pole.fit.halfWidthStdHz / frequencyHz,
  };
}

function inOwnUnits(shape: Float64Array, used: CleanChannel[], channelCount: number): number[] {
  const values = new Float64Array(channelCount);
  for (const [i, { index, scale }] of used.entries()) values[index] = shape[i] * scale;
  return unitPeak(values).map((value) => value || 0);
}
