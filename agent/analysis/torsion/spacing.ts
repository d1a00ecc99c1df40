import { turnPattern } from "../../../calibration/turn-pattern.js";
import type { WheelCalibration } from "../../../calibration/wheel-file.js";
import { InputError } from "../../../models/files/input-error.js";
import { indexAngleDeg, withinHalfTurn } from "./index-pulse.js";
import type { Layout } from "./layout.js";
import { extent, type Rotation, type Run, total } from "./rotation.js";
import { SpacingMatch } from "./spacing-match.js";
import { stretchesOf } from "./stretches.js";
import { toothOf } from "./tooth-counter.js";
import { partOf, turnsOf, withTeeth } from "./turns.js";
import { MIN_ORDER_TURNS, vibrationOf } from "./vibration.js";
import { toothCount, type Wheel } from "./wheel.js";

interface Setting {
  layout: Layout;
  calibration: WheelCalibration;
  indexS?: Float64Array;
}

/** How many teeth to add to a run's numbers to get the calibration's, or why that is not known. */
type Alignment = number | keyof typeof NOT_APPLIED;

const NOT_APPLIED = {
  misfit: "the teeth are not spaced as it says; if the wheel or the pickup was changed, calibrate again",
  unmatched: "its spacing pattern was not found in the edges; add an index pulse, or calibrate again",
};
/** The fewest turns that cancel the half orders, and more than enough to average the noise. */
const MATCHED_TURNS = { fewest: 4, most: 64 };

/** Gives each edge the angle at which its tooth really is, in every run in which the teeth can be told. */
export function compensated(rotation: Rotation, setting: Setting): Rotation {
  const alignments = rotation.runs.map((run) => alignmentOf(run, setting));
  if (alignments.includes("misfit")) return notApplied(rotation, NOT_APPLIED.misfit);
  const runs = rotation.runs.map((run, i) => {
    const shift = alignments[i];
    return typeof shift === "number" ? withTrueAngles(run, shift, setting) : run;
  });
  const missed = rotation.runs.filter((run, i) => run === runs[i]);
  const result = { ...rotation, runs: runs.filter((run) => run.timesS.length > 1) };
  // A scrap of a run gives no orders, so it spoils none.
  if (!missed.some((run) => turnsIn(run) >= MIN_ORDER_TURNS))
    return { ...result, calibrated: missed.length < runs.length };
  if (missed.length === runs.length) return notApplied(rotation, NOT_APPLIED.unmatched);
  const share = `${Math.round(total(missed, turnsIn))} of ${Math.round(total(runs, turnsIn))} turns`;
  return notApplied(result, `in ${share}, ${NOT_APPLIED.unmatched}`);
}

function notApplied(rotation: Rotation, reason: string): Rotation {
  return { ...rotation, calibrated: false, warnings: [...rotation.warnings, `calibration not applied: ${reason}`] };
}

function turnsIn(run: Run): number {
  return extent(run.anglesDeg) / 360;
}

/** The pattern comes first: it is exact, where a cam's pulse may wander by a tooth. */
function alignmentOf(run: Run, setting: Setting): Alignment {
  const match = matchOf(run, setting);
  const matched = match?.convincingShift();
  if (matched !== undefined) return matched;
  const marked = markedShift(run, setting);
  if (marked === undefined) return "unmatched";
  return match?.contradicts(marked) ? "misfit" : marked;
}

/** From the wheel's gaps or uneven teeth, else from the index. */
function markedShift(run: Run, { layout, calibration, indexS }: Setting): number | undefined {
  const { periodTeeth, anglesDeg } = layout;
  if (periodTeeth === anglesDeg.length) return 0;
  const seenDeg = indexS && indexAngleDeg(run, indexS);
  if (seenDeg === undefined || calibration.indexDeg === undefined) return undefined;
  const periodDeg = (360 * periodTeeth) / anglesDeg.length;
  return toothOf(
    periodTeeth * Math.round(withinHalfTurn(calibration.indexDeg - seenDeg) / periodDeg),
    anglesDeg.length,
  );
}

