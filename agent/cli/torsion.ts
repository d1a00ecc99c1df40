import { type Command, InvalidArgumentError, Option } from "commander";
import { analyzeTorsionWithSeries, type Torsion, type TorsionSeries } from "../analysis/torsion/analyze.js";
import { RPM_PER_DEG_PER_S } from "../analysis/torsion/rotation.js";
import { examples, positiveNumber } from "./options.js";
import { printJson, printLine, printTable, printWarning } from "./print.js";
import { save } from "./save.js";
import { DEGREES_PER_UNIT, type EncoderOptions, readEncoders } from "./torsion-input.js";

interface TorsionOptions extends EncoderOptions {
  series?: string;
  json?: boolean;
}

/** Edges rounded to a coarser step than this show more rounding than vibration. */
const COARSE_EDGE_DEG = 0.05;

export function define(command: Command): void {
  command
    .description("Measure speed, torsional angle, twist and orders in one recording of an encoder.")
    .argument("<file>", "edge times in seconds, one per line, or a table with levels or angles")
    .addOption(
      new Option(
        "--teeth <wheel>",
        "the wheel: 120, 60-2, 36-2-1, or tooth angles in degrees such as 0,90,180,200",
      ).conflicts(["angle", "second", "ratio", "unit"]),
    )
    .addOption(new Option("--level <column>", "logic level or analogue voltage; rising edges count").conflicts("angle"))
    .option("--angle <column>", "cumulative or wrapping angle")
    .option("--second <column>", "a second angle; twist is first minus ratio times second")
    .option("--ratio <r>", "turns of the first per turn of the second, such as 3 or 47/13 (default: 1)", gearRatio)
    .addOption(new Option("--unit <unit>", "unit of the angles").choices(Object.keys(DEGREES_PER_UNIT)))
    .option("--rate <hz>", "sample rate, for a table with no time column", positiveNumber)
    .option("--series <out.csv>", "write timeS, rpm, angleDeg and, with --second, twistDeg")
    .option("--json", "print the result as JSON")
    .addHelpText(
      "after",
      examples(
        "torsion edges.txt --teeth 60-2",
        "torsion scope.csv --teeth 36-1 --level crank --series angle.csv",
        "torsion bench.csv --angle 2 --second 4 --ratio 3 --unit deg --json",
      ),
    )
    .action(run);
}

/** A fraction is exact, where a rounded decimal would make the twist drift. */
function gearRatio(text: string): number {
  const [numerator, denominator = 1, ...rest] = text.split("/").map(Number);
  const ratio = numerator / denominator;
  if (rest.length === 0 && Number.isFinite(ratio) && ratio !== 0) return ratio;
  throw new InvalidArgumentError("Give a number other than 0, or a fraction such as 47/13.");
}

function run(path: string, options: TorsionOptions): void {
  const { window, edgeResolutionS = 0 } = readEncoders(path, options);
  const { torsion, series } = analyzeTorsionWithSeries(window);
  const resolutionDeg = (edgeResolutionS * torsion.meanRpm) / RPM_PER_DEG_PER_S;
  if (resolutionDeg > COARSE_EDGE_DEG) {
    torsion.warnings.push(
      `the sample rate times each edge only to ${resolutionDeg.toFixed(2)}°, which shows as vibration`,
    );
  }
  if (options.series !== undefined) writeSeries(options.series, series, path);
  for (const warning of torsion.warnings) printWarning(warning);
  if (options.json) printJson(torsion);
  else printTorsion(torsion);
}

function writeSeries(path: string, series: TorsionSeries, recordingPath: string): void {
  const columns: Float64Array[] = Object.values(series);
  const cell = (value: number, column: number): string => (Number.isNaN(value) ? "" : value.toFixed(column ? 6 : 9));
  const rows = Array.from(series.timeS, (_, row) => columns.map((values, i) => cell(values[row], i)).join());
  save(`${[Object.keys(series).join(), ...rows].join("\n")}\n`, { path, flag: "--series", source: recordingPath });
}

function printTorsion({ meanRpm, finalRpm, angleRmsDeg, anglePeakToPeakDeg, twistMeanDeg, orders }: Torsion): void {
  printLine(`Speed            ${meanRpm.toFixed(1)} rpm mean, ${finalRpm.toFixed(1)} rpm in the last turn`);
  printLine(`Torsional angle  ${angleRmsDeg.toFixed(4)}° RMS, ${anglePeakToPeakDeg.toFixed(4)}° peak to peak`);
  if (twistMeanDeg !== undefined) printLine(`Twist            ${twistMeanDeg.toFixed(3)}° mean`);
  if (orders.length === 0) return;
  printLine();
  printTable(
    ["Order", "Hz at mean speed", "Amplitude, ° peak"],
    orders.map(({ order, amplitudeDeg }) => [
      order.toFixed(1),
      ((order * meanRpm) / 60).toFixed(1),
      amplitudeDeg.toFixed(4),
    ]),
  );
}
