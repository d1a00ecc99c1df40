import { type ComplexVector, summedPowers } from "../../../numerics/complex.js";
import { nextPowerOfTwo, realSpectra } from "../../../numerics/fourier.js";
import { mean, median } from "../../../numerics/statistics.js";
import type { Span } from "./gaps.js";

/**
 * A spectral peak that two channels see as one motion. The ratio of their amplitudes there is that of a mode shape,
 * whatever the excitation does, so a ratio that moves alike at all peaks shows a change of gain.
 */
interface Witness {
  peak: number;
  coherence: number;
  /** The power of the channel under test, and of the other, summed over the blocks before each index. */
  own: Float64Array;
  other: Float64Array;
}

/** The record is cut into this many blocks or up to half fewer, each of which must resolve some peaks. */
const BLOCKS = { most: 20, shortest: 64 };
/** The strongest peaks are asked, down to a share of the highest, each with `reach` lines on either side. */
const PEAKS = { most: 12, reach: 2, leastPower: 0.02 };
/** A peak with less holds noise, or two modes whose mix changes. */
const LEAST_COHERENCE = 0.97;
/** A Hann window leaves about half the lines of a peak independent. */
const INDEPENDENT_LINES = PEAKS.reach + 0.5;
/** A change counts from this factor in amplitude, and from this many standard errors. */
const CHANGE = { least: 1.2, errors: 3 };
/** Where the other channel's power changes by more than this factor, its noise may set the ratio. */
const STEADY_POWER = 4;
/** Below this share of its power a channel may show only its noise, so all greater losses count alike. */
const SILENT_POWER = 0.05;
/** Damage changes the shapes too, and so does a new mix of close modes, but not all of them by one factor. */
const AGREEMENT = { share: 0.75, peaks: 2, spread: 0.15 };

/** The position of a channel whose gain, against the others, is different in some part of the record. */
export function channelWithGainChange(signals: Float64Array[]): number | undefined {
  const size = nextPowerOfTwo(signals[0].length / BLOCKS.most);
  if (signals.length < 2 || size < BLOCKS.shortest) return undefined;
  const spectra = blockSpectra(signals, size);
  const peaks = strongestPeaks(spectra.flat(), size / 2);
  const leastPeaks = Math.max(AGREEMENT.peaks, peaks.length / 2);
  const parts = partsOf(spectra[0].length);
  const changes = witnessesByChannel(spectra, peaks).map((witnesses) =>
    Math.max(...parts.map((part) => agreedChange(witnesses, part, leastPeaks))),
  );
  const largest = Math.max(...changes);
  return largest > 0 ? changes.indexOf(largest) : undefined;
}

/** By channel, then by block. */
function blockSpectra(signals: Float64Array[], size: number): ComplexVector[][] {
  const count = Math.floor(signals[0].length / size);
  const hann = new Float64Array(size).map((_, n) => Math.sin((Math.PI * n) / size) ** 2);
  const blocks = signals.flatMap((samples) =>
    Array.from({ length: count }, (_, block) => {
      const first = Math.round((block * (samples.length - size)) / (count - 1));
      const tapered = samples.slice(first, first + size);
      for (let n = 0; n < size; n++) tapered[n] *= hann[n];
      return tapered;
    }),
  );
  const spectra = realSpectra(blocks, size);
  return signals.map((_, channel) => spectra.slice(channel * count, (channel + 1) * count));
}

function strongestPeaks(spectra: ComplexVector[], lineCount: number): number[] {
  const power = summedPowers(spectra);
  const peaks: number[] = [];
  for (let line = PEAKS.reach + 1; line < lineCount - PEAKS.reach; line++) {
    if (power[line] < power[line - 1] || power[line] < power[line + 1]) continue;
    const near = power.subarray(Math.max(0, line - 2 * PEAKS.reach), line + 2 * PEAKS.reach + 1);
    if (near.every((other) => other <= power[line])) peaks.push(line);
  }
  peaks.sort((a, b) => power[b] - power[a]);
  return peaks.slice(0, PEAKS.most).filter((peak) => power[peak] > PEAKS.leastPower * power[peaks[0]]);
}

