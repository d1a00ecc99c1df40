import { alignment } from "../../../numerics/complex.js";
import { modalSpectrum } from "./modal-signal.js";
import { fitPeaks } from "./peak-fit.js";
import type { Spectrum } from "./spectrum.js";
import type { Pole, Resonance } from "./ssi.js";
import { covers, type Tone } from "./tones.js";

export interface WeighedPole extends Pole {
  /** By how much the pole raises the log-likelihood of the spectrum. */
  evidence: number;
  /** The height of its peak over everything else at its frequency. */
  prominence: number;
}

/** Noise gains about 1 for each channel whose weight is free, and more for the choice of frequency. */
const LEAST_EVIDENCE = { fixed: 10, perChannel: 1.5 };
/** In a long window the least ripple in the excitation is significant, so the broader a peak, the higher it must be. */
const LEAST_PROMINENCE = { fixed: 1, perDamping: 60 };
const ALIKE_MAC = 0.6;

/**
 * The candidates that the spectrum cannot do without, given all the others. They come steadiest first and are tried
 * from the other end, so that of two poles for one peak the steadier stays.
 */
export function confirmPoles(candidates: Pole[], spectrum: Spectrum, tones: Tone[]): WeighedPole[] {
  const standing = new Set(candidates.filter((pole) => !tones.some((tone) => isPoleOf(tone, pole))));
  let confirmed: WeighedPole[] = [];
  while (confirmed.length < standing.size) {
    const before = standing.size;
    confirmed = [];
    for (const pole of [...standing].reverse()) {
      const others = [...standing].filter((other) => other !== pole);
      const verdict = weigh(pole, others, { spectrum, tones });
      if (isMode(verdict, spectrum)) confirmed.push(verdict);
      else standing.delete(pole);
    }
    if (standing.size < before) confirmed = [];
  }
  return confirmed.sort((a, b) => a.frequencyHz - b.frequencyHz);
}

function isPoleOf(tone: Tone, pole: Pole): boolean {
  if (covers(tone, pole.frequencyHz) && pole.halfWidthHz < tone.reachHz) return true;
  const overlaps = Math.abs(pole.frequencyHz - tone.frequencyHz) < tone.reachHz + pole.halfWidthHz / 2;
  return tone.wanders && overlaps && alignment(tone.shape, pole.shape) > ALIKE_MAC;
}

function isMode(pole: WeighedPole, { channels }: Spectrum): boolean {
  const dampingRatio = pole.halfWidthHz / pole.frequencyHz;
  return (
    pole.evidence > LEAST_EVIDENCE.fixed + LEAST_EVIDENCE.perChannel * channels.length &&
    pole.prominence > LEAST_PROMINENCE.fixed + LEAST_PROMINENCE.perDamping * dampingRatio
  );
}

function weigh(pole: Pole, others: Pole[], { spectrum, tones }: { spectrum: Spectrum; tones: Tone[] }): WeighedPole {
  const twins = others.filter((other) => areTwins(pole, other));
  const cells = modalSpectrum(spectrum, pole, { twins, tones });
  const spanHz = cells.frequencyHz[cells.frequencyHz.length - 1] - cells.frequencyHz[0];
  const neighbours: Resonance[] = [
    ...others.filter((other) => !twins.includes(other)),
    ...tones.filter(({ wanders }) => wanders).map((tone) => ({ ...tone, halfWidthHz: tone.reachHz / 4 })),
  ].filter(({ frequencyHz }) => Math.abs(frequencyHz - pole.frequencyHz) < spanHz);
  const [withPole, without] = [fitPeaks(cells, [pole, ...neighbours]), fitPeaks(cells, neighbours)];
  return { ...pole, evidence: without.cost - withPole.cost, prominence: withPole.prominences[0] };
}

/** Peaks of much the same place and width, which only their shapes can tell apart. */
function areTwins(a: Pole, b: Pole): boolean {
  return (
    Math.abs(a.frequencyHz - b.frequencyHz) < a.halfWidthHz + b.halfWidthHz &&
    Math.abs(Math.log(a.halfWidthHz / b.halfWidthHz)) < 1 &&
    alignment(a.shape, b.shape) < ALIKE_MAC
  );
}
