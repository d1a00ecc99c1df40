import { powers } from "../../../../numerics/complex.js";
import { Decimator, PASSBAND_OF_RATE } from "../../../../numerics/decimator.js";
import { complexTransformsOfSize, nextPowerOfTwo, realSpectra } from "../../../../numerics/fourier.js";
import { resample } from "../../../../numerics/interpolation.js";
import { median } from "../../../../numerics/statistics.js";
import { extent } from "../rotation.js";
import type { ShaftSignal } from "./signals.js";

/** A shaft's signal at even steps of time. */
export interface EvenSignal {
  rateHz: number;
  valuesDeg: Float64Array;
  /** The mean rotation at each step. There is none at standstill. */
  turns?: Float64Array;
}

/** Shaft lines have no modes of interest above this, and a fine wheel would make the work long. */
const HIGHEST_HZ = 1000;
/** The ends are faded over this share of the record, so that a strong order does not leak over its neighbours. */
const FADE_SHARE = 0.05;
/** Times the local median. Noise gets to the first once in a million lines; a line's skirt ends at the second. */
const OVER_FLOOR = { line: 20, skirt: 4 };
const FLOOR = { lines: 64, orders: 0.1 };
/** Against the angle, an order gathers into a higher line than against time, while a mode spreads out. */
const LEAST_GATHERING = 2;
const SKIRT_LINES = 4;

/** Interpolates on a finer grid first, so that neither aliases nor the images of interpolation fall into the band. */
export function evenSignal({ timesS, valuesDeg, turns, bandHz }: ShaftSignal): EvenSignal {
  const rateHz = (2 * Math.min(bandHz[1], HIGHEST_HZ)) / PASSBAND_OF_RATE;
  const factor = Math.ceil((1.5 * timesS.length) / extent(timesS) / rateHz);
  const decimator = new Decimator(factor);
  const fine = steps(timesS[0], 1 / (factor * rateHz), Math.floor(extent(timesS) * factor * rateHz));
  const evenDeg = decimator.push(resample({ xs: timesS, ys: valuesDeg }, fine));
  const evenS = steps(fine[decimator.span >> 1], 1 / rateHz, evenDeg.length);
  return { rateHz, valuesDeg: evenDeg, turns: turns && resample({ xs: timesS, ys: turns }, evenS) };
}

/**
 * Cuts each line of the order spectrum down to its surroundings, if it follows the shaft's changes of speed. That
 * needs no list of orders, so it finds those of a geared shaft too. At constant speed it finds none.
 */
export function withoutMovingOrders({ valuesDeg, rateHz }: EvenSignal, turns: Float64Array): Float64Array {
  const size = nextPowerOfTwo(valuesDeg.length);
  const faded = fade(valuesDeg);
  const turnsPerStep = extent(turns) / (turns.length - 1);
  const evenTurns = steps(turns[0], turnsPerStep, turns.length);
  const { forward, inverse } = complexTransformsOfSize(size);
  const byAngle = resample({ xs: turns, ys: faded }, evenTurns);
  const lines = forward({ re: byAngle, im: new Float64Array(byAngle.length) });
  const gains = orderGains(powers(lines).subarray(0, size / 2), {
    byTime: powers(realSpectra([faded], size)[0]),
    speeds: speedRangeHz(turns, rateHz).map((hz) => hz / rateHz / turnsPerStep),
    linesPerOrder: size * turnsPerStep,
  });
  if (gains.every((gain) => gain === 1)) return valuesDeg;
  const kept = (part: Float64Array): Float64Array => part.map((value, k) => (k < size / 2 ? 2 * gains[k] * value : 0));
  const cleanDeg = inverse({ re: kept(lines.re), im: kept(lines.im) }).re.subarray(0, turns.length);
  return resample({ xs: evenTurns, ys: cleanDeg }, turns);
}

export function speedRangeHz(turns: Float64Array, rateHz: number): number[] {
  let [lowest, highest] = [Infinity, 0];
  for (let n = 1; n < turns.length; n++) {
    lowest = Math.min(lowest, turns[n] - turns[n - 1]);
    highest = Math.max(highest, turns[n] - turns[n - 1]);
  }
  return [lowest * rateHz, highest * rateHz];
}

/** `speeds` are the lowest and the highest, as shares of the mean. */
function orderGains(
  power: Float64Array,
  { byTime, speeds, linesPerOrder }: { byTime: Float64Array; speeds: number[]; linesPerOrder: number },
): Float64Array {
  const gains = power.map(() => 1);
  const reach = Math.ceil(Math.max(FLOOR.lines, FLOOR.orders * linesPerOrder));
  const highestOf = (values: Float64Array, low: number, high: number): number =>
    values.subarray(Math.max(0, Math.floor(low)), Math.ceil(high) + 1).reduce((a, b) => Math.max(a, b), 0);
  for (let first = reach; first < power.length; first += reach) {
    const floor = median(power.subarray(first - reach, first + 2 * reach));
    for (let line = first; line < Math.min(first + reach, power.length); line++) {
      if (power[line] < OVER_FLOOR.line * floor || gains[line] < 1) continue;
      if (power[line] < highestOf(power, line - SKIRT_LINES, line + SKIRT_LINES)) continue;
      const atOwnLine = highestOf(byTime, line * speeds[0] - SKIRT_LINES, line * speeds[1] + SKIRT_LINES);
      const sweptLines = line * (speeds[1] - speeds[0]);
      // Over a wide sweep, a mode in the way may top the order; but no mode could make so narrow a line.
      if (power[line] < LEAST_GATHERING * atOwnLine && sweptLines < 4 * reach) continue;
      for (const side of [-1, 1]) {
        const isHigh = (k: number): boolean => highestOf(power, k - 2, k + 2) > OVER_FLOOR.skirt * floor;
        for (let k = line; Math.abs(k - line) < 2 * reach && k > 0 && k < power.length && isHigh(k); k += side) {
          gains[k] = Math.min(1, Math.sqrt(floor / power[k]));
        }
      }
    }
  }
  return gains;
}

export function fade(values: Float64Array): Float64Array {
  return values.map((value, n) => {
    const share = Math.min(n + 0.5, values.length - n - 0.5) / (FADE_SHARE * values.length);
    return share < 1 ? value * Math.sin((Math.PI / 2) * share) ** 2 : value;
  });
}

function steps(from: number, step: number, count: number): Float64Array {
  return new Float64Array(Math.max(0, count)).map((_, n) => from + n * step);
}
