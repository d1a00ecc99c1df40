import { type Run, turnMarks } from "./rotation.js";

/** Samples of a run in which the shaft keeps turning one way, with no start or stop among them. */
export interface Stretch {
  /** Where in its run it begins. */
  first: number;
  timesS: Float64Array;
  /** Rising, whichever way the shaft turns. */
  anglesDeg: Float64Array;
}

/** A shaft whose speed changes by more than this factor from one turn to the next is starting or stopping. */
const MAX_TURN_STEP = 1.3;
/** The mean rotation needs enough samples to be told from the vibration. */
export const MIN_SAMPLES = 8;

export function stretchesOf(run: Run): Stretch[] {
  const { timesS, anglesDeg } = run;
  const marks = turnMarks(anglesDeg);
  const wholeTurns = marks.length - 1;
  if (marks[wholeTurns] < timesS.length - 1) marks.push(timesS.length - 1);
  const speeds = marks
    .slice(1)
    .map((end, i) => (anglesDeg[end] - anglesDeg[marks[i]]) / (timesS[end] - timesS[marks[i]]));
  const stretches: Stretch[] = [];
  for (let first = 0, end = 1; first < wholeTurns; first = end++) {
    while (end < speeds.length && isGradual(speeds[end] / speeds[end - 1])) end++;
    // A lone turn beside a sudden change is part of that change.
    const isLone = end - first === 1 && speeds.length > 1;
    if (!isLone && marks[end] - marks[first] >= MIN_SAMPLES) stretches.push(slice(run, marks[first], marks[end]));
  }
  return stretches;
}

function isGradual(speedRatio: number): boolean {
  return speedRatio < MAX_TURN_STEP && speedRatio > 1 / MAX_TURN_STEP;
}

function slice({ timesS, anglesDeg }: Run, first: number, last: number): Stretch {
  const own = anglesDeg.subarray(first, last + 1);
  const isReverse = anglesDeg[last] < anglesDeg[first];
  return { first, timesS: timesS.subarray(first, last + 1), anglesDeg: isReverse ? own.map((angle) => -angle) : own };
}