function matchOf(run: Run, { layout, calibration }: Setting): SpacingMatch | undefined {
  const aheadDeg = seenPattern(run, layout);
  if (!aheadDeg) return undefined;
  const { anglesDeg, periodTeeth, displaced } = layout;
  const placesDeg = anglesDeg.map(
    (_, tooth) => anglesDeg[tooth % periodTeeth] + (360 * (tooth - (tooth % periodTeeth))) / anglesDeg.length,
  );
  const learnedAt = (tooth: number): number => (displaced.has(tooth) ? NaN : (calibration.anglesDeg[tooth] ?? NaN));
  return new SpacingMatch({
    placesDeg,
    periodTeeth,
    seenDeg: placesDeg.map((placeDeg, tooth) => anglesDeg[tooth] - aheadDeg[tooth] - placeDeg),
    learnedDeg: placesDeg.map((placeDeg, tooth) => learnedAt(tooth) - placeDeg),
    uncertaintyDeg: calibration.uncertaintyDeg,
  });
}

/** From the middle of the run's longest stretch, which is clear of its start and stop. */
function seenPattern(run: Run, layout: Layout): Float64Array | undefined {
  const [longest] = stretchesOf(run).sort((a, b) => b.timesS.length - a.timesS.length);
  if (!longest) return undefined;
  const spare = Math.max(0, longest.timesS.length - MATCHED_TURNS.most * layout.anglesDeg.length) >> 1;
  const stretch = partOf(withTeeth(longest, run), spare, longest.timesS.length - spare);
  const turns = turnsOf(stretch, vibrationOf(stretch, 0).angleDeg, layout);
  if (turns.length < MATCHED_TURNS.fewest) return undefined;
  return turnPattern(turns.slice(turns.length % 2), layout.anglesDeg);
}

/** Teeth take the calibration's numbers. Those that it has no angle for are left out. */
function withTrueAngles(run: Run, shift: number, { layout, calibration }: Setting): Run {
  const count = layout.anglesDeg.length;
  const { teeth: ownTeeth = new Int32Array() } = run;
  const [timesS, anglesDeg, teeth] = [run.timesS.slice(), run.anglesDeg.slice(), ownTeeth.slice()];
  let length = 0;
  for (let i = 0; i < ownTeeth.length; i++) {
    const shifted = ownTeeth[i] + shift;
    const trueDeg = calibration.anglesDeg[shifted % count];
    if (trueDeg === null) continue;
    const turn = Math.round((run.anglesDeg[i] - layout.anglesDeg[ownTeeth[i]]) / 360) + Math.floor(shifted / count);
    timesS[length] = run.timesS[i];
    anglesDeg[length] = 360 * turn + trueDeg;
    teeth[length++] = shifted % count;
  }
  return {
    timesS: timesS.subarray(0, length),
    anglesDeg: anglesDeg.subarray(0, length),
    teeth: teeth.subarray(0, length),
  };
}

/** Throws if the calibration was made for another wheel. */
export function checkCalibration(calibration: WheelCalibration, wheel: Wheel): void {
  const { teeth, anglesDeg } = calibration;
  const remedy = "correct the teeth, or calibrate this wheel";
  if (identity(teeth) !== identity(teethOf(wheel))) {
    const made = typeof teeth === "string" ? `wheel ${teeth}` : `another list of ${teeth.length} teeth`;
    throw new InputError(`the calibration is for ${made}, not for wheel ${wheel.name}; ${remedy}`);
  }
  if (anglesDeg.length !== toothCount(wheel)) {
    throw new InputError(
      `the calibration has ${anglesDeg.length} angles, but wheel ${wheel.name} has ${toothCount(wheel)} teeth; ${remedy}`,
    );
  }
}

export function teethOf(wheel: Wheel): WheelCalibration["teeth"] {
  return wheel.kind === "listed" ? wheel.anglesDeg : wheel.name;
}

/** 36-2-1 and 36-1-2 name the same wheel. */
function identity(teeth: WheelCalibration["teeth"]): string {
  if (typeof teeth !== "string") return `[${teeth.join()}]`;
  const [slots, ...gaps] = teeth.split("-");
  return [slots, ...gaps.sort()].join("-");
}
