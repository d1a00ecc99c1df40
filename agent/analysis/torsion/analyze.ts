import { InputError } from "../../../models/files/input-error.js";
import { dot } from "../../../numerics/statistics.js";
import { rotationOfAngles } from "./angles.js";
import { rotationOfEdges } from "./edges.js";
import { type Rotation, total } from "./rotation.js";
import { finalRpm, instantRpm, meanRpm } from "./speed.js";
import { stretchesOf } from "./stretches.js";
import { type Twist, twistOf } from "./twist.js";
import { MIN_ORDER_TURNS, type Vibration, vibrationOf } from "./vibration.js";
import type { Wheel } from "./wheel.js";

/** Angles are cumulative or wrap at 360, and may rise or fall. */
export type EncoderRecord =
  | { kind: "edges"; timesS: Float64Array; wheel: Wheel }
  | { kind: "angles"; timesS: Float64Array; anglesDeg: Float64Array };

export interface TorsionWindow {
  first: EncoderRecord;
  /** On the same clock as the first. It serves only for the twist. */
  second?: EncoderRecord;
  /** Turns of the first per turn of the second; 1 unless given. */
  ratio?: number;
}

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

interface Motion {
  kind: EncoderRecord["kind"];
  rotation: Rotation;
  /** For each run, the vibration of its stretches and where in the run they begin. */
  vibrations: (Vibration & { first: number })[][];
  twist?: Twist;
}

export function analyzeTorsion(window: TorsionWindow): Torsion {
  return summarise(motionOf(window));
}

export function analyzeTorsionWithSeries(window: TorsionWindow): { torsion: Torsion; series: TorsionSeries } {
  const motion = motionOf(window);
  return { torsion: summarise(motion), series: seriesOf(motion) };
}

function motionOf({ first, second, ratio = 1 }: TorsionWindow): Motion {
  const rotation = rotationOf(first);
  const vibrations = rotation.runs.map((run) =>
    stretchesOf(run).map((stretch) => ({ ...vibrationOf(stretch, rotation.samplesPerTurn), first: stretch.first })),
  );
  return { kind: first.kind, rotation, vibrations, twist: second && twistOf(rotation, rotationOf(second), ratio) };
}

function rotationOf(record: EncoderRecord): Rotation {
  const { timesS } = record;
  for (let i = 1; i < timesS.length; i++) {
    if (timesS[i] >= timesS[i - 1]) continue;
    throw new InputError(`time runs backwards, from ${timesS[i - 1]} s to ${timesS[i]} s; check the encoder's timer`);
  }
  return record.kind === "edges" ? rotationOfEdges(timesS, record.wheel) : rotationOfAngles(timesS, record.anglesDeg);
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
