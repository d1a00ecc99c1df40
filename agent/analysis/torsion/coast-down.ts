import { learnSpacing, type Spacing } from "../../../calibration/tooth-spacing.js";
import type { Turn } from "../../../calibration/turn-pattern.js";
import type { WheelCalibration } from "../../../calibration/wheel-file.js";
import { InputError } from "../../../models/files/input-error.js";
import { standardDeviation } from "../../../numerics/statistics.js";
import { type EdgeRecord, nominalRotation } from "./edges.js";
import { indexAngleDeg } from "./index-pulse.js";
import type { Layout } from "./layout.js";
import { refuseOtherPeriod } from "./miscount.js";
import type { Run } from "./rotation.js";
import { teethOf } from "./spacing.js";
import { stretchesOf } from "./stretches.js";
import { partOf, rpmBetween, type ToothedStretch, turnStarts, turnsOf, withTeeth } from "./turns.js";
import { vibrationOf } from "./vibration.js";
import { toothCount } from "./wheel.js";

/** What a coast-down told of a wheel, and how well. */
export interface WheelReport {
  turns: number;
  highestRpm: number;
  lowestRpm: number;
  errorRmsDeg: number;
  largestErrorDeg: number;
  uncertaintyDeg: number;
  /** Whole orders in which vibration was told from spacing and left out. */
  vibratingOrders: number[];
  indexDeg?: number;
  warnings: string[];
}

/** Fewer turns give too few blocks to tell how well the spacing is known. */
const MIN_TURNS = 16;
/** Below this share of the top speed, torque pulses swing the shaft 25 times as far, and a pickup's signal fades. */
const SLOWEST_SHARE = 0.2;
/** Within this share of the top speed the machine may still be driven. */
const DRIVEN_SHARE = 0.98;
/** A record that ends below this share of its top speed holds a coast-down. */
const COASTED_SHARE = 0.8;
/** A calibration that is this uncertain adds about as much error as it removes, unless both are negligible. */
const UNFIT = { shareOfError: 0.5, negligibleDeg: 0.002 };
/** Far below what any timer resolves. */
const DECIMALS = 6;

/** Learns where the teeth really are. Throws if the record is too short or too rough for that. */
export function learnWheel(record: EdgeRecord): { calibration: WheelCalibration; report: WheelReport } {
  const { wheel } = record;
  if (toothCount(wheel) < 2) throw new InputError("a wheel with one tooth has no spacing to learn; use it as it is");
  const { rotation, layout } = nominalRotation(record);
  if (!layout) throw tooShort(0);
  const runs = runsNumberedAlike(rotation.runs, layout);
  const stretches = coasting(runs.flatMap((run) => stretchesOf(run).map((stretch) => withTeeth(stretch, run))));
  const turns = stretches.map((part) => turnsOf(part, vibrationOf(part, rotation.samplesPerTurn).angleDeg, layout));
  const spacing = learnSpacing(turns, layout.anglesDeg);
  if (spacing.separable && wheel.kind === "slotted" && wheel.gaps.length === 0) refuseOtherPeriod(wheel, stretches[0]);
  const rpms = Float64Array.from(turns.flat(), ({ rpm }) => rpm).sort();
  const indexDeg = record.indexS && indexAngleDeg(runs[0], record.indexS);
  const shared = {
    uncertaintyDeg: rounded(spacing.uncertaintyDeg),
    ...(indexDeg !== undefined && { indexDeg: rounded(indexDeg) }),
  };
  const anglesDeg = Array.from(spacing.errorsDeg, (errorDeg, tooth) =>
    Number.isNaN(errorDeg) ? null : rounded(layout.anglesDeg[tooth] + errorDeg),
  );
  return {
    calibration: { teeth: teethOf(wheel), ...shared, anglesDeg },
    report: {
      turns: rpms.length,
      highestRpm: rpms[rpms.length - 1],
      lowestRpm: rpms[0],
      ...errorSizes(spacing),
      ...shared,
      vibratingOrders: spacing.vibratingOrders,
      warnings: [
        ...rotation.warnings,
        ...doubts(spacing, turns[0], record.indexS !== undefined && indexDeg === undefined),
      ],
    },
  };
}

