import { InputError } from "../../../models/files/input-error.js";
import { stepsOf } from "../../../numerics/steps.js";
import type { Recording } from "./table.js";

const TIME_NAME = /^(?:(?:elapsed|relative)[ _]?)?(?:time[ _]?stamp|date[ _]?time|time|t|zeit|temps|elapsed)(.*)$/i;
const SECONDS_PER_UNIT: [RegExp, number][] = [
  [/^(s|secs?|seconds?)$/i, 1],
  [/^(ms|msec|millis|milliseconds?)$/i, 1e-3],
  [/^([uµμ]s|micros|microseconds?)$/i, 1e-6],
  [/^(ns|nanoseconds?)$/i, 1e-9],
];

/** A step in time this many times the mean step is a pause in the recording, not jitter. */
export const GAP_STEPS = 3;
/** Pauses up to this share of a recording change its rate, and so every frequency, too little to matter. */
const NEGLIGIBLE_GAP_SHARE = 5e-4;

/** The column with this header name, or with this number counted from 1. */
export function columnIndex({ path, names }: Recording, nameOrNumber: string, flag: string): number {
  const wanted = nameOrNumber.trim();
  if (/^\d+$/.test(wanted) && Number(wanted) >= 1 && Number(wanted) <= names.length) return Number(wanted) - 1;
  const spellings = [(name: string): string => name, looseName, (name: string): string => looseName(withoutUnit(name))];
  for (const spell of spellings) {
    const matches = names.flatMap((name, column) => (spell(name) === spell(wanted) ? [column] : []));
    if (matches.length === 1) return matches[0];
    if (matches.length > 1) throw new InputError(`${flag}: ${path} has several columns "${wanted}"; use its number`);
  }
  const named = names[0] === "1" ? "" : ` or one of: ${names.join(", ")}`;
  throw new InputError(`${flag}: ${path} has no column "${wanted}"; use a number from 1 to ${names.length}${named}`);
}

/** The columns of a `--channels` list; with no list, all but time, counters and labels. */
export function signalColumns(recording: Recording, list: string | undefined): number[] {
  if (list !== undefined) {
    const chosen = list.split(",").flatMap((item) => columnsOfListItem(recording, item));
    const repeated = chosen.find((column, position) => chosen.indexOf(column) !== position);
    if (repeated !== undefined)
      throw new InputError(`--channels: column ${repeated + 1} is listed twice; list it once`);
    return chosen;
  }
  const time = timeColumn(recording)?.column;
  const signals = recording.columns.flatMap((values, column) =>
    column === time || isCounter(values) || recording.labelColumns?.includes(column) ? [] : [column],
  );
  if (signals.length === 0) throw new InputError(`${recording.path}: holds only time or counters; add a signal column`);
  if (!signals.some((column) => recording.columns[column].some(Number.isFinite))) {
    throw new InputError(
      `${recording.path}: every signal value is missing or not finite; check the sensors and the export`,
    );
  }
  return signals;
}

/** From `--rate`, else the time column, else the file's heading. It is never guessed. */
export function sampleRateHz(recording: Recording, givenHz: number | undefined): number {
  if (givenHz !== undefined) return givenHz;
  const timesS = recordedTimesS(recording);
  if (timesS) return evenRateHz(recording, timesS);
  if (recording.statedRateHz) return recording.statedRateHz;
  throw new InputError(`${recording.path}: the file has no time column with a known unit; give the rate with --rate`);
}

/** Each row's time, from `--rate` or else as recorded, evenly spaced or not. */
export function rowTimesS(recording: Recording, givenRateHz: number | undefined): Float64Array {
  const recorded = givenRateHz === undefined ? recordedTimesS(recording) : undefined;
  if (recorded) return recorded;
  const rateHz = sampleRateHz(recording, givenRateHz);
  return recording.columns[0].map((_, row) => row / rateHz);
}

/** `unitS` is absent where the numbers could as well be milliseconds or a count. */
export function timeColumn({ names, units, columns }: Recording): { column: number; unitS?: number } | undefined {
  const secondsIfFractional = (column: number): number | undefined =>
    columns[column].every(Number.isInteger) ? undefined : 1;
  for (const [column, name] of names.entries()) {
    const suffix = TIME_NAME.exec(name)?.[1];
    if (suffix === undefined || !mostlyRises(columns[column])) continue;
    const unit = (suffix || (units?.[column] ?? "")).replace(/^\W*in\b|[^\p{L}\d]/gu, "");
    const unitS = unit === "" ? secondsIfFractional(column) : SECONDS_PER_UNIT.find(([text]) => text.test(unit))?.[1];
    if (unit === "" || unitS) return { column, unitS };
  }
  const isUnnamedTime = names[0] === "1" && columns.length > 1 && mostlyRises(columns[0]);
  return isUnnamedTime ? { column: 0, unitS: secondsIfFractional(0) } : undefined;
}

function recordedTimesS(recording: Recording): Float64Array | undefined {
  const { column = 0, unitS } = timeColumn(recording) ?? {};
  if (unitS === undefined) return undefined;
  const times = recording.columns[column];
  const row = times.findIndex((time, i) => !Number.isFinite(time) || time < times[i - 1]);
  if (row < 0) return times.map((time) => time * unitS);
  const seen = Number.isFinite(times[row]) ? `runs backwards, from ${times[row - 1]} to ${times[row]}` : "is missing";
  throw new InputError(`${recording.placeOfRow(row)}: time ${seen}; correct the line or split the file there`);
}

function evenRateHz(recording: Recording, timesS: Float64Array): number {
  const stepsS = stepsOf(timesS);
  const spanS = timesS[timesS.length - 1] - timesS[0];
  const gapsS = stepsS.filter((stepS) => stepS > (GAP_STEPS * spanS) / stepsS.length);
  if (gapsS.reduce((sum, gapS) => sum + gapS, 0) > NEGLIGIBLE_GAP_SHARE * spanS) {
    const longestS = gapsS.reduce((longest, gapS) => Math.max(longest, gapS));
    throw new InputError(
      `${recording.placeOfRow(stepsS.indexOf(longestS) + 1)}: time jumps by ${longestS.toPrecision(3)} s; ` +
        "split the file there, or give --rate to treat the rows as evenly spaced",
    );
  }
  return Number((stepsS.length / spanS).toPrecision(9));
}

function columnsOfListItem(recording: Recording, item: string): number[] {
  const range = /^\s*(\d+)-(\d+)\s*$/.exec(item);
  if (!range) return [columnIndex(recording, item, "--channels")];
  const [first, last] = [range[1], range[2]].map((end) => columnIndex(recording, end, "--channels"));
  return Array.from({ length: Math.abs(last - first) + 1 }, (_, step) => first + Math.sign(last - first) * step);
}

function mostlyRises(values: Float64Array): boolean {
  const rises = values.filter((value, row) => value > values[row - 1]).length;
  const falls = values.filter((value, row) => value < values[row - 1]).length;
  return rises > 0 && falls <= Math.max(1, 0.05 * rises) && rises > falls;
}

/** Whole numbers that go up, but for a wrap or a restart now and then. */
function isCounter(values: Float64Array): boolean {
  return values.every(Number.isInteger) && mostlyRises(values);
}

function looseName(name: string): string {
  return name.normalize().toLowerCase().replace(/\s/g, "");
}

function withoutUnit(name: string): string {
  return name.replace(/[([].*/, "");
}
