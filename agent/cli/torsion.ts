import { basename } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../models/files/input-error.js";
import { analyzeTorsionWithSeries } from "../analysis/torsion/analyze.js";
import type { TorsionWindow } from "../analysis/torsion/motion.js";
import { identifyShaftModes } from "../analysis/torsion/resonance/shaft-modes.js";
import { RPM_PER_DEG_PER_S } from "../analysis/torsion/rotation.js";
import { DEGREES_PER_UNIT, gearRatioOf, isFiringOrder } from "../config/shaft-values.js";
import { BARRED_S } from "../detection/torsion-judge.js";
import { torsionReportHtml } from "../outputs/reports/torsion-report.js";
import { anyNumber, examples, positiveNumber, rangeOf } from "./options.js";
import { printJson, printWarning } from "./print.js";
import { save } from "./save.js";
import { comparedWith, findingsIn } from "./torsion-findings.js";
import { addEdgeOptions, type EncoderOptions, readEncoders } from "./torsion-input.js";
import { findingSentence, printTorsion, seriesCsv, type TorsionResult } from "./torsion-text.js";

interface Options extends EncoderOptions {
  zeroTwist?: number;
  stiffness?: number;
  diameterMm?: number;
  boreMm?: number;
  firingOrder?: number[];
  strokes?: "2" | "4";
  tdc?: number;
  orderLimit?: number;
  twistLimit?: number;
  barred?: [number, number][];
  barredS: number;
  model?: string;
  series?: string;
  velocity?: boolean;
  report?: string;
  json?: boolean;
}

/** Edges rounded to a coarser step than this show more rounding than vibration. */
const COARSE_EDGE_DEG = 0.05;

/** Each option, and the one without which it would do nothing. */
const NEEDS: [keyof Options, keyof Options][] = [
  ["zeroTwist", "second"],
  ["stiffness", "second"],
  ["twistLimit", "second"],
  ["diameterMm", "stiffness"],
  ["boreMm", "diameterMm"],
  ["strokes", "firingOrder"],
  ["tdc", "firingOrder"],
  ["velocity", "series"],
];

export function define(command: Command): void {
  command
    .description(
      "Measure speed, torsional angle, twist, orders and natural frequencies in one recording of an encoder.",
    )
    .argument("<file>", "edge times in seconds, one per line, or a table with levels or angles")
    .optionsGroup("Encoder:");
  addEdgeOptions(command)
    .option("--calibration <wheel.json>", "tooth spacing, from `modewatch calibrate encoder`")
    .option("--angle <column>", "cumulative or wrapping angle")
    .addOption(new Option("--unit <unit>", "unit of the angles").choices(Object.keys(DEGREES_PER_UNIT)))
    .optionsGroup("Twist:")
    .option("--second <column>", "a second encoder of the same kind; twist is first minus ratio times second")
    .option("--second-teeth <wheel>", "its wheel (default: as --teeth)")
    .option("--second-calibration <wheel.json>", "its tooth spacing")
    .option("--ratio <r>", "turns of the first per turn of the second, such as 3 or 47/13 (default: 1)", gearRatio)
    .option("--zero-twist <deg>", "what the twist reads with no torque", anyNumber)
    .option("--stiffness <Nm/rad>", "between the encoders, seen from the first; gives torque", positiveNumber)
    .option("--diameter-mm <mm>", "of the shaft; gives shear stress", positiveNumber)
    .option("--bore-mm <mm>", "of a hollow shaft", positiveNumber)
    .optionsGroup("Judging:")
    .option("--model <file>", "compare natural frequencies with this model's")
    .option("--firing-order <list>", "look for misfire in an engine that fires as in 1,3,4,2", firingOrder)
    .addOption(new Option("--strokes <n>", "of that engine (default: 4)").choices(["2", "4"]))
    .option(
      "--tdc <deg>",
      "from the pulse to the first cylinder's firing top dead centre; names the cylinder",
      anyNumber,
    )
    .option("--order-limit <deg>", "alert on any order above this amplitude", positiveNumber)
    .option("--twist-limit <deg>", "alert on a peak twist above this", positiveNumber)
    .option("--barred <lo:hi>", "alert on dwelling between these speeds in rpm; may be repeated", addBarredRange)
    .option("--barred-s <s>", "how long is dwelling", positiveNumber, BARRED_S)
    .optionsGroup("Output:")
    .option("--series <out.csv>", "write timeS, rpm, angleDeg and, where known, twistDeg and torqueNm")
    .option("--velocity", "add velocityDegS to the series")
    .option("--report <out.html>", "also write plots and tables as one HTML file")
    .option("--json", "print the result as JSON")
    .addHelpText(
      "after",
      examples(
        "torsion edges.txt --teeth 60-2 --calibration wheel.json --report run-up.html",
        "torsion scope.csv --teeth 36-1 --level crank --cam cam --firing-order 1,3,4,2 --tdc 114",
        "torsion bench.csv --angle 2 --second 4 --ratio 3 --unit deg --stiffness 35.3 --json",
      ),
    )
    .action(run);
}

