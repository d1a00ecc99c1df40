import { type ComplexVector, powers, weighted } from "../../../../numerics/complex.js";
import { inverseTransformOfSize, nextPowerOfTwo, realSpectra } from "../../../../numerics/fourier.js";
import { resample } from "../../../../numerics/interpolation.js";
import { median } from "../../../../numerics/statistics.js";
import { spectrumOf } from "../../modal/spectrum.js";
import { extractTones } from "../../modal/tones.js";
import { extent } from "../rotation.js";
import { speedsOf, steps, type TurningSignal } from "./even-signal.js";

/** The Fourier transform of a whole signal against the angle. Every half order falls on a line. */
export interface OrderLines {
  lines: ComplexVector;
  linesPerOrder: number;
  /** Lines for each independent one; over 1, as the signal was padded. */
  padding: number;
}

interface Unlocked {
  /** At the signal's own steps of time. */
  valuesDeg: Float64Array;
  left: OrderLines;
  /** The orders of the steady tones that were subtracted. */
  orders: number[];
}

/** The ends are faded over this share of the record, so that a strong order does not leak over its neighbours. */
const FADE_SHARE = 0.05;
/** Times the local median. Noise gets to the first once in a million lines; a line's skirt ends at the second. */
const OVER_FLOOR = { line: 20, skirt: 4 };
/** The median is taken in blocks of this many lines, or orders if that is more, with a block to either side. */
const BLOCK = { lines: 64, orders: 0.1 };
/** Against the angle, an order gathers into a higher line than against time, while a mode spreads out. */
const LEAST_GATHERING = 2;
/** A line that sweeps this many blocks cannot be a mode, even if a mode in its way tops it. */
const WIDE_SWEEP_BLOCKS = 4;
const PEAK_LINES = 4;
const NEAR_LINES = 24;

/**
 * Subtracts the tones that are steady against the angle, and then cuts down to its surroundings each line that follows
 * the shaft's changes of speed. That needs no list of orders, so it finds those of a geared shaft too.
 */
export function withoutOrders(signal: TurningSignal): Unlocked {
  const { turns } = signal;
  const size = nextPowerOfTwo(turns.length);
  const linesPerOrder = 2 * Math.ceil((extent(turns) * size) / turns.length / 2);
  const evenTurns = steps(turns[0], linesPerOrder / size, Math.floor((extent(turns) * size) / linesPerOrder));
  const spectrum = spectrumOf([resample({ xs: turns, ys: signal.valuesDeg }, evenTurns)], size / linesPerOrder);
  const orders = extractTones(spectrum).flatMap(({ frequencyHz: order, wanders }) => (wanders ? [] : [order]));
  const unlockedDeg = signalOf(spectrum.channels[0], evenTurns.length);
  const inTimeDeg = resample({ xs: evenTurns, ys: unlockedDeg }, turns);
  const [byAngle, byTime] = realSpectra([fade(unlockedDeg), fade(inTimeDeg)], size);
  const { lowestHz, highestHz } = speedsOf(signal);
  const [slowest, fastest] = [lowestHz, highestHz].map((hz) => (hz * size) / signal.rateHz / linesPerOrder);
  const gains = orderGains(powers(byAngle), { timePower: powers(byTime), slowest, fastest, linesPerOrder });
  const left = { lines: weighted(byAngle, gains), linesPerOrder, padding: size / evenTurns.length };
  if (gains.every((gain) => gain === 1)) return { valuesDeg: inTimeDeg, left, orders };
  return { valuesDeg: resample({ xs: evenTurns, ys: signalOf(left.lines, evenTurns.length) }, turns), left, orders };
}

function signalOf(lines: ComplexVector, length: number): Float64Array {
  const { re } = inverseTransformOfSize(2 * (lines.re.length - 1))(lines);
  // Twice, for the negative frequencies.
  return re.subarray(0, length).map((half) => 2 * half - lines.re[0] / (2 * (lines.re.length - 1)));
}

/** Line k of the order spectrum sweeps the lines from k × slowest to k × fastest of the spectrum in time. */
interface Sweep {
  timePower: Float64Array;
  slowest: number;
  fastest: number;
  linesPerOrder: number;
}

function orderGains(power: Float64Array, { timePower, slowest, fastest, linesPerOrder }: Sweep): Float64Array {
  const gains = new Float64Array(power.length).fill(1);
  const block = Math.ceil(Math.max(BLOCK.lines, BLOCK.orders * linesPerOrder));
  for (let first = 0; first < power.length; first += block) {
    const floor = median(power.subarray(Math.max(0, first - block), first + 2 * block));
    for (let line = first; line < Math.min(first + block, power.length); line++) {
      if (power[line] <= OVER_FLOOR.line * floor || gains[line] < 1) continue;
      if (power[line] < highest(power, line - PEAK_LINES, line + PEAK_LINES)) continue;
      const inTime = highest(timePower, line * slowest - PEAK_LINES, line * fastest + PEAK_LINES);
      if (line * (fastest - slowest) > WIDE_SWEEP_BLOCKS * block) {
        cut(gains, power, { line, floor, reach: 2 * block });
      } else if (power[line] > LEAST_GATHERING * inTime) {
        // The line may stand on a mode, which must be left standing.
        const near = median(power.subarray(Math.max(0, line - NEAR_LINES), line + NEAR_LINES));
        cut(gains, power, { line, floor: Math.max(floor, near), reach: NEAR_LINES });
      }
    }
  }
  return gains;
}

function cut(gains: Float64Array, power: Float64Array, peak: { line: number; floor: number; reach: number }): void {
  const { line, floor, reach } = peak;
  const isSkirt = (k: number): boolean =>
    k >= 0 && k < power.length && highest(power, k - 2, k + 2) > OVER_FLOOR.skirt * floor;
  for (const side of [-1, 1]) {
    for (let k = line; Math.abs(k - line) < reach && isSkirt(k); k += side) {
      gains[k] = Math.min(1, Math.sqrt(floor / power[k]));
    }
  }
}

function highest(power: Float64Array, from: number, to: number): number {
  return power.subarray(Math.max(0, Math.floor(from)), Math.ceil(to) + 1).reduce((a, b) => Math.max(a, b), 0);
}

function fade(values: Float64Array): Float64Array {
  const faded = values.slice();
  const count = Math.floor(FADE_SHARE * values.length);
  for (let n = 0; n < count; n++) {
    const gain = Math.sin((Math.PI / 2) * ((n + 0.5) / count)) ** 2;
    faded[n] *= gain;
    faded[values.length - 1 - n] *= gain;
  }
  return faded;
}
