import { alignment } from "../../../numerics/complex.js";
import { mean } from "../../../numerics/statistics.js";
import { modalSpectrum } from "./modal-signal.js";
import { type Cells, fitPeaks } from "./peak-fit.js";
import type { Spectrum } from "./spectrum.js";
import type { Pole, Resonance } from "./ssi.js";
import { covers, type Tone } from "./tones.js";

export interface WeighedPole extends Pole {
  /** By how much the pole raises the log-likelihood of the spectrum. */
  evidence: number;
  /** The height of its peak over everything else at its frequency. */
  prominence: number;
  /** By what factor the measured spectrum falls away from it, on the side where it falls less. */
  relief: number;
}

/** Noise gains about 1 for each channel whose weight is free, and more for the choice of frequency. */
const LEAST_EVIDENCE = { fixed: 10, perChannel: 1.5 };
/** In a long window the least ripple in the excitation is significant, so the broader a peak, the higher it must be. */
const LEAST_PROMINENCE = { fixed: 1, perDamping: 60 };
/** The corner of a filter looks like half a peak. */
const LEAST_RELIEF = { fixed: 1, perDamping: 30 };
/** Where the fall from a peak is measured, in half-widths from its centre. */
const SIDE_EDGES = [1.5, 3, 5, Infinity];
/** A pole beside a wandering tone belongs to it from this likeness of shape. */
const TONE_MAC = 0.6;
/** Poles trade parts of their shapes as they near each other, so the closer twins are, the more alike they may be. */
const TWIN_MAC = { coincident: 0.95, touching: 0.5 };

/**
 * The candidates that the spectrum cannot do without, given all the others. They come steadiest first and are tried
 * from the other end, so that of two poles for one peak the steadier stays.
 */
export function confirmPoles(candidates: Pole[], spectrum: Spectrum, tones: Tone[]): WeighedPole[] {
  const standing = new Set(candidates.filter((pole) => !tones.some((tone) => isPoleOf(tone, pole))));
  for (;;) {
    const before = standing.size;
    const confirmed: WeighedPole[] = [];
    for (const pole of [...standing].reverse()) {
      const others = [...standing].filter((other) => other !== pole);
      const verdict = weigh(pole, others, { spectrum, tones });
      if (isMode(verdict, spectrum)) confirmed.push(verdict);
      else standing.delete(pole);
    }
    if (confirmed.length === before) return confirmed.sort((a, b) => a.frequencyHz - b.frequencyHz);
  }
}

function isPoleOf(tone: Tone, pole: Pole): boolean {
  if (isApartByShape(tone, pole)) return false;
  if (covers(tone, pole.frequencyHz) && pole.halfWidthHz < 2 * tone.reachHz) return true;
  return isSweptBy(tone, pole);
}

function isSweptBy(tone: Tone, pole: Pole): boolean {
  return tone.wanders && Math.abs(pole.frequencyHz - tone.frequencyHz) < tone.reachHz + pole.halfWidthHz / 2;
}

/** Masking the tone would hide the pole, but the channels can be combined so that the tone cancels. */
function isApartByShape(tone: Tone, pole: Pole): boolean {
  return isSweptBy(tone, pole) && alignment(tone.shape, pole.shape) < TONE_MAC;
}

function isMode(pole: WeighedPole, { channels }: Spectrum): boolean {
  const dampingRatio = pole.halfWidthHz / pole.frequencyHz;
  return (
    pole.evidence > LEAST_EVIDENCE.fixed + LEAST_EVIDENCE.perChannel * channels.length &&
    pole.prominence > LEAST_PROMINENCE.fixed + LEAST_PROMINENCE.perDamping * dampingRatio &&
    pole.relief > LEAST_RELIEF.fixed + LEAST_RELIEF.perDamping * dampingRatio
  );
}

function weigh(pole: Pole, others: Pole[], { spectrum, tones }: { spectrum: Spectrum; tones: Tone[] }): WeighedPole {
  const twins = others.filter((other) => areTwins(pole, other));
  const cancelled = tones.filter((tone) => isApartByShape(tone, pole));
  const masked = tones.filter((tone) => !cancelled.includes(tone));
  const cells = modalSpectrum(spectrum, pole, { twins: [...twins, ...cancelled], tones: masked });
  const spanHz = cells.frequencyHz[cells.frequencyHz.length - 1] - cells.frequencyHz[0];
  const neighbours: Resonance[] = [
    ...others.filter((other) => !twins.includes(other)),
    ...masked.filter(({ wanders }) => wanders).map((tone) => ({ ...tone, halfWidthHz: tone.reachHz / 4 })),
  ].filter(({ frequencyHz }) => Math.abs(frequencyHz - pole.frequencyHz) < spanHz);
  const [withPole, without] = [fitPeaks(cells, [pole, ...neighbours]), fitPeaks(cells, neighbours)];
  return {
    ...pole,
    evidence: without.cost - withPole.cost,
    prominence: withPole.prominences[0],
    relief: reliefOf(pole, cells),
  };
}

function reliefOf({ frequencyHz, halfWidthHz }: Resonance, cells: Cells): number {
  const unitHz = Math.max(halfWidthHz, cells.widthHz);
  const offsets = cells.frequencyHz.map((hz) => (hz - frequencyHz) / unitHz);
  const level = (side: number, from: number, to: number): number =>
    mean(cells.power.filter((_, k) => side * offsets[k] >= from && side * offsets[k] < to));
  const valley = (side: number): number =>
    Math.min(...SIDE_EDGES.slice(1).map((edge, i) => level(side, SIDE_EDGES[i], edge) || Infinity));
  return level(1, -1, 1) / Math.max(valley(-1), valley(1));
}

/** Peaks of much the same place and width, which only their shapes can tell apart. */
function areTwins(a: Pole, b: Pole): boolean {
  const apart = Math.abs(a.frequencyHz - b.frequencyHz) / (a.halfWidthHz + b.halfWidthHz);
  const highestMac = (1 - apart) * TWIN_MAC.coincident + apart * TWIN_MAC.touching;
  return apart < 1 && Math.abs(Math.log(a.halfWidthHz / b.halfWidthHz)) < 1 && alignment(a.shape, b.shape) < highestMac;
}
