import { SmoothingSpline } from "../../../numerics/smoothing-spline.js";
import { fitHarmonics, type Harmonics, sumHarmonics } from "../../../numerics/trigonometric-fit.js";
import { extent, turnMarks } from "./rotation.js";
import { MIN_SAMPLES, type Stretch } from "./stretches.js";

/** The angle holds amplitudeDeg cos(order × rotation + phaseDeg), the rotation being the angle without its orders. */
interface Order {
  order: number;
  amplitudeDeg: number;
  phaseDeg: number;
}

export interface Vibration {
  turns: number;
  /** At each sample of the stretch: how far the shaft is ahead of its mean rotation. */
  angleDeg: Float64Array;
  /** 0.5, 1, 1.5 and so on. */
  orders: Order[];
}

/** Half orders repeat in a four-stroke engine's cycle. */
const CYCLE_TURNS = 2;
const CYCLE_DEG = 360 * CYCLE_TURNS;
/** An engine's excitation has faded by here. */
const MAX_ORDER = 16;
/** In fewer turns, order 0.5 cannot be told from a change of speed. */
export const MIN_ORDER_TURNS = 6;
/** The mean rotation bends no faster than this, so that vibration from about 5 Hz is kept even at high speed. */
const MIN_SPAN_S = 0.1;
/** Fading in and out over this many turns keeps vibration that is no order out of the orders. */
const TAPER_TURNS = 16;
/** The passes end when one changes the fit by less than this; the next would change it by a tenth of that. */
const SETTLED_DEG = 1e-3;
const MAX_PASSES = 12;

/**
 * Splits the angle into a mean rotation, which is a cubic spline in time, and orders of that rotation, by fitting each
 * in turn to what the other leaves. Both are fitted to the samples where they fall. Nothing is differenced or
 * interpolated, so there is no roll-off to correct, and missing teeth add no bias.
 */
export function vibrationOf(stretch: Stretch, samplesPerTurn: number): Vibration {
  const { anglesDeg } = stretch;
  const turns = extent(anglesDeg) / 360;
  const smooth = meanRotationOf(stretch);
  const highest = turns < MIN_ORDER_TURNS ? 0 : highestHarmonic(samplesPerTurn);
  let meanDeg = smooth(anglesDeg);
  if (highest < 1) return { turns, angleDeg: difference(anglesDeg, meanDeg), orders: [] };
  const weights = taper(meanDeg);
  // Orders follow the whole of the other motion. Locked to the spline alone, they would meet each gap at a phase
  // that depends on that motion, and read part of it as orders.
  let carrierDeg = meanDeg;
  for (let pass = 1; ; pass++) {
    const cycles = new Float64Array(carrierDeg.length);
    for (let i = 0; i < cycles.length; i++) cycles[i] = carrierDeg[i] / CYCLE_DEG;
    const harmonics = fitHarmonics({ cycles, values: difference(anglesDeg, meanDeg), weights }, highest);
    const previousDeg = carrierDeg;
    carrierDeg = difference(anglesDeg, sumHarmonics(harmonics, cycles));
    meanDeg = smooth(carrierDeg);
    if (pass === MAX_PASSES || weightedSpread(difference(carrierDeg, previousDeg), weights) < SETTLED_DEG) {
      return { turns, angleDeg: difference(anglesDeg, meanDeg), orders: ordersOf(harmonics) };
    }
  }
}

/** Below half the samples in a turn, and clear of its own alias. */
function highestHarmonic(samplesPerTurn: number): number {
  return Math.min(CYCLE_TURNS * MAX_ORDER, Math.floor((CYCLE_TURNS * samplesPerTurn - 1) / 2));
}

/**
 * Where the acceleration changes fast, a spline ripples from knot to knot, which would read as order 0.5.
 * A second one with its knots a turn later ripples the other way, so their mean does not.
 */
function meanRotationOf(stretch: Stretch): (anglesDeg: Float64Array) => Float64Array {
  const [even, odd] = [0, 1].map((firstTurn) => new SmoothingSpline(stretch.timesS, spanStarts(stretch, firstTurn)));
  return (anglesDeg) => {
    const [meanDeg, otherDeg] = [even.smooth(anglesDeg), odd.smooth(anglesDeg)];
    for (let i = 0; i < meanDeg.length; i++) meanDeg[i] = (meanDeg[i] + otherDeg[i]) / 2;
    return meanDeg;
  };
}

/** Knots lie whole cycles apart, where every B-spline is blind to every half order. */
function spanStarts({ timesS, anglesDeg }: Stretch, firstTurn: number): number[] {
  const starts = [0];
  const cycleMarks = turnMarks(anglesDeg).filter((_, turn) => turn % CYCLE_TURNS === firstTurn);
  const isLongEnough = (first: number, last: number): boolean =>
    last - first >= MIN_SAMPLES &&
    timesS[last] - timesS[first] >= MIN_SPAN_S &&
    anglesDeg[last] - anglesDeg[first] >= CYCLE_DEG / 2;
  for (const mark of cycleMarks) {
    if (isLongEnough(starts[starts.length - 1], mark) && isLongEnough(mark, timesS.length - 1)) starts.push(mark);
  }
  return starts;
}

/** Tukey's window over the angle; on a short stretch it becomes Hann's. */
function taper(meanDeg: Float64Array): Float64Array {
  const fadeDeg = Math.min(360 * TAPER_TURNS, extent(meanDeg) / 2);
  const weights = new Float64Array(meanDeg.length).fill(1);
  for (let i = 0; i < weights.length; i++) {
    const fromEndDeg = Math.min(meanDeg[i] - meanDeg[0], meanDeg[meanDeg.length - 1] - meanDeg[i]);
    if (fromEndDeg < fadeDeg) weights[i] = Math.sin((Math.PI / 2) * (fromEndDeg / fadeDeg)) ** 2;
  }
  return weights;
}

function difference(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] - b[i];
  return result;
}

function weightedSpread(values: Float64Array, weights: Float64Array): number {
  let [weight, sum, squares] = [0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    weight += weights[i];
    sum += weights[i] * values[i];
    squares += weights[i] * values[i] * values[i];
  }
  return Math.sqrt(Math.max(0, squares / weight - (sum / weight) ** 2));
}

function ordersOf({ cos, sin }: Harmonics): Order[] {
  return Array.from(cos, (_, harmonic) => ({
    order: harmonic / CYCLE_TURNS,
    amplitudeDeg: Math.hypot(cos[harmonic], sin[harmonic]),
    phaseDeg: (180 / Math.PI) * Math.atan2(-sin[harmonic], cos[harmonic]),
  })).slice(1);
}
