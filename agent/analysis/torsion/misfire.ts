import { resample } from "../../../numerics/interpolation.js";
import { mean, median, standardDeviation } from "../../../numerics/statistics.js";
import { type Cycles, cyclesOf, type Dip, dipAt, firingScale, workByCylinder } from "./firing-work.js";
import type { Motion } from "./motion.js";

/** It fires at even intervals. */
export interface Engine {
  firingOrder: number[];
  strokes: 2 | 4;
  /** Crank degrees from the reference to the firing top dead centre of the first cylinder in `firingOrder`. */
  tdcDeg: number;
}

/** An index or a cam, on the encoder's clock. Some pulses may be missing or spurious. */
export interface Pulses {
  timesS: Float64Array;
  everyTurns: 1 | 2;
}

export interface Firing {
  misfire: boolean;
  /** The weakest cylinder's work as a share of a sound one's, roughly: 1 is even, 0 is dead. */
  weakestShare: number;
  /** Empty without a misfire or a reference. Two are 360° apart: one of them misfires, or both. */
  cylinders: number[];
}

/** Sound cylinders differ by up to a tenth, and several such differences can add up to a quarter. */
const MISFIRE_SHARE = 0.65;
/** A wheel's spacing error and eccentricity may put this much into order 1. */
const WHEEL_ERROR_DEG = 0.5;
/** Torque over inertia of an engine at about half load. It stands in where the firing orders are swamped. */
const USUAL_SCALE_RAD_PER_S2 = 600;
/** Of a cylinder's work from cycle to cycle, as a share of that work. */
const SCATTER = { least: 0.005, usual: 0.03, most: 0.12 };
/** A dip must be this many standard errors deep; one step in the load gives about one. */
const MIN_STANDARD_ERRORS = 3;
/** Slowing by more than this share of its speed each second, the engine may have no fuel at all. */
const OVERRUN_PER_S = 0.1;
/** The middle of a cylinder's push: 55° to 65° after top dead centre by gas pressure, 90° for a half sine. */
const PUSH_AFTER_TDC_DEG = 70;
/** Pulses agree if they lie within this of each other in the cycle. */
const PULSE_TOLERANCE_DEG = 20;

/** Undefined where the window cannot be judged. See docs/misfire.md for the method. */
export function judgeFiring(motion: Motion, engine: Engine, pulses?: Pulses): Firing | undefined {
  const cylinders = engine.firingOrder.length;
  const cycles = cyclesOf(motion, { cylinders, cycleDeg: 180 * engine.strokes });
  if (!cycles || cylinders < 2) return undefined;
  const verdicts = dipsOf(cycles).map((dip) => ({ dip, share: shareOf(dip, cycles) }));
  const failed = verdicts.find(({ share }) => share < MISFIRE_SHARE);
  if (failed) {
    const reference = referenceOf(motion, cycles, pulses);
    return {
      misfire: true,
      weakestShare: failed.share,
      cylinders: reference ? name(failed.dip, engine, reference) : [],
    };
  }
  if (cycles.slowingPerS > OVERRUN_PER_S) return undefined;
  return { misfire: false, weakestShare: verdicts[0].share, cylinders: [] };
}

/** Two cylinders 360° apart cancel in the half orders, so that their failing together shows only in order 1. */
function dipsOf(cycles: Cycles): Dip[] {
  const eachTurn = dipAt(cycles, 360, WHEEL_ERROR_DEG);
  if (cycles.cycleDeg === 360) return [eachTurn];
  const hasPairs = cycles.cylinders % 2 === 0 && cycles.cylinders > 2;
  return [dipAt(cycles, 720, 0), ...(hasPairs ? [eachTurn] : [])];
}

function shareOf(dip: Dip, cycles: Cycles): number {
  const [weakest, ...others] = workByCylinder(cycles, dip.atDeg);
  const shortfalls = weakest.map((work, cycle) => mean(others.map((other) => other[cycle])) - work);
  const standardError = standardDeviation(shortfalls) / Math.sqrt(shortfalls.length);
  const depth = Math.max(0, Math.min(dip.depthRadPerS2, 2 * (mean(shortfalls) - MIN_STANDARD_ERRORS * standardError)));
  const scatters = others.map(scatterOf);
  const scatter = median(scatters);
  const ceiling = Math.max(USUAL_SCALE_RAD_PER_S2, scatter / SCATTER.usual);
  const byDepth = Math.max(0, 1 - depth / Math.min(firingScale(cycles), ceiling));
  const byScatter = scatterOf(weakest) / Math.min(...scatters);
  const couldBeDead = scatter > SCATTER.least * depth && scatter < SCATTER.most * depth;
  return couldBeDead && byScatter < chanceRatio(weakest.length) ? Math.min(byDepth, byScatter) : byDepth;
}

/** From the steps between cycles, without the largest fifth, so that changes of load do not count. */
function scatterOf(works: Float64Array): number {
  const steps = works.subarray(1).map((work, i) => work - works[i]);
  const usual = median(steps);
  const sizes = steps.map((step) => Math.abs(step - usual)).sort();
  return mean(sizes.subarray(0, Math.ceil(0.8 * sizes.length))) / 0.79;
}

/** Equal scatters, each from this many cycles, hardly ever differ by more than this ratio. */
function chanceRatio(cycleCount: number): number {
  return Math.min(0.6, Math.exp(-4 / Math.sqrt(cycleCount)));
}

interface Reference {
  atDeg: number;
  everyDeg: number;
}

function referenceOf({ kind, rotation }: Motion, cycles: Cycles, pulses?: Pulses): Reference | undefined {
  if (!pulses) return kind === "edges" && rotation.ambiguityDeg === 360 ? { atDeg: 0, everyDeg: 360 } : undefined;
  const { timesS, anglesDeg } = cycles;
  const everyDeg = 360 * pulses.everyTurns;
  const within = pulses.timesS.filter((timeS) => timeS >= timesS[0] && timeS <= timesS[timesS.length - 1]);
  const pulsesDeg = resample({ xs: timesS, ys: anglesDeg }, within);
  for (const atDeg of pulsesDeg) {
    const offsetsDeg = pulsesDeg.map((deg) => wrap(deg - atDeg, everyDeg));
    const agreeing = offsetsDeg.filter((deg) => Math.abs(deg) < PULSE_TOLERANCE_DEG);
    if (agreeing.length > Math.max(1, pulsesDeg.length / 2)) return { atDeg: atDeg + median(agreeing), everyDeg };
  }
  return undefined;
}

function name(dip: Dip, { firingOrder, strokes, tdcDeg }: Engine, reference: Reference): number[] {
  const firstPushDeg = reference.atDeg + tdcDeg + PUSH_AFTER_TDC_DEG;
  const everyDeg = Math.min(dip.everyDeg, reference.everyDeg);
  const distancesDeg = firingOrder.map((_, place) =>
    Math.abs(wrap(firstPushDeg + (place * 180 * strokes) / firingOrder.length - dip.atDeg, everyDeg)),
  );
  const nearestDeg = Math.min(...distancesDeg);
  return firingOrder.filter((_, place) => distancesDeg[place] < nearestDeg + 1).sort((a, b) => a - b);
}

function wrap(deg: number, everyDeg: number): number {
  return deg - everyDeg * Math.round(deg / everyDeg);
}
