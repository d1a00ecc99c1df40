import { dot } from "../../../numerics/statistics.js";
import { type Motion, motionOf, type TorsionWindow } from "./motion.js";
import { total } from "./rotation.js";
import { finalRpm, instantRpm, meanRpm } from "./speed.js";
import { MIN_ORDER_TURNS, type Vibration } from "./vibration.js";

export interface Torsion {
  /** Never negative. With edges, over the time in which they came. */
  meanRpm: number;
  /** The mean of the last whole revolution. */
  finalRpm: number;
  /** Torsional angle, that is, with the mean rotation removed. */
  angleRmsDeg: number;
  anglePeakToPeakDeg: number;
  /** Zero-to-peak. */
  orders: { order: number; amplitudeDeg: number }[];
  twistMeanDeg?: number;
  warnings: string[];
}

/** One value for each sample or edge of the first encoder that was used. */
export interface TorsionSeries {
  timeS: Float64Array;
  rpm: Float64Array;
  /** 0 in a start or stop, where all motion counts as mean rotation. */
  angleDeg: Float64Array;
  twistDeg?: Float64Array;
}

export function analyzeTorsion(window: TorsionWindow): Torsion {
  return summarise(motionOf(window));
}

export function analyzeTorsionWithSeries(window: TorsionWindow): { torsion: Torsion; series: TorsionSeries } {
  const motion = motionOf(window);
  return { torsion: summarise(motion), series: seriesOf(motion) };
}

function summarise(motion: Motion): Torsion {
  const { rotation, twist } = motion;
  const vibrations = motion.vibrations.flat();
  const angleDeg = joined(vibrations.map((vibration) => vibration.angleDeg));
  const orders = meanOrders(vibrations);
  return {
    meanRpm: meanRpm(rotation),
    finalRpm: finalRpm(rotation),
    angleRmsDeg: Math.sqrt(dot(angleDeg, angleDeg) / Math.max(1, angleDeg.length)),
    anglePeakToPeakDeg: peakToPeak(angleDeg),
    orders,
    ...(twist?.meanDeg === undefined ? {} : { twistMeanDeg: twist.meanDeg }),
    warnings: [...orderWarnings(motion, orders.length), ...rotation.warnings, ...(twist?.warnings ?? [])],
  };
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

function orderWarnings({ kind, vibrations }: Motion, orderCount: number): string[] {
  if (orderCount > 0) return kind === "edges" ? ["whole orders include the wheel's own tooth spacing error"] : [];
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

function seriesOf({ rotation: { runs }, vibrations, twist }: Motion): TorsionSeries {
  const anglesDeg = runs.map((run, i) => {
    const angleDeg = new Float64Array(run.timesS.length);
    for (const vibration of vibrations[i]) angleDeg.set(vibration.angleDeg, vibration.first);
    return angleDeg;
  });
  return {
    timeS: joined(runs.map((run) => run.timesS)),
    rpm: joined(runs.map(instantRpm)),
    angleDeg: joined(anglesDeg),
    ...(twist && { twistDeg: joined(twist.runsDeg) }),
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
