import { InputError } from "../../../models/files/input-error.js";
import { resample } from "../../../numerics/interpolation.js";
import { mean } from "../../../numerics/statistics.js";
import { extent, type Rotation, type Run } from "./rotation.js";

export interface Twist {
  /** For each run of the first encoder, at its samples; NaN where the second has none around. */
  runsDeg: Float64Array[];
  warnings: string[];
}

/** No shaft or coupling winds up this far; the ratio must be wrong. */
const MAX_DRIFT_DEG = 90;
/** Angles this near to a multiple of each other are taken to be one, as with a ratio of 0.33333. */
const COMMON_DEG = 0.05;
/** A twist that is known up to a multiple of less than this could be mistaken for another. */
const SAFE_AMBIGUITY_DEG = 90;

/** First minus `ratio` times second. Where the angles are not absolute, the twist nearest to `nearDeg` is taken. */
export function twistOf(first: Rotation, second: Rotation, ratio: number, nearDeg = 0): Twist {
  const ambiguityDeg = commonDivisorDeg(first.ambiguityDeg, Math.abs(ratio) * second.ambiguityDeg);
  let samples = 0;
  const runsDeg = first.runs.map((run) => {
    const twistDeg = new Float64Array(run.timesS.length).fill(NaN);
    for (const other of second.runs) {
      const { start, pieceDeg } = twistOverCommonTime(run, other, ratio);
      if (pieceDeg.length === 0) continue;
      const meanDeg = mean(pieceDeg);
      const shiftDeg = ambiguityDeg > 0 ? ambiguityDeg * Math.round((meanDeg - nearDeg) / ambiguityDeg) : 0;
      twistDeg.set(
        pieceDeg.map((angleDeg) => angleDeg - shiftDeg),
        start,
      );
      samples += pieceDeg.length;
    }
    return twistDeg;
  });
  if (samples === 0) return { runsDeg, warnings: ["no twist: the two encoders have no samples from the same time"] };
  const warnings = second.warnings.map((warning) => `second encoder: ${warning}`);
  if (ambiguityDeg > 0 && ambiguityDeg < SAFE_AMBIGUITY_DEG) {
    warnings.push(`mean twist is known only up to a multiple of ${ambiguityDeg.toPrecision(3)}°`);
  }
  return { runsDeg, warnings };
}

function twistOverCommonTime(run: Run, other: Run, ratio: number): { start: number; pieceDeg: Float64Array } {
  const [fromS, toS] = [other.timesS[0], other.timesS[other.timesS.length - 1]];
  if (fromS > run.timesS[run.timesS.length - 1] || toS < run.timesS[0])
    return { start: 0, pieceDeg: new Float64Array() };
  const start = run.timesS.findIndex((timeS) => timeS >= fromS);
  const end = run.timesS.findLastIndex((timeS) => timeS <= toS) + 1;
  const firstDeg = run.anglesDeg.subarray(start, end);
  const secondDeg = resample({ xs: other.timesS, ys: other.anglesDeg }, run.timesS.subarray(start, end));
  const pieceDeg = firstDeg.map((angleDeg, i) => angleDeg - ratio * secondDeg[i]);
  if (Math.abs(extent(pieceDeg)) > MAX_DRIFT_DEG) throw wrongRatio(extent(firstDeg) / extent(secondDeg), ratio);
  return { start, pieceDeg };
}

function wrongRatio(seen: number, given: number): InputError {
  if (!Number.isFinite(seen) || Math.abs(seen) > 1e4 || Math.abs(seen) < 1e-4) {
    return new InputError("one encoder turns while the other stands still; check that both are angles of one drive");
  }
  return new InputError(
    `the first encoder turns ${Number(seen.toPrecision(5))} times for each turn of the second, ` +
      `not ${Number(given.toPrecision(5))}; correct the ratio`,
  );
}

/** Euclid's algorithm: multiples of a and of b add up to just the multiples of this. */
function commonDivisorDeg(aDeg: number, bDeg: number): number {
  return bDeg < COMMON_DEG ? aDeg : commonDivisorDeg(bDeg, Math.abs(aDeg - bDeg * Math.round(aDeg / bDeg)));
}
