import { powers, squaredNorm } from "../../../../numerics/complex.js";
import { complexTransformsOfSize, nextPowerOfTwo } from "../../../../numerics/fourier.js";
import type { Mode } from "../../modal/identify.js";
import { ORDER_STEP } from "../../modal/shaft.js";
import type { LineRange } from "../../modal/spectrum.js";
import { speedsOf, steps, type TurningSignal } from "./even-signal.js";
import type { OrderLines } from "./order-lines.js";
import { reachOfPeakHz } from "./peak.js";

/** Unrelated lines agree this well in phase once in 60,000 tries. */
const LEAST_AGREEMENT = 11;
/** A mode has faint sidebands of its own, so only a partner of this share of its power counts against it. */
const LEAST_PARTNER = 0.1;
const HIGHEST_MODULATING_ORDER = 64;

/**
 * A modulated order swells and fades along one direction of the complex plane, so its square holds a steady tone.
 * A randomly driven mode turns every way.
 */
export function flatnessOf(mode: Mode, signal: TurningSignal, spectrum: OrderLines): number {
  const { first, end } = orderLinesOfPeak(mode, signal, spectrum);
  const size = nextPowerOfTwo(8 * (end - first));
  const { forward, inverse } = complexTransformsOfSize(size);
  const swing = inverse({ re: spectrum.lines.re.subarray(first, end), im: spectrum.lines.im.subarray(first, end) });
  const { re, im } = swing;
  const squared = { re: re.map((x, n) => x * x - im[n] * im[n]), im: re.map((x, n) => 2 * x * im[n]) };
  return Math.sqrt(powers(forward(squared)).reduce((a, b) => Math.max(a, b))) / squaredNorm(swing);
}

/** A sideband repeats the phases of a stronger peak, a whole number of half orders away. */
export function isSideband(mode: Mode, signal: TurningSignal, spectrum: OrderLines, imageShare: number): boolean {
  // A weaker partner may be the rounding's image of the peak, which can have this share of its power.
  const leastPartner = Math.max(LEAST_PARTNER, Math.min(1, imageShare));
  const peak = orderLinesOfPeak(mode, signal, spectrum);
  const count = HIGHEST_MODULATING_ORDER / ORDER_STEP;
  const shifts = steps(-count, 1, 2 * count + 1).map((step) => step * ORDER_STEP * spectrum.linesPerOrder);
  return shifts.some((shift) => shift !== 0 && agreement(spectrum, peak, { shift, leastPartner }) > LEAST_AGREEMENT);
}

function orderLinesOfPeak(mode: Mode, signal: TurningSignal, { lines, linesPerOrder }: OrderLines): LineRange {
  const linesPerHz = linesPerOrder / speedsOf(signal).meanHz;
  const reachHz = reachOfPeakHz(mode, signal.turns.length / signal.rateHz);
  const [first, end] = [-1, 1].map((side) => Math.round((mode.frequencyHz + side * reachHz) * linesPerHz));
  return { first: Math.max(1, first), end: Math.min(end + 1, lines.re.length) };
}

/** Of each line with the one `shift` below it, scaled to a mean of 1 by chance. Line -k is the conjugate of line k. */
function agreement(
  { lines: { re, im }, padding }: OrderLines,
  { first, end }: LineRange,
  { shift, leastPartner }: Record<"shift" | "leastPartner", number>,
): number {
  let [sumRe, sumIm, chance, own, partner] = [0, 0, 0, 0, 0];
  // A pair that mirrors within the peak counts once.
  for (let k = first; k < end; k++) {
    const other = Math.abs(k - shift);
    if (other >= re.length || (k < shift && other >= k && other < end)) continue;
    const otherIm = Math.sign(k - shift) * im[other];
    const [productRe, productIm] = [re[k] * re[other] + im[k] * otherIm, im[k] * re[other] - re[k] * otherIm];
    const size = Math.sqrt(productRe ** 2 + productIm ** 2) || 1;
    sumRe += productRe / size;
    sumIm += productIm / size;
    chance += padding;
    own += re[k] ** 2 + im[k] ** 2;
    partner += re[other] ** 2 + im[other] ** 2;
  }
  return partner > leastPartner * own ? (sumRe ** 2 + sumIm ** 2) / chance : 0;
}
