import { type Command, Option } from "commander";
import { readWheelCalibration, type WheelCalibration } from "../../calibration/wheel-file.js";
import { blaming, InputError } from "../../models/files/input-error.js";
import { median } from "../../numerics/statistics.js";
import { stepsOf } from "../../numerics/steps.js";
import type { TorsionWindow } from "../analysis/torsion/motion.js";
import { isLogic } from "../analysis/torsion/pickup.js";
import { type SensedRecord, type SensedWindow, withEdges } from "../analysis/torsion/sensing.js";
import { checkCalibration } from "../analysis/torsion/spacing.js";
import { parseWheel, type Wheel } from "../analysis/torsion/wheel.js";
import { DEGREES_PER_UNIT } from "../config/shaft-values.js";
import { columnIndex, rowTimesS, timeColumn } from "../sources/recordings/columns.js";
import { readEdgeColumns } from "../sources/recordings/edge-columns.js";
import { type Recording, readRecording } from "../sources/recordings/recording.js";
import { positiveInteger, positiveNumber } from "./options.js";

export interface EncoderOptions {
  teeth?: string;
  level?: string;
  tickHz?: number;
  counterBits?: number;
  calibration?: string;
  index?: string;
  cam?: string;
  angle?: string;
  second?: string;
  secondTeeth?: string;
  secondCalibration?: string;
  ratio?: number;
  unit?: keyof typeof DEGREES_PER_UNIT;
  rate?: number;
}

interface EncoderInput {
  window: TorsionWindow;
  /** The step to which the edges' times are rounded, where a logic level was sampled. */
  edgeResolutionS?: number;
}

/** The options that say how a toothed wheel was recorded. */
export function addEdgeOptions(command: Command): Command {
  const ofTimer = (flags: string, description: string): Option =>
    new Option(flags, description).conflicts(["level", "angle"]);
  return command
    .addOption(
      new Option(
        "--teeth <wheel>",
        "the wheel: 120, 60-2, 36-2-1, or tooth angles in degrees such as 0,90,180,200",
      ).conflicts(["angle", "unit"]),
    )
    .addOption(new Option("--level <column>", "logic level or analogue voltage; rising edges count").conflicts("angle"))
    .option("--rate <hz>", "sample rate, for a table with no time column", positiveNumber)
    .addOption(ofTimer("--tick-hz <hz>", "the edges are timer counts, at this rate").argParser(positiveNumber))
    .addOption(
      ofTimer("--counter-bits <n>", "the width at which that timer wraps, such as 16 or 32").argParser(positiveInteger),
    )
    .addOption(new Option("--index <column>", "a pulse once a turn").conflicts("cam"))
    .option("--cam <column>", "a pulse once in two turns");
}

export function readEncoders(path: string, options: EncoderOptions): EncoderInput {
  refuseContradictions(options);
  const wheels = options.teeth === undefined ? [] : wheelsOf(options.teeth, options);
  const recording = readRecording(path);
  const isSampled = wheels.length === 0 || options.level !== undefined;
  const sensed = isSampled ? sampledWindow(recording, wheels, options) : edgeWindow(recording, wheels, options);
  const { first } = sensed;
  return {
    window: withEdges({ ...sensed, ratio: options.ratio }),
    edgeResolutionS:
      first.kind === "levels" && isLogic(first.levels) ? samplingStepS(first.timesS, first.levels) : undefined,
  };
}

function refuseContradictions(options: EncoderOptions): void {
  const { teeth, level, rate, angle, unit, second } = options;
  const faults: [unknown, string][] = [
    [teeth === undefined && angle === undefined, "give --teeth for a toothed wheel, or --angle for a column of angles"],
    [angle && !unit, "--angle needs --unit; give deg, rad or rev"],
    [teeth && !level && rate, "--rate: edge times have no sample rate; drop it, or name a sampled column with --level"],
    [options.ratio && !second, "--ratio needs --second; name that column"],
    [(options.secondTeeth ?? options.secondCalibration) && !second, "the second wheel needs --second; name its column"],
    [
      (options.calibration ?? options.secondTeeth ?? options.secondCalibration) && angle,
      "--angle has no teeth; drop the wheel's options",
    ],
    [options.counterBits && !options.tickHz, "--counter-bits needs --tick-hz; give the timer's ticks per second"],
  ];
  const fault = faults.find(([applies]) => applies);
  if (fault) throw new InputError(fault[1]);
}

interface Toothed {
  wheel: Wheel;
  calibration?: WheelCalibration;
}

function wheelsOf(teeth: string, { calibration, secondTeeth = teeth, secondCalibration }: EncoderOptions): Toothed[] {
  const toothed = (text: string, path: string | undefined, prefix: string): Toothed => {
    const wheel = blaming(`${prefix}teeth`, () => parseWheel(text));
    if (path === undefined) return { wheel };
    const spacing = readWheelCalibration(path);
    blaming(`${prefix}calibration ${path}`, () => checkCalibration(spacing, wheel));
    return { wheel, calibration: spacing };
  };
  return [toothed(teeth, calibration, "--"), toothed(secondTeeth, secondCalibration, "--second-")];
}

function sampledWindow(recording: Recording, wheels: Toothed[], options: EncoderOptions): SensedWindow {
  const { level, angle = "", second, index, cam, unit = "deg", rate } = options;
  const timesS = rowTimesS(recording, rate);
  const recordOf = (column: string, flag: string, toothed?: Toothed): SensedRecord => {
    const values = signalColumn(recording, column, flag, rate);
    if (toothed) return { kind: "levels", timesS, levels: values, ...toothed };
    return { kind: "angles", timesS, anglesDeg: values.map((value) => value * DEGREES_PER_UNIT[unit]) };
  };
  const pulse = cam ?? index;
  const levels = pulse === undefined ? undefined : signalColumn(recording, pulse, cam ? "--cam" : "--index", rate);
  return {
    first: recordOf(level ?? angle, level ? "--level" : "--angle", wheels[0]),
    second: second === undefined ? undefined : recordOf(second, "--second", wheels[1]),
    pulses: levels && { timesS, levels, everyTurns: cam ? 2 : 1 },
    periodS: [timesS[0], timesS[timesS.length - 1]],
  };
}

function edgeWindow(recording: Recording, wheels: Toothed[], options: EncoderOptions): SensedWindow {
  const { second, index, cam, tickHz, counterBits } = options;
  const columnOf = (name: string | undefined, flag: string): number | undefined =>
    name === undefined ? undefined : columnIndex(recording, name, flag);
  const { firstS, secondS, pulsesS } = readEdgeColumns(recording, {
    second: columnOf(second, "--second"),
    pulses: columnOf(cam, "--cam") ?? columnOf(index, "--index"),
    timer: tickHz === undefined ? undefined : { tickHz, counterBits },
  });
  return {
    first: { kind: "edges", timesS: firstS, ...wheels[0] },
    second: secondS && { kind: "edges", timesS: secondS, ...wheels[1] },
    pulses: pulsesS && { timesS: pulsesS, everyTurns: cam ? 2 : 1 },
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

/** A file with a row for each change has few rows that repeat the level; a sampled one has mostly such rows. */
function samplingStepS(timesS: Float64Array, levels: Float64Array): number | undefined {
  const stepsS = stepsOf(timesS);
  const stepS = median(stepsS);
  const sampled = stepsS.filter((step, row) => levels[row] === levels[row + 1] && Math.abs(step / stepS - 1) < 0.1);
  return sampled.length > stepsS.length / 2 ? stepS : undefined;
}
