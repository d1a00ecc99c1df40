import { InputError } from "../../models/files/input-error.js";
import { median } from "../../numerics/statistics.js";
import { intervalsOf } from "../analysis/torsion/chatter.js";
import type { EncoderRecord, TorsionWindow } from "../analysis/torsion/motion.js";
import { isLogic, risingEdgesS } from "../analysis/torsion/pickup.js";
import { parseWheel, type Wheel } from "../analysis/torsion/wheel.js";
import { columnIndex, rowTimesS, timeColumn } from "../sources/recordings/columns.js";
import { type Recording, readRecording } from "../sources/recordings/recording.js";

export const DEGREES_PER_UNIT = { deg: 1, rad: 180 / Math.PI, rev: 360 };

export interface EncoderOptions {
  teeth?: string;
  level?: string;
  angle?: string;
  second?: string;
  ratio?: number;
  unit?: keyof typeof DEGREES_PER_UNIT;
  rate?: number;
}

interface EncoderInput {
  window: TorsionWindow;
  /** The step to which the edges' times are rounded, where a logic level was sampled. */
  edgeResolutionS?: number;
}

export function readEncoders(path: string, options: EncoderOptions): EncoderInput {
  if (options.teeth === undefined) return { window: readAngles(path, options) };
  if (options.level === undefined && options.rate !== undefined) {
    throw new InputError("--rate: edge times have no sample rate; drop it, or name a sampled column with --level");
  }
  const wheel = wheelOf(options.teeth);
  const recording = readRecording(path);
  if (options.level === undefined)
    return { window: { first: { kind: "edges", timesS: edgeTimesS(recording), wheel } } };
  const { timesS, levels } = levelSamples(recording, options.level, options.rate);
  const first: EncoderRecord = { kind: "edges", timesS: risingEdgesS(timesS, levels), wheel };
  return { window: { first }, edgeResolutionS: isLogic(levels) ? samplingStepS(timesS, levels) : undefined };
}

function wheelOf(teeth: string): Wheel {
  try {
    return parseWheel(teeth);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`--teeth: ${error.message}`) : error;
  }
}

function readAngles(path: string, { angle, second, ratio, unit, rate }: EncoderOptions): TorsionWindow {
  if (angle === undefined) throw new InputError("give --teeth for a toothed wheel, or --angle for a column of angles");
  if (unit === undefined) throw new InputError("--angle needs --unit; give deg, rad or rev");
  if (ratio !== undefined && second === undefined) throw new InputError("--ratio needs --second; name that column");
  const recording = readRecording(path);
  const timesS = rowTimesS(recording, rate);
  const recordOf = (column: string, flag: string): EncoderRecord => {
    const anglesDeg = signalColumn(recording, column, flag, rate).map((value) => value * DEGREES_PER_UNIT[unit]);
    return { kind: "angles", timesS, anglesDeg };
  };
  return {
    first: recordOf(angle, "--angle"),
    second: second === undefined ? undefined : recordOf(second, "--second"),
    ratio,
  };
}

function signalColumn(recording: Recording, name: string, flag: string, rateHz: number | undefined): Float64Array {
  const column = columnIndex(recording, name, flag);
  const place = `${flag}: column ${name} of ${recording.path}`;
  if (rateHz === undefined && column === timeColumn(recording)?.column) {
    throw new InputError(`${place} is the time; name another column, or give --rate if the file has no time`);
  }
  if (!recording.columns[column].some(Number.isFinite)) throw new InputError(`${place} holds no numbers; name another`);
  return recording.columns[column];
}

function edgeTimesS(recording: Recording): Float64Array {
  const filled = recording.columns.filter((values) => values.some(Number.isFinite));
  if (filled.length !== 1) {
    throw new InputError(
      `${recording.path}: has ${filled.length} columns of numbers, not one of edge times; name the pickup's with --level`,
    );
  }
  const [times] = filled;
  const row = times.findIndex((time, i) => !Number.isFinite(time) || time < times[i - 1]);
  if (row >= 0) {
    const seen = Number.isFinite(times[row]) ? `runs backwards, from ${times[row - 1]} to ${times[row]}` : "is missing";
    throw new InputError(`${recording.placeOfRow(row)}: time ${seen}; give one rising edge time in seconds per line`);
  }
  const unitS = timeColumn(recording)?.unitS ?? 1;
  return times.map((time) => time * unitS);
}

/** Without empty cells, and with the last of the rows that share a time. */
function levelSamples(
  recording: Recording,
  name: string,
  rateHz: number | undefined,
): { timesS: Float64Array; levels: Float64Array } {
  const timesS = rowTimesS(recording, rateHz);
  const levels = signalColumn(recording, name, "--level", rateHz);
  const isUsable = (_: number, row: number): boolean => Number.isFinite(levels[row]) && timesS[row] !== timesS[row + 1];
  return { timesS: timesS.filter(isUsable), levels: levels.filter(isUsable) };
}

/** A file with a row for each change has few rows that repeat the level; a sampled one has mostly such rows. */
function samplingStepS(timesS: Float64Array, levels: Float64Array): number | undefined {
  const stepsS = intervalsOf(timesS);
  const stepS = median(stepsS);
  const sampled = stepsS.filter((step, row) => levels[row] === levels[row + 1] && Math.abs(step / stepS - 1) < 0.1);
  return sampled.length > stepsS.length / 2 ? stepS : undefined;
}