function witnessesByChannel(spectra: ComplexVector[][], peaks: number[]): Witness[][] {
  const witnesses = spectra.map((): Witness[] => []);
  for (const peak of peaks) {
    const powers = spectra.map((blocks) => blocks.map((block) => crossPower(block, block, peak).re));
    const sums = powers.map(runningSums);
    for (let a = 0; a < spectra.length; a++) {
      for (let b = 0; b < a; b++) {
        const crosses = spectra[a].map((block, i) => crossPower(block, spectra[b][i], peak));
        const coherence = coherenceOf(
          crosses,
          powers[a].map((power, i) => Math.sqrt(power * powers[b][i])),
        );
        if (!(coherence > LEAST_COHERENCE)) continue;
        witnesses[a].push({ peak, coherence, own: sums[a], other: sums[b] });
        witnesses[b].push({ peak, coherence, own: sums[b], other: sums[a] });
      }
    }
  }
  return witnesses;
}

/** Taken block by block, and without the worst block, in which a change may lie, so that no change of gain lowers it. */
function coherenceOf(crosses: { re: number; im: number }[], limits: number[]): number {
  const shortfalls = crosses.map(({ re, im }, block) => limits[block] - Math.sqrt(re * re + im * im));
  const worst = shortfalls.indexOf(Math.max(...shortfalls));
  let [re, im, limit] = [0, 0, 0];
  for (let block = 0; block < crosses.length; block++) {
    if (block === worst) continue;
    re += crosses[block].re;
    im += crosses[block].im;
    limit += limits[block];
  }
  return (re * re + im * im) / limit ** 2;
}

function crossPower(a: ComplexVector, b: ComplexVector, peak: number): { re: number; im: number } {
  let [re, im] = [0, 0];
  for (let line = peak - PEAKS.reach; line <= peak + PEAKS.reach; line++) {
    re += a.re[line] * b.re[line] + a.im[line] * b.im[line];
    im += a.im[line] * b.re[line] - a.re[line] * b.im[line];
  }
  return { re, im };
}

function runningSums(values: number[]): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (const [i, value] of values.entries()) sums[i + 1] = sums[i] + value;
  return sums;
}

/** Every run of two or more blocks that leaves two or more. One that reaches the end is the rest of another. */
function partsOf(count: number): Span[] {
  const parts: Span[] = [];
  for (let first = 0; first < count; first++) {
    for (let end = first + 2; end < count && end - first <= count - 2; end++) parts.push({ first, end });
  }
  return parts;
}

/**
 * 0 unless the witnesses agree that the gain differs between a part and the rest. Else by how much the channel's own
 * level differs, which tells the one that changed from the one that it is compared with.
 */
function agreedChange(witnesses: Witness[], part: Span, leastPeaks: number): number {
  const moved: { witness: Witness; change: number; error: number }[] = [];
  let heard = 0;
  for (const witness of witnesses) {
    const other = powerRatio(witness.other, part);
    if (!(other < STEADY_POWER && other > 1 / STEADY_POWER)) continue;
    heard++;
    const ratio = powerRatio(witness.own, part) / other;
    if (ratio < CHANGE.least ** 2 && ratio > CHANGE.least ** -2) continue;
    const [change, error] = [
      Math.log(Math.min(Math.max(ratio, SILENT_POWER), 1 / SILENT_POWER)) / 2,
      errorOf(witness, part),
    ];
    if (Math.abs(change) > CHANGE.errors * error) moved.push({ witness, change, error });
  }
  const needed = Math.max(AGREEMENT.share * heard, AGREEMENT.peaks);
  if (moved.length < needed) return 0;
  const usual = median(moved.map(({ change }) => change));
  const agreed = moved
    .filter(({ change, error }) => Math.abs(change - usual) < AGREEMENT.spread * Math.abs(usual) + error)
    .map(({ witness }) => witness);
  if (agreed.length < needed || new Set(agreed.map(({ peak }) => peak)).size < leastPeaks) return 0;
  return Math.abs(mean(agreed.map(({ own }) => Math.log(powerRatio(own, part) || Number.MIN_VALUE))));
}

/** The mean power in a part over that in the rest. */
function powerRatio(sums: Float64Array, { first, end }: Span): number {
  const count = sums.length - 1;
  const inside = sums[end] - sums[first];
  return inside / (end - first) / ((sums[count] - inside) / (count - end + first));
}

/** The relative standard error of a gain is √((1 − γ²) / 2 n γ²) for n averages; here for a part against the rest. */
function errorOf({ coherence, other }: Witness, { first, end }: Span): number {
  const count = other.length - 1;
  const share = (other[end] - other[first]) / other[count];
  const averages = INDEPENDENT_LINES * count * share * (1 - share);
  return Math.sqrt(Math.max(0, 1 - coherence) / (2 * averages * coherence));
}
