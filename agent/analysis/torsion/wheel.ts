import { InputError } from "../../../models/files/input-error.js";

export type Wheel = SlottedWheel | ListedWheel;

/** Evenly spaced slots, some without a tooth. The name fixes how wide each gap is, not where the gaps lie. */
export interface SlottedWheel {
  kind: "slotted";
  name: string;
  slots: number;
  /** Missing teeth in each gap; empty on a plain wheel. */
  gaps: number[];
}

interface ListedWheel {
  kind: "listed";
  name: string;
  /** Ascending, in the order in which the teeth pass, within one turn. */
  anglesDeg: number[];
}

/** Beyond any optical encoder; it keeps a slip of the finger from filling the memory. */
const MAX_SLOTS = 100_000;
const REMEDY = "give a count (120), a count with its gaps (60-2, 36-2-1) or tooth angles in degrees (0,90,180,200)";

/** A list, or a text with commas, is tooth angles in degrees. */
export function parseWheel(teeth: string | number | number[]): Wheel {
  if (Array.isArray(teeth)) return listedWheel(teeth);
  const text = String(teeth).trim();
  if (text.includes(",")) return listedWheel(text.split(",").map((angle) => (angle.trim() ? Number(angle) : NaN)));
  if (!/^[1-9]\d*(-[1-9]\d*)*$/.test(text)) throw new InputError(`"${text}" is not a wheel; ${REMEDY}`);
  const [slots, ...gaps] = text.split("-").map(Number);
  const wheel: SlottedWheel = { kind: "slotted", name: text, slots, gaps };
  if (slots > MAX_SLOTS) throw new InputError(`wheel ${text} has too many teeth; give at most ${MAX_SLOTS}`);
  if (toothCount(wheel) <= 2 * gaps.length) {
    throw new InputError(`wheel ${text} has too few teeth left between its gaps; ${REMEDY}`);
  }
  return wheel;
}

function listedWheel(anglesDeg: number[]): ListedWheel {
  const name = `of ${anglesDeg.length} listed teeth`;
  if (anglesDeg.length === 0 || !anglesDeg.every(Number.isFinite)) {
    throw new InputError(`tooth angles must be numbers; ${REMEDY}`);
  }
  const misplaced = anglesDeg.findIndex(
    (angle, i) => i > 0 && (angle <= anglesDeg[i - 1] || angle >= anglesDeg[0] + 360),
  );
  if (misplaced >= 0) {
    throw new InputError(
      `tooth angle ${anglesDeg[misplaced]} is out of place; list each tooth once, ascending, within one turn of 360°`,
    );
  }
  return { kind: "listed", name, anglesDeg: [...anglesDeg] };
}

export function toothCount(wheel: Wheel): number {
  if (wheel.kind === "listed") return wheel.anglesDeg.length;
  return wheel.gaps.reduce((teeth, missing) => teeth - missing, wheel.slots);
}

/** From each tooth to the next. */
export function listedWidthsDeg(anglesDeg: ArrayLike<number>): Float64Array {
  return Float64Array.from(anglesDeg, (angleDeg, tooth) => (anglesDeg[tooth + 1] ?? anglesDeg[0] + 360) - angleDeg);
}

/** The ratio of the shortest interval between two teeth to the longest. */
export function narrowestToWidest(wheel: Wheel): number {
  if (wheel.kind === "slotted") return 1 / (1 + Math.max(0, ...wheel.gaps));
  const widthsDeg = listedWidthsDeg(wheel.anglesDeg).sort();
  return widthsDeg[0] / widthsDeg[widthsDeg.length - 1];
}

/** The longest interval between two teeth. */
export function widestDeg(wheel: Wheel): number {
  if (wheel.kind === "slotted") return (360 / wheel.slots) * (1 + Math.max(0, ...wheel.gaps));
  return listedWidthsDeg(wheel.anglesDeg).reduce((widest, widthDeg) => Math.max(widest, widthDeg));
}
