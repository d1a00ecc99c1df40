import { InputError } from "../../../models/files/input-error.js";
import { EdgeTimer, WIDE_TIMER_BITS } from "../../stream/edge-timer.js";
import { PulseFlags } from "../../stream/pulse-flags.js";
import { withoutStrays } from "../../stream/time-log.js";
import { timeColumn } from "./columns.js";
import type { Recording } from "./table.js";

interface EdgeLayout {
  /** The columns of a second encoder's edges and of pulse flags. */
  second?: number;
  pulses?: number;
  /** Absent where the edges are times. */
  timer?: { tickHz: number; counterBits?: number };
}

interface Columns {
  first: number;
  second?: number;
}

interface EdgeTimes {
  /** Of the first encoder, by row. */
  rowTimesS: Float64Array;
  firstS: Float64Array;
  secondS?: Float64Array;
}

/** The times in a table with one edge a row. The first encoder's are in the one column that has no other use. */
export function readEdgeColumns(
  recording: Recording,
  { second, pulses, timer }: EdgeLayout,
): { firstS: Float64Array; secondS?: Float64Array; pulsesS?: Float64Array } {
  const first = edgeColumn(recording, [second, pulses]);
  const columns = { first, second };
  const { rowTimesS, firstS, secondS } = timer ? fromTicks(recording, columns, timer) : fromTimes(recording, columns);
  const pulsesS = pulses === undefined ? undefined : new PulseFlags().timesS(recording.columns[pulses], rowTimesS);
  return { firstS, secondS, pulsesS: pulsesS && inOrder(pulsesS) };
}

function inOrder(timesS: Float64Array): Float64Array {
  return Float64Array.from(withoutStrays([...timesS]));
}

function edgeColumn({ path, columns }: Recording, taken: (number | undefined)[]): number {
  const filled = [...columns.keys()].filter(
    (column) => !taken.includes(column) && columns[column].some(Number.isFinite),
  );
  // A count of the edges may stand before them.
  const [column, ...others] = filled.length === 2 && countsRows(columns[filled[0]]) ? filled.slice(1) : filled;
  if (column !== undefined && others.length === 0) return column;
  throw new InputError(
    `${path}: has ${filled.length} columns of numbers, not one of edge times; name the pickup's with --level`,
  );
}

function countsRows(values: Float64Array): boolean {
  return values.filter((value, row) => value === values[row - 1] + 1).length > 0.9 * values.length;
}

function fromTimes(recording: Recording, { first, second }: Columns): EdgeTimes {
  const time = timeColumn(recording);
  const unitS = time?.column === first ? time.unitS : undefined;
  const values = recording.columns[first].filter(Number.isFinite);
  if (unitS === undefined && values.length > 2 && values.every(Number.isInteger)) {
    throw new InputError(`${recording.path}: holds whole numbers, not seconds; give the timer's rate with --tick-hz`);
  }
  const secondsIn = (column: number): Float64Array => {
    refuseBackwards(recording, column, "give one rising edge time in seconds per line");
    return recording.columns[column].map((value) => value * (unitS ?? 1));
  };
  const rowTimesS = secondsIn(first);
  const missing = second === undefined ? rowTimesS.findIndex((timeS) => !Number.isFinite(timeS)) : -1;
  if (missing >= 0) throw new InputError(`${recording.placeOfRow(missing)}: time is missing; give one edge per line`);
  const secondS = second === undefined ? undefined : secondsIn(second).filter(Number.isFinite);
  return { rowTimesS, firstS: rowTimesS.filter(Number.isFinite), secondS };
}

function fromTicks(
  recording: Recording,
  { first, second }: Columns,
  timer: NonNullable<EdgeLayout["timer"]>,
): EdgeTimes {
  const { counterBits = Number.POSITIVE_INFINITY } = timer;
  const readings = recording.columns[first];
  if (timer.counterBits === undefined)
    refuseBackwards(recording, first, "if the timer wraps, give its width with --counter-bits");
  const tooWide = readings.findIndex((reading) => Math.abs(reading) >= 2 ** counterBits);
  if (tooWide >= 0) {
    throw new InputError(
      `${recording.placeOfRow(tooWide)}: ${readings[tooWide]} does not fit ${counterBits} bits; correct --counter-bits`,
    );
  }
  if (second !== undefined && counterBits < WIDE_TIMER_BITS) {
    throw new InputError(`--second: twist needs a timer of at least ${WIDE_TIMER_BITS} bits; record with a wider one`);
  }
  const clock = new EdgeTimer(timer);
  const rowTimesS = readings.map(() => Number.NaN);
  const [firstS, afterRestart] = clock.push(readings, { rowTimesS, isLast: true });
  if (afterRestart) {
    const row = clock.restartRow;
    const before = readings.subarray(0, row).findLast(Number.isFinite) ?? Number.NaN;
    throw backwards(
      recording.placeOfRow(row),
      [before, readings[row]],
      "correct --counter-bits, or split the file there",
    );
  }
  return {
    rowTimesS,
    firstS,
    secondS: second === undefined ? undefined : inOrder(clock.alongside(recording.columns[second])),
  };
}

function refuseBackwards(recording: Recording, column: number, remedy: string): void {
  let latest = Number.NEGATIVE_INFINITY;
  recording.columns[column].forEach((value, row) => {
    if (value < latest) throw backwards(recording.placeOfRow(row), [latest, value], remedy);
    if (Number.isFinite(value)) latest = value;
  });
}

function backwards(place: string, [from, to]: number[], remedy: string): InputError {
  return new InputError(`${place}: time runs backwards, from ${from} to ${to}; ${remedy}`);
}
