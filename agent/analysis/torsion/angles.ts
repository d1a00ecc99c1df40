import { median } from "../../../numerics/statistics.js";
import { extent, type Rotation, type Run, total } from "./rotation.js";

/** Speed is judged over this many samples, so that jitter in their times does not count. */
const SPEED_SAMPLES = 8;
/** No vibration takes a step this far from the expected one: the counter was reset, or the value garbled. */
const JUMP = { deg: 45, shareOfStep: 0.5 };
/** A lesser one is also a jump if it stands this far above the recent ones: a wrong digit, or a lost line. */
const GLITCH = { leastDeg: 0.2, leastCounts: 2.5, overRecent: 12, recentSamples: 16 };
/** Over a longer hole in a wrapping angle, the count of turns would be a guess. */
const MAX_HOLE_DEG = 720;
/** Differences up to this come from printing an angle to few decimals. */
const PRINTED_DEG = 0.025;
/** In a smooth signal the least bend may be the glitch itself, so one above this is not taken for a count. */
const COARSEST_COUNT_DEG = 1.5;
/** Allows for the rounding of 2π and the like. */
const WRAP_DEG = 360.1;
/** A few garbled values do not make a wrapping angle cumulative. */
const STRAY_SHARE = 0.01;

/** Samples with no angle, or with the time of the one before, are passed over. */
export function rotationOfAngles(rawTimesS: Float64Array, rawAnglesDeg: Float64Array): Rotation {
  const { timesS, anglesDeg } = usableSamples(rawTimesS, rawAnglesDeg);
  const wraps = staysWithinOneTurn(anglesDeg);
  const pieces: Run[] = [];
  const bendsDeg = bendsOf(anglesDeg);
  const scatter = {
    recentDeg: median(bendsDeg.subarray(0, GLITCH.recentSamples)),
    leastDeg: Math.max(GLITCH.leastDeg, GLITCH.leastCounts * countDeg(bendsDeg)),
  };
  for (let first = 0; first < timesS.length; first += pieces[pieces.length - 1].timesS.length) {
    const rest = { timesS: timesS.subarray(first), anglesDeg: anglesDeg.subarray(first) };
    pieces.push(unwrapUpToJump(rest, wraps, scatter));
  }
  // The first step after a jump has nothing to be checked against, so two samples alone prove nothing.
  const runs = pieces.filter((run) => run.timesS.length > (pieces.length > 1 ? 2 : 1));
  const stepS = total(runs, (run) => extent(run.timesS)) / total(runs, (run) => run.timesS.length - 1);
  const topDegPerS = runs.reduce((top, run) => Math.max(top, topSpeedDegPerS(run)), 0);
  return {
    runs,
    samplesPerTurn: 360 / (topDegPerS * stepS),
    ambiguityDeg: wraps ? 360 : 0,
    warnings: pieces.length > 1 ? [`jumps in the angle left out: ${pieces.length - 1}`] : [],
  };
}

function usableSamples(rawTimesS: Float64Array, rawAnglesDeg: Float64Array): Run {
  const [timesS, anglesDeg] = [new Float64Array(rawTimesS.length), new Float64Array(rawTimesS.length)];
  let length = 0;
  for (let i = 0; i < rawTimesS.length; i++) {
    if (!Number.isFinite(rawAnglesDeg[i]) || (length > 0 && rawTimesS[i] === timesS[length - 1])) continue;
    timesS[length] = rawTimesS[i];
    anglesDeg[length++] = rawAnglesDeg[i];
  }
  return { timesS: timesS.subarray(0, length), anglesDeg: anglesDeg.subarray(0, length) };
}

function staysWithinOneTurn(anglesDeg: Float64Array): boolean {
  const strays = anglesDeg.reduce((count, angleDeg) => count + Number(Math.abs(angleDeg) > WRAP_DEG), 0);
  return strays <= STRAY_SHARE * anglesDeg.length;
}

/** By how much each step differs from the one before. */
function bendsOf(anglesDeg: Float64Array): Float64Array {
  return anglesDeg.subarray(2).map((angleDeg, i) => {
    const bendDeg = angleDeg - 2 * anglesDeg[i + 1] + anglesDeg[i];
    return Math.abs(bendDeg - 360 * Math.round(bendDeg / 360));
  });
}

/** One count of the encoder, which is the least bend. Tiny where the angle is not rounded. */
function countDeg(bendsDeg: Float64Array): number {
  const leastDeg = bendsDeg.reduce(
    (least, bendDeg) => (bendDeg > PRINTED_DEG ? Math.min(least, bendDeg) : least),
    Infinity,
  );
  return leastDeg < COARSEST_COUNT_DEG ? leastDeg : 0;
}

/** Unwraps in place, and keeps `scatter` up to date. */
function unwrapUpToJump(
  { timesS, anglesDeg }: Run,
  wraps: boolean,
  scatter: { recentDeg: number; leastDeg: number },
): Run {
  let end = 1;
  for (; end < timesS.length; end++) {
    const expectedDeg = end > 1 ? speedBefore({ timesS, anglesDeg }, end - 1) * (timesS[end] - timesS[end - 1]) : 0;
    const offsetDeg = anglesDeg[end] - anglesDeg[end - 1] - expectedDeg;
    const wrappedDeg = wraps ? 360 * Math.round(offsetDeg / 360) : 0;
    if (wraps && Math.abs(expectedDeg) > MAX_HOLE_DEG) break;
    if (end > 1) {
      const missDeg = Math.abs(offsetDeg - wrappedDeg);
      // The expectation is poorer across a hole.
      const reach = Math.max(1, (timesS[end] - timesS[end - 1]) / (timesS[end - 1] - timesS[end - 2])) ** 2;
      const glitchDeg = reach * Math.max(scatter.leastDeg, GLITCH.overRecent * scatter.recentDeg);
      // A jump counts only up to the limit, yet it counts, so that vibration that sets in at once is soon believed.
      scatter.recentDeg += (Math.min(missDeg, glitchDeg) - scatter.recentDeg) / GLITCH.recentSamples;
      if (missDeg > Math.min(glitchDeg, JUMP.deg + JUMP.shareOfStep * Math.abs(expectedDeg))) break;
    }
    anglesDeg[end] -= wrappedDeg;
  }
  return { timesS: timesS.subarray(0, end), anglesDeg: anglesDeg.subarray(0, end) };
}

function speedBefore({ timesS, anglesDeg }: Run, sample: number): number {
  const first = Math.max(0, sample - SPEED_SAMPLES);
  return (anglesDeg[sample] - anglesDeg[first]) / (timesS[sample] - timesS[first]);
}

function topSpeedDegPerS(run: Run): number {
  let top = 0;
  for (let sample = run.timesS.length - 1; sample > 0; sample -= SPEED_SAMPLES) {
    top = Math.max(top, Math.abs(speedBefore(run, sample)));
  }
  return top;
}
