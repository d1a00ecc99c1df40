import { resample } from "../../../../numerics/interpolation.js";
import { SmoothingSpline } from "../../../../numerics/smoothing-spline.js";
import { mean } from "../../../../numerics/statistics.js";
import { rotationOf, type TorsionWindow } from "../motion.js";
import { extent, turnMarks } from "../rotation.js";
import { twistOf } from "../twist.js";
import { lockedPartDeg } from "./locked.js";
import { type Rounding, roundingOf } from "./rounding.js";
import { type Span, sharedSpans, spansOf } from "./spans.js";

/** The torsional angle or the twist over one span, less what repeats unchanged with each turn of an encoder. */
export interface ShaftSignal {
  kind: "angle" | "twist";
  timesS: Float64Array;
  valuesDeg: Float64Array;
  /** What was taken away: whole orders, and the errors of the wheels. */
  lockedDeg: Float64Array;
  /** The first shaft's mean rotation, rising from 0. There is none at standstill. */
  turns?: Float64Array;
  /** Where the signal is true to the shaft. */
  bandHz: [number, number];
  roundings: Rounding[];
}

/** The three parts of an encoder's angle. */
interface Split {
  meanDeg: Float64Array;
  lockedDeg: Float64Array;
  aheadDeg: Float64Array;
  cornerHz: number;
}

/** The knots of the mean rotation lie this far apart or more, and a whole number of 720° cycles. */
const KNOTS = { leastS: 0.2, leastSamples: 8 };
/** Above this share of the sample rate, interpolation is too poor, and aliases too likely. */
const USABLE_RATE = 0.35;
/** Shaft lines have no modes of interest above this, and a fine wheel would make the work long. */
const HIGHEST_HZ = 1000;

/** One for each span of the window that is long enough. */
export function signalsOf({ first, second, ratio = 1 }: TorsionWindow): ShaftSignal[] {
  const rotation = rotationOf(first);
  if (!second) return spansOf(rotation).map(angleSignal);
  const other = rotationOf(second);
  // Refuses a wrong ratio.
  twistOf(rotation, other, ratio);
  return sharedSpans(spansOf(rotation), spansOf(other)).map((pair) => twistSignal(...pair, ratio));
}

function angleSignal(span: Span): ShaftSignal {
  const { timesS } = span;
  const { meanDeg, aheadDeg, lockedDeg, cornerHz } = split(span);
  return {
    kind: "angle",
    timesS,
    valuesDeg: aheadDeg,
    lockedDeg,
    turns: turnsOf(span, meanDeg),
    bandHz: [cornerHz, highestHz(span)],
    roundings: [roundingOf(span, { meanDeg, lockedDeg })],
  };
}

/** Over the time that the spans share. Each wheel's errors go before its angle is interpolated, which would alias them. */
function twistSignal(first: Span, second: Span, ratio: number): ShaftSignal {
  const [own, other] = [first, second].map(split);
  const differenceOf = (part: (each: Split) => Float64Array): Float64Array => {
    const otherDeg = resample({ xs: second.timesS, ys: part(other) }, first.timesS);
    return part(own).map((angleDeg, i) => angleDeg - ratio * otherDeg[i]);
  };
  const twistDeg = differenceOf(({ meanDeg, aheadDeg }) => meanDeg.map((angleDeg, i) => angleDeg + aheadDeg[i]));
  const offsetDeg = mean(twistDeg);
  const rounding = roundingOf(second, other);
  return {
    kind: "twist",
    timesS: first.timesS,
    valuesDeg: twistDeg.map((angleDeg) => angleDeg - offsetDeg),
    lockedDeg: differenceOf(({ lockedDeg }) => lockedDeg),
    turns: turnsOf(first, own.meanDeg),
    bandHz: [0, Math.min(highestHz(first), highestHz(second))],
    roundings: [roundingOf(first, own), { ...rounding, stepDeg: Math.abs(ratio) * rounding.stepDeg }],
  };
}

function highestHz({ timesS }: Span): number {
  return Math.min(HIGHEST_HZ, (USABLE_RATE * (timesS.length - 1)) / extent(timesS));
}

function turnsOf({ turns }: Span, meanDeg: Float64Array): Float64Array | undefined {
  return turns ? meanDeg.map((angleDeg) => Math.abs(angleDeg - meanDeg[0]) / 360) : undefined;
}

function split(span: Span): Split {
  const { timesS, anglesDeg } = span;
  if (!span.turns) {
    const restDeg = mean(anglesDeg);
    const [meanDeg, lockedDeg] = [restDeg, 0].map((angleDeg) => new Float64Array(timesS.length).fill(angleDeg));
    return { meanDeg, lockedDeg, aheadDeg: anglesDeg.map((angleDeg) => angleDeg - restDeg), cornerHz: 0 };
  }
  const starts = knotsOf(span);
  const meanDeg = new SmoothingSpline(timesS, starts).smooth(anglesDeg);
  const aheadDeg = anglesDeg.map((angleDeg, i) => angleDeg - meanDeg[i]);
  const lockedDeg = lockedPartDeg(span, aheadDeg);
  return {
    meanDeg,
    aheadDeg: aheadDeg.map((angleDeg, i) => angleDeg - lockedDeg[i]),
    lockedDeg,
    // The fit takes all motion up to half the rate of its knots, and next to none from that rate on.
    cornerHz: starts.length / extent(timesS),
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
