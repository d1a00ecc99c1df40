import { blaming, InputError } from "../../../models/files/input-error.js";
import { rotationOfAngles } from "./angles.js";
import { type EdgeRecord, rotationOfEdges } from "./edges.js";
import type { ShaftSpan } from "./load.js";
import type { Engine, Pulses } from "./misfire.js";
import type { Rotation } from "./rotation.js";
import { stretchesOf } from "./stretches.js";
import { type Twist, twistOf } from "./twist.js";
import { type Vibration, vibrationOf } from "./vibration.js";

/** Angles are cumulative or wrap at 360, and may rise or fall. */
export type EncoderRecord = EdgeRecord | { kind: "angles"; timesS: Float64Array; anglesDeg: Float64Array };

export interface TorsionWindow {
  first: EncoderRecord;
  /** On the same clock as the first. It serves only for the twist. */
  second?: EncoderRecord;
  /** Turns of the first per turn of the second; 1 unless given. */
  ratio?: number;
  span?: ShaftSpan;
  /** The mean twist of the window before, while the shaft has kept turning. Plain wheels tell it only up to a tooth. */
  lastTwistDeg?: number;
  /** With no `tdcDeg`, a misfire is found but its cylinder is not named. */
  engine?: Omit<Engine, "tdcDeg"> & { tdcDeg?: number };
  pulses?: Pulses;
  /** The time that was watched, where it is longer than the time in which edges came. */
  periodS?: [number, number];
}

export interface Motion {
  kind: EncoderRecord["kind"];
  rotation: Rotation;
  /** For each run, the vibration of its stretches and where in the run they begin. */
  vibrations: (Vibration & { first: number })[][];
  twist?: Twist;
}

export function motionOf({ first, second, ratio = 1, span, lastTwistDeg = 0 }: TorsionWindow): Motion {
  const rotation = rotationOf(first);
  const vibrations = rotation.runs.map((run) =>
    stretchesOf(run).map((stretch) => ({ ...vibrationOf(stretch, rotation.samplesPerTurn), first: stretch.first })),
  );
  const other = second && blaming("second encoder", () => rotationOf(second));
  const nearDeg = (span?.zeroTwistDeg ?? 0) + lastTwistDeg;
  return {
    kind: first.kind,
    rotation,
    vibrations,
    twist: other && twistOf(rotation, other, ratio, nearDeg),
  };
}

export function rotationOf(record: EncoderRecord): Rotation {
  const { timesS } = record;
  for (let i = 1; i < timesS.length; i++) {
    if (timesS[i] >= timesS[i - 1]) continue;
    throw new InputError(`time runs backwards, from ${timesS[i - 1]} s to ${timesS[i]} s; check the encoder's timer`);
  }
  return record.kind === "edges" ? rotationOfEdges(record) : rotationOfAngles(timesS, record.anglesDeg);
}
