import { type Curve, slopes } from "../../../numerics/interpolation.js";
import { dot } from "../../../numerics/statistics.js";
import { type Load, loadOf, torqueNmPerDeg } from "./load.js";
import { type Firing, judgeFiring } from "./misfire.js";
import { type Motion, motionOf, type TorsionWindow } from "./motion.js";
import { total } from "./rotation.js";
import { finalRpm, instantRpm, meanRpm } from "./speed.js";
import { type ShaftState, stateOf } from "./state.js";
import { MIN_ORDER_TURNS, type Vibration } from "./vibration.js";

export interface Torsion extends Load {
  state: ShaftState;
  /** Never negative. With edges, over the time in which they came. */
  meanRpm: number;
  /** The mean of the last whole revolution. */
  finalRpm: number;
  /** Torsional angle and its velocity, that is, with the mean rotation removed. */
  angleRmsDeg: number;
  anglePeakToPeakDeg: number;
  velocityRmsDegS: number;
  /** Zero-to-peak. */
  orders: { order: number; amplitudeDeg: number }[];
  /** Only from edges: whether the wheel's spacing error was taken out. */
  calibrated?: boolean;
  firing?: Firing;
  warnings: string[];
}

/** One value for each sample or edge of the first encoder that was used. */
export interface TorsionSeries {
  timeS: Float64Array;
  rpm: Float64Array;
  /** 0 in a start or stop, where all motion counts as mean rotation. */
  angleDeg: Float64Array;
  twistDeg?: Float64Array;
  velocityDegS: Float64Array;
  torqueNm?: Float64Array;
}

export function analyzeTorsion(window: TorsionWindow): Torsion {
  return summarise(motionOf(window), window);
}

export function analyzeTorsionWithSeries(window: TorsionWindow): { torsion: Torsion; series: TorsionSeries } {
  const motion = motionOf(window);
  return { torsion: summarise(motion, window), series: seriesOf(motion, window) };
}

function summarise(motion: Motion, window: TorsionWindow): Torsion {
  const { rotation, twist } = motion;
  const { timesS } = window.first;
  const vibrations = motion.vibrations.flat();
  const angleDeg = joined(vibrations.map((vibration) => vibration.angleDeg));
  const orders = meanOrders(vibrations);
  const rpm = meanRpm(rotation);
  const state = stateOf(rotation, rpm, window.periodS ?? [timesS[0], timesS[timesS.length - 1]]);
  return {
    state,
    meanRpm: rpm,
    finalRpm: finalRpm(rotation),
    angleRmsDeg: rms(angleDeg),
    anglePeakToPeakDeg: peakToPeak(angleDeg),
    velocityRmsDegS: rms(joined(velocitiesOf(motion).flat())),
    orders,
    ...loadOf(twistCurves(motion, window) ?? [], window.span ?? {}),
    calibrated: motion.kind === "edges" ? Boolean(rotation.calibrated) : undefined,
    firing: firingOf(motion, window),
    warnings:
      state === "standstill"
        ? []
        : [...orderWarnings(motion, orders.length), ...rotation.warnings, ...(twist?.warnings ?? [])],
  };
}

function firingOf(motion: Motion, { engine, pulses }: TorsionWindow): Firing | undefined {
  if (!engine) return undefined;
  const firing = judgeFiring(motion, { ...engine, tdcDeg: engine.tdcDeg ?? 0 }, pulses);
  return firing && engine.tdcDeg === undefined ? { ...firing, cylinders: [] } : firing;
}

function twistCurves({ rotation, twist }: Motion, { span }: TorsionWindow): Curve[] | undefined {
  const zeroDeg = span?.zeroTwistDeg ?? 0;
  return twist?.runsDeg.map((twistDeg, run) => ({
    xs: rotation.runs[run].timesS,
    ys: twistDeg.map((deg) => deg - zeroDeg),
  }));
}

/** By run and stretch, as the vibrations are. */
function velocitiesOf({ rotation, vibrations }: Motion): Float64Array[][] {
  return rotation.runs.map(({ timesS }, run) =>
    vibrations[run].map(({ first, angleDeg }) =>
      slopes({ xs: timesS.subarray(first, first + angleDeg.length), ys: angleDeg }),
    ),
  );
}

function rms(values: Float64Array): number {
  return Math.sqrt(dot(values, values) / Math.max(1, values.length));
}

/** Stretches share no phase, so their amplitudes are averaged, each by its turns. */
function meanOrders(vibrations: Vibration[]): Torsion["orders"] {
  if (vibrations.length === 0) return [];
  const longest = vibrations.reduce((best, vibration) => (vibration.turns > best.turns ? vibration : best));
  return longest.orders.map(({ order }, i) => {
    const resolving = vibrations.filter(({ orders }) => i < orders.length);
    const sumDeg = total(resolving, ({ turns, orders }) => turns * orders[i].amplitudeDeg);
    return { order, amplitudeDeg: sumDeg / total(resolving, ({ turns }) => turns) };
  });
}

function orderWarnings({ kind, rotation, vibrations }: Motion, orderCount: number): string[] {
  if (orderCount > 0)
    return kind === "edges" && !rotation.calibrated ? ["whole orders include the wheel's own tooth spacing error"] : [];
  if (vibrations.flat().some(({ turns }) => turns >= MIN_ORDER_TURNS)) {
    return [`no orders: a turn has too few ${kind === "edges" ? "teeth" : "samples"}`];
  }
  return [`no orders: they need ${MIN_ORDER_TURNS} turns in a row with no start or stop`];
}

/** The torsional angle swings about 0. */
function peakToPeak(angleDeg: Float64Array): number {
  let [low, high] = [0, 0];
  for (let i = 0; i < angleDeg.length; i++) {
    low = Math.min(low, angleDeg[i]);
    high = Math.max(high, angleDeg[i]);
  }
  return high - low;
}

function seriesOf(motion: Motion, window: TorsionWindow): TorsionSeries {
  const { rotation, vibrations } = motion;
  const spread = (parts: Float64Array[][]): Float64Array =>
    joined(
      rotation.runs.map(({ timesS }, run) => {
        const values = new Float64Array(timesS.length);
        for (const [stretch, { first }] of vibrations[run].entries()) values.set(parts[run][stretch], first);
        return values;
      }),
    );
  const curves = twistCurves(motion, window);
  const twistDeg = curves && joined(curves.map(({ ys }) => ys));
  const nmPerDeg = torqueNmPerDeg(window.span ?? {});
  return {
    timeS: joined(rotation.runs.map((run) => run.timesS)),
    rpm: joined(rotation.runs.map(instantRpm)),
    angleDeg: spread(vibrations.map((stretches) => stretches.map(({ angleDeg }) => angleDeg))),
    ...(twistDeg && { twistDeg }),
    velocityDegS: spread(velocitiesOf(motion)),
    ...(twistDeg && nmPerDeg && { torqueNm: twistDeg.map((angleDeg) => nmPerDeg * angleDeg) }),
  };
}

function joined(parts: Float64Array[]): Float64Array {
  const whole = new Float64Array(total(parts, (part) => part.length));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
