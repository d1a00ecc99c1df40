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

/** An edge further than this from its slot is displaced; one that is nearer shows only the wheel's spacing error. */
const DISPLACED_PITCHES = 0.08;
/** Teeth whose widths differ by less than this share cannot be told apart on a vibrating shaft. */
const ALIKE_SHARE = 0.2;

/** Nothing, if the wheel has gaps and `gaps` do not show them. */
export function layoutOf(wheel: Wheel, gaps: Gap[]): Layout | undefined {
  if (wheel.kind === "listed") return layoutAt(Float64Array.from(wheel.anglesDeg), new Set());
  if (wheel.gaps.length === 0) return slottedLayout(wheel, []);
  const turn = averageTurn(typicalTurns(gaps, toothCount(wheel))).map((gap) => withNamedSize(gap, wheel.gaps));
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
    const scale = (gap.pitches.length + gap.missing) / total(gap.pitches, (pitch) => pitch);
    let seenSlot = Math.round(slots[gap.edge]);
    for (let k = 1; k < gap.pitches.length && gap.edge + k < slots.length; k++) {
      seenSlot += scale * gap.pitches[k - 1];
      const isInside = gapsAreSplit && k > 1 && k <= longIntervals(gap);
      const isDisplaced = isInside || Math.abs(seenSlot - Math.round(seenSlot)) > DISPLACED_PITCHES;
      slots[gap.edge + k] = isDisplaced ? seenSlot : Math.round(seenSlot);
      if (isDisplaced) displaced.add(gap.edge + k);
    }
  }
  const zeroSlot = turn.length > 0 ? turn[0].missing + 2 : 0;
  return layoutAt(
    slots.map((slot) => (360 * (slot - zeroSlot)) / wheel.slots),
    displaced,
  );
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
