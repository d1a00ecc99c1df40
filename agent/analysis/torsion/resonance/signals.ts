import { resample } from "../../../../numerics/interpolation.js";
import { SmoothingSpline } from "../../../../numerics/smoothing-spline.js";
import { mean } from "../../../../numerics/statistics.js";
import { fitHarmonics, sumHarmonics } from "../../../../numerics/trigonometric-fit.js";
import { extent, turnMarks } from "../rotation.js";
import { type Rounding, resolutionOf } from "./rounding.js";
import { partOf, type Span } from "./spans.js";

/** The torsional angle or the twist over one span, less what repeats unchanged with each turn of an encoder. */
export interface ShaftSignal {
  kind: "angle" | "twist";
  timesS: Float64Array;
  valuesDeg: Float64Array;
  /** The first shaft's mean rotation, rising from 0. There is none at standstill. */
  turns?: Float64Array;
  /** Where the signal is true to the shaft. */
  bandHz: [number, number];
  roundings: Rounding[];
}

/** The knots of the mean rotation lie this far apart or more, and a whole number of 720° cycles. */
const KNOTS = { leastS: 0.2, leastSamples: 8 };
/** The fit of the mean rotation takes all motion up to half the rate of its knots, and under 1 % from this share. */
const CLEAR_OF_CORNER = 0.8;
/** Above this share of the sample rate, interpolation is too poor, and aliases too likely. */
const USABLE_RATE = 0.35;
const MOST_HARMONICS = 32;

export function angleSignal(span: Span): ShaftSignal {
  const { timesS } = span;
  const { meanDeg, aheadDeg, cornerHz } = split(span);
  return {
    kind: "angle",
    timesS,
    valuesDeg: aheadDeg,
    turns: span.turns ? meanDeg.map((angleDeg) => Math.abs(angleDeg - meanDeg[0]) / 360) : undefined,
    bandHz: [cornerHz, USABLE_RATE * sampleRateHz(span)],
    roundings: [resolutionOf(span, meanDeg)],
  };
}

/** Over the time that the spans share. Each wheel's errors go before its angle is interpolated, which would alias them. */
export function twistSignal(first: Span, second: Span, ratio: number): ShaftSignal {
  const [own, other] = [first, second].map((span) => ({ span, ...split(span) }));
  const ys = other.meanDeg.map((angleDeg, i) => angleDeg + other.aheadDeg[i]);
  const otherDeg = resample({ xs: second.timesS, ys }, first.timesS);
  const twistDeg = own.meanDeg.map((angleDeg, i) => angleDeg + own.aheadDeg[i] - ratio * otherDeg[i]);
  const offsetDeg = mean(twistDeg);
  const rounding = resolutionOf(second, other.meanDeg);
  return {
    kind: "twist",
    timesS: first.timesS,
    valuesDeg: twistDeg.map((angleDeg) => angleDeg - offsetDeg),
    turns: first.turns ? own.meanDeg.map((angleDeg) => Math.abs(angleDeg - own.meanDeg[0]) / 360) : undefined,
    bandHz: [0, USABLE_RATE * Math.min(sampleRateHz(first), sampleRateHz(second))],
    roundings: [resolutionOf(first, own.meanDeg), { ...rounding, stepDeg: Math.abs(ratio) * rounding.stepDeg }],
  };
}

/** The samples of a span that fall within another. */
export function during(span: Span, { timesS }: Span): Span {
  const first = span.timesS.findIndex((timeS) => timeS >= timesS[0]);
  const end = span.timesS.findLastIndex((timeS) => timeS <= timesS[timesS.length - 1]) + 1;
  return first < 0 ? partOf(span, 0, 0) : partOf(span, first, Math.max(first, end));
}

function sampleRateHz({ timesS }: Span): number {
  return (timesS.length - 1) / extent(timesS);
}

function split(span: Span): { meanDeg: Float64Array; aheadDeg: Float64Array; cornerHz: number } {
  const { timesS, anglesDeg } = span;
  if (!span.turns) {
    const restDeg = mean(anglesDeg);
    return { meanDeg: anglesDeg.map(() => restDeg), aheadDeg: anglesDeg.map((deg) => deg - restDeg), cornerHz: 0 };
  }
  const starts = knotsOf(span);
  const meanDeg = new SmoothingSpline(timesS, starts).smooth(anglesDeg);
  const aheadDeg = anglesDeg.map((angleDeg, i) => angleDeg - meanDeg[i]);
  const lockedDeg = span.teeth ? meanByTooth(span.teeth, aheadDeg) : wholeOrders(anglesDeg, aheadDeg);
  return {
    meanDeg,
    aheadDeg: aheadDeg.map((angleDeg, i) => angleDeg - lockedDeg[i]),
    cornerHz: (CLEAR_OF_CORNER * starts.length) / extent(timesS),
  };
}

function knotsOf({ timesS, anglesDeg }: Span): number[] {
  const starts = [0];
  const isApart = (first: number, last: number): boolean =>
    last - first >= KNOTS.leastSamples && timesS[last] - timesS[first] >= KNOTS.leastS;
  for (const mark of turnMarks(anglesDeg).filter((_, turn) => turn % 2 === 0)) {
    if (isApart(starts[starts.length - 1], mark) && isApart(mark, timesS.length - 1)) starts.push(mark);
  }
  return starts;
}

function meanByTooth(teeth: Int32Array, valuesDeg: Float64Array): Float64Array {
  const sums = new Float64Array(1 + teeth.reduce((last, tooth) => Math.max(last, tooth)));
  const counts = sums.slice();
  for (let i = 0; i < teeth.length; i++) {
    sums[teeth[i]] += valuesDeg[i];
    counts[teeth[i]]++;
  }
  return valuesDeg.map((_, i) => sums[teeth[i]] / counts[teeth[i]]);
}

/** Fitted where the samples fall, so that an order above half the sample rate goes with its alias. */
function wholeOrders(anglesDeg: Float64Array, values: Float64Array): Float64Array {
  const cycles = anglesDeg.map((angleDeg) => angleDeg / 360 - Math.floor(angleDeg / 360));
  return sumHarmonics(fitHarmonics({ cycles, values, weights: values.map(() => 1) }, MOST_HARMONICS), cycles);
}
