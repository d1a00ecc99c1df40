import { median } from "../../../../numerics/statistics.js";
import { extent, type Rotation, type Run } from "../rotation.js";
import { stretchesOf } from "../stretches.js";

/** Samples of one encoder with no hole among them, in which the shaft keeps turning or makes no whole turn. */
export interface Span extends Run {
  turns: boolean;
}

/** In fewer turns, what is locked to the rotation cannot be told from what is not. */
export const FEWEST_TURNS = 12;
const FEWEST_SAMPLES = 256;
/** A hole of more steps than this is not bridged. */
const LONGEST_HOLE = 16;

export function spansOf({ runs }: Rotation): Span[] {
  return runs.flatMap(splitAtHoles).flatMap(splitByState).filter(isLongEnough);
}

/** Each pair of spans that overlap, the first cut to the time that they share. */
export function sharedSpans(firsts: Span[], seconds: Span[]): [Span, Span][] {
  return firsts.flatMap((span) =>
    seconds.flatMap((other): [Span, Span][] => {
      const first = span.timesS.findIndex((timeS) => timeS >= other.timesS[0]);
      const end = span.timesS.findLastIndex((timeS) => timeS <= other.timesS[other.timesS.length - 1]) + 1;
      const shared = partOf(span, first < 0 ? end : first, end);
      return isLongEnough(shared) ? [[shared, other]] : [];
    }),
  );
}

function isLongEnough({ timesS, anglesDeg, turns }: Span): boolean {
  return timesS.length >= FEWEST_SAMPLES && (!turns || Math.abs(extent(anglesDeg)) >= 360 * FEWEST_TURNS);
}

function partOf<Part extends Run>(run: Part, first: number, end: number): Part {
  const [timesS, anglesDeg] = [run.timesS.subarray(first, end), run.anglesDeg.subarray(first, end)];
  return { ...run, timesS, anglesDeg, teeth: run.teeth?.subarray(first, end) };
}

function splitAtHoles(run: Run): Run[] {
  const { timesS, teeth } = run;
  if (teeth) return [run];
  const longestS = LONGEST_HOLE * median(timesS.subarray(1).map((timeS, i) => timeS - timesS[i]));
  const starts = [0];
  for (let i = 1; i < timesS.length; i++) if (timesS[i] - timesS[i - 1] > longestS) starts.push(i);
  return starts.map((first, i) => partOf(run, first, starts[i + 1] ?? timesS.length));
}

/** Edges tell no direction, so they show nothing of a shaft that only swings. */
function splitByState(run: Run): Span[] {
  const spans: Span[] = [];
  let first = 0;
  const restUpTo = (end: number): void => {
    if (!run.teeth) spans.push({ ...stillPart(partOf(run, first, end)), turns: false });
  };
  for (const stretch of stretchesOf(run)) {
    restUpTo(stretch.first);
    first = stretch.first + stretch.timesS.length;
    spans.push({ ...partOf(run, stretch.first, first), turns: true });
  }
  restUpTo(run.timesS.length);
  return spans;
}

/** Leaves out the end of a stop and the beginning of a start: they lie beyond the swing of the middle half. */
function stillPart(run: Run): Run {
  const { anglesDeg } = run;
  const middle = anglesDeg.slice(anglesDeg.length >> 2, anglesDeg.length - (anglesDeg.length >> 2)).sort();
  const swingDeg = extent(middle);
  if (!(swingDeg < 360)) return partOf(run, 0, 0);
  const isNear = (angleDeg: number): boolean => Math.abs(angleDeg - middle[middle.length >> 1]) <= 2 * swingDeg;
  return partOf(run, anglesDeg.findIndex(isNear), anglesDeg.findLastIndex(isNear) + 1);
}
