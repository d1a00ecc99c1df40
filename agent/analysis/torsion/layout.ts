import { mean } from "../../../numerics/statistics.js";
import { areNamedGaps, type Gap, longIntervals, typicalTurns, withNamedSize } from "./gaps.js";
import { total } from "./rotation.js";
import { listedWidthsDeg, type SlottedWheel, toothCount, type Wheel } from "./wheel.js";

/**
 * Where a wheel's edges fall in a turn. On a gapped wheel, tooth 0 is the second last before the widest gap,
 * and 0° is the first slot after it.
 */
export interface Layout {
  anglesDeg: Float64Array;
  /** From each tooth to the next. */
  widthsDeg: Float64Array;
  /** Teeth whose edge the pickup has moved into a gap. They are counted, but tell nothing of the angle. */
  displaced: Set<number>;
  /** The pattern repeats after this many teeth: 1 on a plain wheel. */
  periodTeeth: number;
}

/** An edge further from its slot than this share of its gap's span is displaced; a smaller offset may be vibration. */
const DISPLACED_SHARE = 0.016;
/** A pickup that moves one edge of a gap moves the other too, so that one gets less benefit of the doubt. */
const ALSO_DISPLACED_SHARE = 0.008;
/** Teeth whose widths differ by less than this share cannot be told apart on a vibrating shaft. */
const ALIKE_SHARE = 0.2;

/** Nothing, if the wheel has gaps and `gaps` do not show them. */
export function layoutOf(wheel: Wheel, gaps: Gap[]): Layout | undefined {
  if (wheel.kind === "listed") return layoutAt(Float64Array.from(wheel.anglesDeg), new Set());
  if (wheel.gaps.length === 0) return slottedLayout(wheel, []);
  const named = gaps.map((gap) => withNamedSize(gap, wheel.gaps));
  const turn = averageTurn(typicalTurns(named, toothCount(wheel)));
  return areNamedGaps(turn, wheel.gaps) ? slottedLayout(wheel, turn) : undefined;
}

/** With edges counted from the turn's first. */
function averageTurn(turns: Gap[][]): Gap[] {
  return (turns[0] ?? []).map(({ edge, pitches, missing }, gap) => ({
    edge: edge - turns[0][0].edge,
    pitches: pitches.map((_, interval) => mean(turns.map((turn) => turn[gap].pitches[interval]))),
    missing,
  }));
}

function slottedLayout(wheel: SlottedWheel, turn: Gap[]): Layout {
  const slots = Float64Array.from(
    { length: toothCount(wheel) },
    (_, tooth) => total(turn, (gap) => (gap.edge + longIntervals(gap) < tooth ? gap.missing : 0)) + tooth,
  );
  const displaced = new Set<number>();
  // With more long intervals than gaps, an edge between two of them is no tooth, even if it falls on a slot.
  const gapsAreSplit = total(turn, longIntervals) > wheel.gaps.length;
  for (const gap of turn) {
    const firstSlot = Math.round(slots[gap.edge]);
    for (const [k, { slot, isDisplaced }] of innerEdges(gap, gapsAreSplit).entries()) {
      const tooth = (gap.edge + 1 + k) % slots.length;
      if (tooth > 0) slots[tooth] = firstSlot + (isDisplaced ? slot : Math.round(slot));
      if (isDisplaced) displaced.add(tooth);
    }
  }
  const zeroSlot = turn.length > 0 ? turn[0].missing + 2 : 0;
  return layoutAt(
    slots.map((slot) => (360 * (slot - zeroSlot)) / wheel.slots),
    displaced,
  );
}

/** The edges between a gap's intervals, in slots from its first edge. */
function innerEdges({ pitches, missing }: Gap, isSplit: boolean): { slot: number; isDisplaced: boolean }[] {
  const sumOfFirst = (count: number): number => total(pitches.slice(0, count), (pitch) => pitch);
  const span = pitches.length + missing;
  const scale = span / sumOfFirst(pitches.length);
  const slots = pitches.slice(1).map((_, k) => scale * sumOfFirst(k + 1));
  const offsets = slots.map((slot, k) =>
    isSplit && k > 0 && k < slots.length - 1 ? Infinity : Math.abs(slot - Math.round(slot)) / span,
  );
  const limit = Math.max(...offsets) > DISPLACED_SHARE ? ALSO_DISPLACED_SHARE : DISPLACED_SHARE;
  return slots.map((slot, k) => ({ slot, isDisplaced: offsets[k] > limit }));
}

function layoutAt(anglesDeg: Float64Array, displaced: Set<number>): Layout {
  const teeth = anglesDeg.length;
  const widthsDeg = listedWidthsDeg(anglesDeg);
  const repeatsAfter = (shift: number): boolean =>
    widthsDeg.every((widthDeg, tooth) => Math.abs(widthsDeg[(tooth + shift) % teeth] / widthDeg - 1) < ALIKE_SHARE);
  let periodTeeth = 1;
  while (teeth % periodTeeth !== 0 || !repeatsAfter(periodTeeth)) periodTeeth++;
  return { anglesDeg, widthsDeg, displaced, periodTeeth };
}