/** The longest first. Where the teeth look alike, each run numbers them from another. */
function runsNumberedAlike(runs: Run[], { periodTeeth, anglesDeg }: Layout): Run[] {
  const byLength = runs.toSorted((a, b) => b.timesS.length - a.timesS.length);
  return periodTeeth === anglesDeg.length ? byLength : byLength.slice(0, 1);
}

interface TimedTurn {
  stretch: ToothedStretch;
  first: number;
  last: number;
  rpm: number;
}

/** The parts to learn from, the longest first: the coast-down if there is one, else all, but never a crawl. */
function coasting(stretches: ToothedStretch[]): ToothedStretch[] {
  const turns = stretches.toSorted((a, b) => a.timesS[0] - b.timesS[0]).flatMap(timedTurns);
  const topRpm = turns.reduce((top, { rpm }) => Math.max(top, rpm), 0);
  const isFast = ({ rpm }: TimedTurn): boolean => rpm >= SLOWEST_SHARE * topRpm;
  const falling = turns.slice(turns.findLastIndex(({ rpm }) => rpm >= DRIVEN_SHARE * topRpm));
  const hasCoasted = falling.some(({ rpm }) => rpm < COASTED_SHARE * topRpm);
  const coasted = hasCoasted ? rowsOf(falling.filter(isFast)) : [];
  const rows = coasted[0]?.length >= MIN_TURNS ? coasted : rowsOf(turns.filter(isFast));
  const usable = rows.filter((row) => row.length >= MIN_TURNS);
  if (usable.length === 0) throw tooShort(rows[0]?.length ?? 0);
  return usable.map((row) => partOf(row[0].stretch, row[0].first - 1, row[row.length - 1].last + 1));
}

function timedTurns(stretch: ToothedStretch): TimedTurn[] {
  const starts = turnStarts(stretch);
  return starts
    .slice(1)
    .map((last, i) => ({ stretch, first: starts[i], last, rpm: rpmBetween(stretch, starts[i], last) }));
}

/** Turns that follow one another, the longest row first. */
function rowsOf(turns: TimedTurn[]): TimedTurn[][] {
  const rows: TimedTurn[][] = [];
  for (const [i, turn] of turns.entries()) {
    if (turns[i - 1]?.stretch !== turn.stretch || turns[i - 1].last !== turn.first) rows.push([]);
    rows[rows.length - 1].push(turn);
  }
  return rows.sort((a, b) => b.length - a.length);
}

function tooShort(turns: number): InputError {
  return new InputError(
    `calibration needs ${MIN_TURNS} turns in a row with no start, stop or break in the count of teeth, ` +
      `and the record has ${turns}; record a longer coast-down, or check the pickup`,
  );
}

/** Throws if the errors are lost in their own uncertainty. */
function errorSizes({ errorsDeg, uncertaintyDeg }: Spacing): Pick<WheelReport, "errorRmsDeg" | "largestErrorDeg"> {
  const measuredDeg = errorsDeg.filter(Number.isFinite);
  const errorRmsDeg = standardDeviation(measuredDeg);
  if (!(uncertaintyDeg <= Math.max(UNFIT.negligibleDeg, UNFIT.shareOfError * errorRmsDeg))) {
    throw new InputError(
      `the spacing does not repeat from turn to turn: it is ${errorRmsDeg.toFixed(4)}° RMS, ` +
        `but uncertain by ${uncertaintyDeg.toFixed(4)}°; check the teeth, or record a longer and smoother coast-down`,
    );
  }
  return { errorRmsDeg, largestErrorDeg: measuredDeg.reduce((most, deg) => Math.max(most, Math.abs(deg)), 0) };
}

function doubts({ separable, uncertaintyDeg }: Spacing, turns: Turn[], lacksIndex: boolean): string[] {
  return [
    !separable &&
      "the speed hardly changes, so any whole orders of vibration were learned as spacing; use a coast-down",
    separable &&
      turns[turns.length - 1].rpm > turns[0].rpm &&
      "the speed rises, so vibration from the drive may have been learned as spacing; use a coast-down",
    uncertaintyDeg > UNFIT.negligibleDeg &&
      `each tooth is uncertain by ${uncertaintyDeg.toFixed(3)}°; a longer coast-down or a finer timer would help`,
    lacksIndex && "the index does not come at one place on the wheel, so the file does not hold it; check its pickup",
  ].filter((doubt) => doubt !== false);
}

function rounded(angleDeg: number): number {
  return Number(angleDeg.toFixed(DECIMALS));
}
