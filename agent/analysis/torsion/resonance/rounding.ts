import { standardDeviation } from "../../../../numerics/statistics.js";
import { extent } from "../rotation.js";
import type { Span } from "./spans.js";

/**
 * An encoder's count, or its timer's, is rounded. At steady speed the error is no white noise but a sawtooth of very
 * high order, whose alias may fall anywhere, and is blurred by the shaft's motion until it looks like a mode.
 */
export interface Rounding {
  stepDeg: number;
  /** How far the changes of speed move the alias about. */
  spreadHz: number;
}

/** What differs by less than this share of the largest value differs by the computer's rounding alone. */
const FLOAT_ERROR = 1e-14;
/** A step under this share of the usual one comes from the digits with which the values were written. */
const PRINT_ERROR = 0.05;
const PILE_SHARE = 0.1;
const SPEED_BLOCKS = 32;
/** An alias that wanders leaves this many half-widths' share of its power under one peak, at most. */
const GATHERED_WIDTHS = 10;

export function roundingOf({ timesS, anglesDeg, teeth, turns }: Span, meanDeg: Float64Array): Rounding {
  const degPerS = Math.abs(extent(meanDeg)) / extent(timesS);
  const stepDeg = teeth ? degPerS * stepOf(timesS) : stepOf(anglesDeg);
  // At rest, the swing itself is all that moves the count, and its rounding spreads over the whole band.
  if (!turns) return { stepDeg, spreadHz: standardDeviation(anglesDeg) > stepDeg ? timesS.length / extent(timesS) : 0 };
  const stride = Math.floor((timesS.length - 1) / SPEED_BLOCKS);
  const speeds = Array.from({ length: SPEED_BLOCKS }, (_, block) => {
    const [first, last] = [block * stride, (block + 1) * stride];
    return (meanDeg[last] - meanDeg[first]) / (timesS[last] - timesS[first]);
  });
  return { stepDeg, spreadHz: stepDeg > 0 ? standardDeviation(speeds) / stepDeg : 0 };
}

/** The largest mean square, in degrees squared, that rounding can put into a peak of this half-width. */
export function roundingPower({ stepDeg, spreadHz }: Rounding, halfWidthHz: number): number {
  return (stepDeg ** 2 / 12) * Math.min(1, (GATHERED_WIDTHS * halfWidthHz) / spreadHz);
}

/** The step to which the values were rounded; next to 0 if they were not. */
function stepOf(values: Float64Array): number {
  const noise = FLOAT_ERROR * Math.max(Math.abs(values[0]), Math.abs(values[values.length - 1]), 1);
  const strides = differences(values);
  const [gaps, bends] = [differences(strides.toSorted()), differences(strides).map(Math.abs)].map((sizes) =>
    sizes.filter((size) => size > noise).sort(),
  );
  // The least gap between two strides is a step, or the last digit with which the values were written.
  return Math.max(gaps[0] ?? 0, commonestLeast(bends));
}

/** The least of the ascending sizes on which many pile up. Those of unrounded values do not. */
function commonestLeast(sizes: Float64Array): number {
  const least = PRINT_ERROR * sizes[Math.floor((1 - PILE_SHARE) * sizes.length)];
  const pile = Math.ceil(PILE_SHARE * sizes.length);
  return sizes.find((size, i) => size > least && sizes[i + pile] < size * (1 + PRINT_ERROR)) ?? 0;
}

function differences(values: Float64Array): Float64Array {
  return values.subarray(1).map((value, i) => value - values[i]);
}