function gearRatio(text: string): number {
  const ratio = gearRatioOf(text);
  if (Number.isNaN(ratio)) throw new InvalidArgumentError("Give a number other than 0, or a fraction such as 47/13.");
  return ratio;
}

function firingOrder(text: string): number[] {
  const cylinders = text.split(/[,-]/).map(Number);
  if (!isFiringOrder(cylinders)) throw new InvalidArgumentError("List each cylinder from 1 up once, as in 1,3,4,2.");
  return cylinders;
}

function addBarredRange(text: string, earlier: [number, number][] = []): [number, number][] {
  return [...earlier, rangeOf(text, "Give two speeds in rpm, the lower first, as in 1100:1300.")];
}

async function run(path: string, options: Options): Promise<void> {
  const settings = shaftSettings(options);
  const { window: encoders, edgeResolutionS = 0 } = readEncoders(path, options);
  const window = { ...encoders, ...settings };
  const { torsion, series } = analyzeTorsionWithSeries(window);
  const resolutionDeg = (edgeResolutionS * torsion.meanRpm) / RPM_PER_DEG_PER_S;
  if (resolutionDeg > COARSE_EDGE_DEG) {
    torsion.warnings.push(
      `the sample rate times each edge only to ${resolutionDeg.toFixed(2)}°, which shows as vibration`,
    );
  }
  const { modes: measured, warnings: whyNone } = identifyShaftModes(window);
  if (options.model !== undefined) torsion.warnings.push(...whyNone);
  const modes = options.model === undefined ? measured : comparedWith(options.model, measured);
  const { orderLimit: orderDeg, twistLimit: twistDeg, barred: barredRpm, barredS } = options;
  const alerts = findingsIn(window, { orderDeg, twistDeg, barredRpm, barredS, judgesFiring: Boolean(settings.engine) });

  if (options.series !== undefined) {
    const csv = seriesCsv({ ...series, velocityDegS: options.velocity ? series.velocityDegS : undefined });
    save(csv, { path: options.series, flag: "--series", source: path });
  }
  if (options.report !== undefined) {
    const findings = alerts.map(findingSentence);
    const html = await torsionReportHtml(basename(path), { window, torsion, series, modes, findings });
    save(html, { path: options.report, flag: "--report", source: path });
  }
  const result: TorsionResult = { ...torsion, modes, alerts };
  for (const warning of result.warnings) printWarning(warning);
  if (options.json) printJson(result);
  else printTorsion(result);
}

function shaftSettings(options: Options): Pick<TorsionWindow, "span" | "engine"> {
  const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  const idle = NEEDS.find(([key, needed]) => options[key] !== undefined && options[needed] === undefined);
  if (idle) throw new InputError(`${flagOf(idle[0])} needs ${flagOf(idle[1])}; give that too`);
  const { zeroTwist, stiffness, diameterMm, boreMm, firingOrder: cylinders, strokes, tdc } = options;
  if (boreMm && diameterMm && boreMm >= diameterMm) throw new InputError("--bore-mm must be less than --diameter-mm");
  return {
    span: { zeroTwistDeg: zeroTwist, stiffnessNmPerRad: stiffness, diameterMm, boreMm },
    engine: cylinders && { firingOrder: cylinders, strokes: strokes === "2" ? 2 : 4, tdcDeg: tdc },
  };
}
