import { resample } from "../../../numerics/interpolation.js";
import { mean, median, standardDeviation } from "../../../numerics/statistics.js";
import { type Dip, dipOf, type Running, runningOf, torquesByCylinder } from "./firing-work.js";
import { meanTorqueOf } from "./mean-torque.js";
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
  /** The weakest cylinder's work as a share of a sound one's, erring high: 1 is even, and under 0.7 is a misfire. */
  weakestShare: number;
  /** Empty without a misfire or a reference. Two are 360° apart: one of them misfires, or both do. */
  cylinders: number[];
}

/** Sound cylinders differ by a tenth or so, and a dead one reads well above 0 at light load. */
const MISFIRE_SHARE = 0.7;
/** A wheel's spacing error and eccentricity may put this much into order 1. */
const WHEEL_ERROR_DEG = { raw: 0.5, calibrated: 0.05 };
/** Torque over inertia of an engine at about half load. It stands in where the firing orders are swamped. */
const USUAL_TORQUE_RAD_PER_S2 = 650;
/** Merely to keep turning, an engine needs this share of that. */
const IDLE_SHARE = 0.1;
/** Of a cylinder's work from cycle to cycle, as a share of that work. */
const SCATTER = { least: 0.005, usual: 0.03, most: 0.12 };
/** A dip must be this many standard errors deep; one step in the load gives about one. */
const MIN_STANDARD_ERRORS = 3;
/** Of a cylinder's work, about this much falls within its own firing, even with eight cylinders. */
const OWN_FIRING_SHARE = 0.7;
/** Sound engines seldom read below this share, so there the scatter need not be beyond all chance. */
const SUSPECT_SHARE = 0.85;
/** How far the logarithm of the ratio of two scatters must be from 0, in standard errors. */
const SCATTER_ERRORS = { alone: 3, suspect: 1.5 };
/** Steps between normal values, without the largest fifth, average this many standard deviations. */
const TRIMMED_STEP_PER_SCATTER = 0.79;
/** Slowing by more than this share of its speed each second, the engine may have no fuel at all. */
const OVERRUN_PER_S = 0.1;
/** The middle of a cylinder's push: 55° to 65° after top dead centre by gas pressure, 90° for a half sine. */
const PUSH_AFTER_TDC_DEG = 70;
/** Pulses agree if they lie within this of each other in the cycle. */
const PULSE_TOLERANCE_DEG = 20;
/** Well over the half that agree when an index is taken for a cam. */
const AGREEING_SHARE = 0.6;
/** If most pulses are true, one of the first few is; this bounds the work on a chattering line. */
const MAX_PULSES_TRIED = 32;

/** Undefined where the window cannot be judged. See docs/misfire.md for the method. */
export function judgeFiring(motion: Motion, engine: Engine, pulses?: Pulses): Firing | undefined {
  const cylinders = engine.firingOrder.length;
  const running = runningOf(motion, { cylinders, cycleDeg: 180 * engine.strokes });
  if (!running || cylinders < 2) return undefined;
  const verdicts = dipsOf(running, motion).map((dip) => ({ dip, share: shareOf(dip, running) }));
  const failed = verdicts.find(({ share }) => share < MISFIRE_SHARE);
  if (failed) {
    const reference = referenceOf(motion, running, pulses);
    return {
      misfire: true,
      weakestShare: failed.share,
      cylinders: reference ? cylindersAt(failed.dip, engine, reference) : [],
    };
  }
  const [{ dip, share }] = verdicts;
  if (running.slowingPerS > OVERRUN_PER_S || dip.doubt > USUAL_TORQUE_RAD_PER_S2) return undefined;
  return { misfire: false, weakestShare: share, cylinders: [] };
}

/** Two cylinders 360° apart cancel in the half orders, so that their failing together shows only in order 1. */
function dipsOf(running: Running, { rotation }: Motion): Dip[] {
  const eachTurn = dipOf(running, 360, rotation.calibrated ? WHEEL_ERROR_DEG.calibrated : WHEEL_ERROR_DEG.raw);
  if (running.cycleDeg === 360) return [eachTurn];
  const hasPairs = running.cylinders % 2 === 0 && running.cylinders > 2;
  return [dipOf(running, 720, 0), ...(hasPairs ? [eachTurn] : [])];
}

