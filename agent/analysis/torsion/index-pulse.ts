import { resample } from "../../../numerics/interpolation.js";
import { median } from "../../../numerics/statistics.js";
import type { Run } from "./rotation.js";

/** A cam's belt lets its pulse wander by a few degrees; one that is further out is a stray. */
const WANDER_DEG = 5;

/** The run's angle at each pulse that comes within it. */
export function anglesAtPulses({ timesS, anglesDeg }: Run, indexS: Float64Array): Float64Array {
  const within = indexS.filter((timeS) => timeS >= timesS[0] && timeS <= timesS[timesS.length - 1]);
  return resample({ xs: timesS, ys: anglesDeg }, within);
}

/** Where in the run's turn the index comes, from -180° to 180°; nothing unless most pulses agree. */
export function indexAngleDeg(run: Run, indexS: Float64Array): number | undefined {
  const anglesDeg = anglesAtPulses(run, indexS);
  const radians = anglesDeg.map((angleDeg) => (angleDeg * Math.PI) / 180);
  const sumOf = (part: (x: number) => number): number => radians.reduce((sum, x) => sum + part(x), 0);
  const roughDeg = (180 / Math.PI) * Math.atan2(sumOf(Math.sin), sumOf(Math.cos));
  const centreDeg = roughDeg + median(anglesDeg.map((angleDeg) => withinHalfTurn(angleDeg - roughDeg)));
  const agreeing = anglesDeg.filter((angleDeg) => Math.abs(withinHalfTurn(angleDeg - centreDeg)) < WANDER_DEG);
  return agreeing.length > anglesDeg.length / 2 ? withinHalfTurn(centreDeg) : undefined;
}

export function withinHalfTurn(angleDeg: number): number {
  return angleDeg - 360 * Math.round(angleDeg / 360);
}
