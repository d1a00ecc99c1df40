import type { Turn } from "../../../calibration/turn-pattern.js";
import type { Layout } from "./layout.js";
import { RPM_PER_DEG_PER_S, type Run } from "./rotation.js";
import type { Stretch } from "./stretches.js";

/** Samples of a run from edges, with no start or stop among them. */
export interface ToothedStretch extends Stretch {
  teeth: Int32Array;
}

export function withTeeth(stretch: Stretch, { teeth = new Int32Array() }: Run): ToothedStretch {
  return { ...stretch, teeth: teeth.subarray(stretch.first, stretch.first + stretch.timesS.length) };
}

export function partOf(stretch: ToothedStretch, first: number, end: number): ToothedStretch {
  return {
    first: stretch.first + first,
    timesS: stretch.timesS.subarray(first, end),
    anglesDeg: stretch.anglesDeg.subarray(first, end),
    teeth: stretch.teeth.subarray(first, end),
  };
}

/** The index of the first sample in each turn that the stretch enters. */
export function turnStarts({ teeth }: ToothedStretch): number[] {
  const starts: number[] = [];
  for (let i = 1; i < teeth.length; i++) if (teeth[i] <= teeth[i - 1]) starts.push(i);
  return starts;
}

export function rpmBetween({ timesS, anglesDeg }: Stretch, first: number, last: number): number {
  return (RPM_PER_DEG_PER_S * (anglesDeg[last] - anglesDeg[first])) / (timesS[last] - timesS[first]);
}

/** Sorts the torsional angle at each sample into whole turns, by tooth. */
export function turnsOf(stretch: ToothedStretch, angleDeg: Float64Array, layout: Layout): Turn[] {
  const starts = turnStarts(stretch);
  return starts.slice(1).map((end, turn) => {
    const aheadDeg = new Float64Array(layout.anglesDeg.length).fill(NaN);
    for (let i = starts[turn]; i < end; i++) aheadDeg[stretch.teeth[i]] = angleDeg[i];
    return { rpm: rpmBetween(stretch, starts[turn], end), aheadDeg };
  });
}