/**
 * The lower of two readings: the dip's depth against the mean torque, and the weakest cylinder's scatter against the
 * others'. A dead cylinder has no combustion to scatter, which shows even where the mean torque cannot be told.
 */
function shareOf(dip: Dip, running: Running): number {
  const torques = torquesByCylinder(running, dip.atDeg);
  const depth = certainDepth(dip, torques);
  const [weakest, ...others] = torques.map(scatterOf);
  const scatter = median(others);
  const { least, most } = meanTorqueOf(running);
  const likely = Math.max(USUAL_TORQUE_RAD_PER_S2, least, scatter / SCATTER.usual);
  const byDepth = depth > 0 ? Math.max(0, 1 - depth / Math.min(most, likely)) : 1;
  const byScatter = weakest / Math.min(...others);
  const errors = byDepth < SUSPECT_SHARE ? SCATTER_ERRORS.suspect : SCATTER_ERRORS.alone;
  const isQuiet = Math.log(byScatter) < -errors / Math.sqrt(torques[0].length);
  const isDeep = depth > IDLE_SHARE * Math.min(most, USUAL_TORQUE_RAD_PER_S2);
  const fitsDeadCylinder = isDeep && scatter > SCATTER.least * depth && scatter < SCATTER.most * depth;
  return isQuiet && fitsDeadCylinder ? Math.min(byDepth, byScatter) : byDepth;
}

/** Less what chance may have made, and what several slightly weak neighbours add up to. */
function certainDepth(dip: Dip, [weakest, ...others]: Float64Array[]): number {
  const shortfalls = weakest.map((torque, cycle) => mean(others.map((other) => other[cycle])) - torque);
  const standardError = standardDeviation(shortfalls) / Math.sqrt(shortfalls.length);
  // The cylinder a turn away meets the same teeth, so the wheel's error cancels between the two.
  const twin = dip.everyDeg === 720 && others.length % 2 === 1 ? others[others.length >> 1] : undefined;
  const belowTwin = twin ? (mean(twin) - mean(weakest)) / OWN_FIRING_SHARE : Infinity;
  return Math.min(dip.depth, belowTwin, 2 * (dip.depth - MIN_STANDARD_ERRORS * standardError));
}

/** From the steps between cycles, without the largest fifth, so that changes of load do not count. */
function scatterOf(torques: Float64Array): number {
  const steps = torques.subarray(1).map((torque, i) => torque - torques[i]);
  const usual = median(steps);
  const sizes = steps.map((step) => Math.abs(step - usual)).sort();
  return mean(sizes.subarray(0, Math.ceil(0.8 * sizes.length))) / TRIMMED_STEP_PER_SCATTER;
}

interface Reference {
  atDeg: number;
  everyDeg: number;
}

/** Where most pulses agree; with no pulses, the wheel's gap. */
function referenceOf({ kind, rotation }: Motion, running: Running, pulses?: Pulses): Reference | undefined {
  if (!pulses) return kind === "edges" && rotation.ambiguityDeg === 360 ? { atDeg: 0, everyDeg: 360 } : undefined;
  const { timesS, anglesDeg } = running;
  const everyDeg = 360 * pulses.everyTurns;
  const within = pulses.timesS.filter((timeS) => timeS >= timesS[0] && timeS <= timesS[timesS.length - 1]);
  const pulsesDeg = resample({ xs: timesS, ys: anglesDeg }, within);
  for (const atDeg of pulsesDeg.subarray(0, MAX_PULSES_TRIED)) {
    const offsetsDeg = pulsesDeg.map((deg) => wrap(deg - atDeg, everyDeg));
    const agreeing = offsetsDeg.filter((deg) => Math.abs(deg) < PULSE_TOLERANCE_DEG);
    if (agreeing.length > Math.max(1, AGREEING_SHARE * pulsesDeg.length))
      return { atDeg: atDeg + median(agreeing), everyDeg };
  }
  return undefined;
}

function cylindersAt(dip: Dip, { firingOrder, strokes, tdcDeg }: Engine, reference: Reference): number[] {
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
