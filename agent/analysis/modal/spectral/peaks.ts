import { alignment, type ComplexVector } from "../../../../numerics/complex.js";
import { mean } from "../../../../numerics/statistics.js";
import { leakageHz } from "../precision.js";
import type { Spectrum } from "../spectrum.js";
import type { Pole, Resonance } from "../ssi.js";
import type { Tone } from "../tones.js";
import { type Bell, fitBell } from "./bell.js";
import { densityIn } from "./density.js";
import { type Response, sliceAround } from "./slice.js";

export interface Peak extends Bell {
  shape: ComplexVector;
}

export interface SpectralMode extends Pole {
  frequencyStdHz: number;
  dampingRatio: number;
  dampingStd: number;
}

/** How a method looks at a peak: its shape, the channels' weights that show it, and the peaks that show with it. */
export interface View {
  shape: ComplexVector;
  weights: ComplexVector;
  neighbours: Pole[];
}

export type Viewer = (response: Response, peak: Pole, others: Pole[]) => View;

/** Each round cuts the slices to the widths of the last, and refines the shapes. */
const ROUNDS = 3;
/** A bell this many times wider than its guess is fitted again to a wider slice before it is judged. */
const MOST_GROWTH = 1.5;
/** Noise gains from the choice of frequency and width, and about 2 for each channel whose weight is chosen. */
const LEAST_EVIDENCE = { fixed: 10, perChannel: 2 };
/** In a long window the least ripple in the excitation is significant, so the broader a peak, the higher it must be. */
const LEAST_PROMINENCE = { fixed: 1, perDamping: 60 };
/** A broader hump is the pass band of a filter. */
const MOST_DAMPING = 0.15;
/** Three half-widths from a true mode the power is down to a tenth. */
const RIPPLE = { leastHalfWidths: 3, crestShare: 0.5 };
/** A tone's last sidebands lie a little beyond the lines that it is said to spoil. */
const SKIRT_REACHES = 1.5;
/** Shapes with a higher MAC than this may be one and the same. */
export const ALIKE_MAC = 0.7;

/**
 * Fits each guess in turn beside all the others, and drops those that the spectrum can do without. The earlier ones
 * are tried first, so that of two guesses for one peak the later stays.
 */
export function confirmPeaks(response: Response, guesses: Pole[], viewer: Viewer): Peak[] {
  let standing = guesses;
  let peaks: Peak[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    peaks = [];
    for (const [i, guess] of standing.entries()) {
      const peak = measure(response, guess, viewer(response, guess, [...peaks, ...standing.slice(i + 1)]));
      if (isMode(peak, response)) peaks.push(peak);
    }
    standing = peaks;
  }
  return peaks;
}

function measure(response: Response, guess: Resonance, { shape, weights, neighbours }: View): Peak {
  const others = neighbours.map((other) => ({ ...other, held: alignment(other.shape, shape) < ALIKE_MAC }));
  const fitFrom = (start: Resonance): Bell => fitBell(sliceAround(response, start, weights), start, others);
  const bell = fitFrom(guess);
  const outgrewSlice = bell.halfWidthHz > MOST_GROWTH * guess.halfWidthHz && isInside(bell);
  return { ...(outgrewSlice ? fitFrom(bell) : bell), shape };
}

function isInside({ frequencyHz, halfWidthHz, slice }: Bell): boolean {
  return (
    frequencyHz - halfWidthHz > slice.frequencyHz[0] &&
    frequencyHz + halfWidthHz < slice.frequencyHz[slice.frequencyHz.length - 1]
  );
}

/** The spectral density matrix over the top of a peak. */
export function densityAt({ spectrum, tones }: Response, { frequencyHz, halfWidthHz }: Resonance): ComplexVector[] {
  const reachHz = Math.max(2 * halfWidthHz, 2 / spectrum.durationS);
  return densityIn(spectrum, { frequencyHz, reachHz }, tones).rows;
}

/** Lowest first, with the window's leakage taken off the damping. */
export function toModes(peaks: Peak[]): SpectralMode[] {
  return peaks
    .map(({ frequencyHz, frequencyStdHz, halfWidthHz, halfWidthStdHz, shape, slice }) => ({
      frequencyHz,
      frequencyStdHz,
      dampingRatio: (halfWidthHz - leakageHz(slice.durationS)) / frequencyHz,
      dampingStd: halfWidthStdHz / frequencyHz,
      halfWidthHz,
      shape,
    }))
    .sort((a, b) => a.frequencyHz - b.frequencyHz);
}

function isMode(peak: Peak, { spectrum, tones }: Response): boolean {
  const dampingRatio = peak.halfWidthHz / peak.frequencyHz;
  return (
    peak.evidence > LEAST_EVIDENCE.fixed + LEAST_EVIDENCE.perChannel * spectrum.channels.length &&
    peak.prominence > LEAST_PROMINENCE.fixed + LEAST_PROMINENCE.perDamping * dampingRatio &&
    dampingRatio < MOST_DAMPING &&
    isInside(peak) &&
    !isEdgeRipple(peak, spectrum) &&
    !tones.some((tone) => isSkirtOf(tone, peak))
  );
}

/**
 * Where the spectrum is all but empty, the leakage from the window's two ends beats in a regular ripple, whose period
 * is the inverse of the padding's length. Its crests fall only with the square of the frequency.
 */
function isEdgeRipple({ frequencyHz, halfWidthHz, slice }: Peak, { lineHz, durationS }: Spectrum): boolean {
  const periodHz = 1 / (1 / lineHz - durationS);
  if (periodHz < RIPPLE.leastHalfWidths * halfWidthHz) return false;
  const [below, top, above] = [frequencyHz - periodHz, frequencyHz, frequencyHz + periodHz].map(
    (hz) => hz ** 2 * mean(slice.power.filter((_, k) => Math.abs(slice.frequencyHz[k] - hz) < halfWidthHz)),
  );
  return Math.min(below || above, above || below) > RIPPLE.crestShare * top;
}

function isSkirtOf(tone: Tone, { frequencyHz, halfWidthHz, shape }: Peak): boolean {
  const touches = Math.abs(frequencyHz - tone.frequencyHz) < SKIRT_REACHES * tone.reachHz + halfWidthHz;
  return touches && (tone.wanders || halfWidthHz < tone.reachHz) && alignment(tone.shape, shape) > ALIKE_MAC;
}
