import type { WheelCalibration } from "../../../calibration/wheel-file.js";
import { median } from "../../../numerics/statistics.js";
import { stepsOf } from "../../../numerics/steps.js";
import { type Debounced, debounce } from "./chatter.js";
import { findGaps } from "./gaps.js";
import { type Layout, layoutOf } from "./layout.js";
import { refuseWrongCount } from "./miscount.js";
import { evenShare, refuseWrongWheel } from "./misfit.js";
import { type Rotation, RPM_PER_DEG_PER_S, type Run, total } from "./rotation.js";
import { checkCalibration, compensated } from "./spacing.js";
import { ToothCounter, toothOf } from "./tooth-counter.js";
import { listedWidthsDeg, narrowestToWidest, toothCount, type Wheel } from "./wheel.js";

export interface EdgeRecord {
  kind: "edges";
  timesS: Float64Array;
  wheel: Wheel;
  calibration?: WheelCalibration;
  /** Times of a pulse that comes at one place on the wheel, once a turn or once in two. Some may be missing. */
  indexS?: Float64Array;
}

/** An interval under this share of the narrowest tooth is a bounce. */
const CHATTER_SHARE = 0.15;
/** The fewest smooth intervals that show a turning wheel. */
const MIN_RECOGNISED = 8;
/** Random chatter does not keep up a wheel's pattern for this many edges. */
const CONVINCING_EDGES = 24;
/** With fewer intervals, or a smaller share of even ones, chatter could pass for speed. */
const ROUGH_SPEED = { intervals: 2, evenShare: 0.7 };

/** Throws if the edges plainly come from another wheel. */
export function rotationOfEdges(record: EdgeRecord): Rotation {
  const { wheel, calibration, indexS } = record;
  if (calibration) checkCalibration(calibration, wheel);
  const { rotation, layout } = nominalRotation(record);
  return calibration && layout ? compensated(rotation, { layout, calibration, indexS }) : rotation;
}

/** With every tooth taken to be where it should be. There is no layout if the wheel's gaps were not seen. */
export function nominalRotation({ timesS: rawTimesS, wheel, indexS }: EdgeRecord): {
  rotation: Rotation;
  layout?: Layout;
} {
  const edges = debounce(rawTimesS, CHATTER_SHARE * narrowestToWidest(wheel));
  const intervalsS = stepsOf(edges.timesS);
  const gaps = findGaps(intervalsS);
  const layout = layoutOf(wheel, gaps);
  const { runs, counted, repairs } = layout ? countTeeth(edges, layout) : { runs: [], counted: 0, repairs: 0 };
  refuseWrongWheel(wheel, { rawTimesS, intervalsS, gaps, counted });
  if (indexS && layout?.periodTeeth === 1) refuseWrongCount(wheel, runs, indexS);
  const rotation = {
    runs,
    samplesPerTurn: toothCount(wheel),
    ambiguityDeg: (360 * (layout?.periodTeeth ?? 1)) / toothCount(wheel),
    roughRpm: runs.length === 0 ? roughRpm(intervalsS, wheel) : undefined,
    warnings: tally({
      "lost or doubled edges repaired": repairs + rawTimesS.length - edges.timesS.length,
      "edges left out because they could not be matched to teeth": edges.timesS.length - counted,
      "breaks in the count of teeth, from a stop, lost data or an uneven wheel": runs.length - 1,
    }),
  };
  return { rotation, layout };
}

function countTeeth(edges: Debounced, layout: Layout): { runs: Run[]; counted: number; repairs: number } {
  const counter = new ToothCounter(edges.timesS, layout);
  const lastEdge = edges.timesS.length - 1;
  const intervals = Math.max(MIN_RECOGNISED, layout.periodTeeth + 1);
  const halfway = intervals >> 1;
  const ranges: EdgeRange[] = [];
  for (let edge = 0, firstFree = 0; edge + intervals <= lastEdge; ) {
    const tooth = counter.recognise(edge, intervals);
    if (tooth === undefined) {
      edge += intervals >> 2;
      continue;
    }
    // Either end of what was recognised could be a false edge; the middle cannot.
    const middle = { edge: edge + halfway, count: tooth + halfway };
    ranges.push({ first: counter.follow(middle, firstFree), end: counter.follow(middle, lastEdge) + 1 });
    edge = firstFree = ranges[ranges.length - 1].end;
  }
  const credible = credibleRanges(ranges, edges.timesS.length);
  return {
    runs: credible.map((range) => runOf(range, edges, counter.counts, layout)).filter((run) => run.timesS.length > 1),
    counted: total(credible, ({ first, end }) => end - first),
    repairs: counter.repairs,
  };
}

interface EdgeRange {
  first: number;
  end: number;
}

function credibleRanges(ranges: EdgeRange[], edgeCount: number): EdgeRange[] {
  return ranges.filter(({ first, end }) => end - first >= Math.min(CONVINCING_EDGES, edgeCount / 2));
}

function runOf({ first, end }: EdgeRange, edges: Debounced, counts: Float64Array, layout: Layout): Run {
  const teethPerTurn = layout.anglesDeg.length;
  const [timesS, anglesDeg] = [new Float64Array(end - first), new Float64Array(end - first)];
  const teeth = new Int32Array(end - first);
  let length = 0;
  for (let edge = first; edge < end; edge++) {
    if (Number.isNaN(counts[edge]) || edges.doubtful[edge]) continue;
    const tooth = toothOf(counts[edge], teethPerTurn);
    if (layout.displaced.has(tooth)) continue;
    timesS[length] = edges.timesS[edge];
    anglesDeg[length] = (360 * (counts[edge] - tooth)) / teethPerTurn + layout.anglesDeg[tooth];
    teeth[length++] = tooth;
  }
  return {
    timesS: timesS.subarray(0, length),
    anglesDeg: anglesDeg.subarray(0, length),
    teeth: teeth.subarray(0, length),
  };
}

function roughRpm(intervalsS: Float64Array, wheel: Wheel): number {
  if (intervalsS.length < ROUGH_SPEED.intervals || evenShare(intervalsS) < ROUGH_SPEED.evenShare) return 0;
  const pitchDeg = wheel.kind === "slotted" ? 360 / wheel.slots : median(listedWidthsDeg(wheel.anglesDeg));
  return (RPM_PER_DEG_PER_S * pitchDeg) / median(intervalsS);
}

function tally(counts: Record<string, number>): string[] {
  return Object.entries(counts).flatMap(([what, count]) => (count > 0 ? [`${what}: ${count}`] : []));
}
