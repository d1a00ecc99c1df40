import { basename } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../models/files/input-error.js";
import { type Identification, identifyModes, type ModalWindow, type Mode } from "../analysis/modal/identify.js";
import { METHODS, type Method } from "../analysis/modal/methods.js";
import { modalReportHtml } from "../outputs/reports/modal-report.js";
import { columnIndex, sampleRateHz, signalColumns } from "../sources/recordings/columns.js";
import { type Recording, readRecording } from "../sources/recordings/recording.js";
import { examples, positiveNumber, rangeOf } from "./options.js";
import { printJson, printLine, printTable, printWarning } from "./print.js";
import { type ProgressBar, progressBar } from "./progress.js";
import { save } from "./save.js";

interface Options {
  rate?: number;
  channels?: string;
  band?: [number, number];
  method: Method;
  speed?: string;
  rpm?: number;
  report?: string;
  json?: boolean;
}

interface Analysis extends Omit<Identification, "unusedChannels"> {
  rateHz: number;
  durationS: number;
  channels: string[];
}

export function define(command: Command): void {
  command
    .description("Find the natural frequencies, damping and mode shapes in one recording.")
    .argument("<file>", "a recording with one column per sensor")
    .option("--rate <hz>", "sample rate (default: from the file's time column)", positiveNumber)
    .option("--channels <list>", "columns by name or number from 1 (default: all but time and counters)")
    .option("--band <lo:hi>", "report only what lies between these frequencies in Hz", frequencyBand)
    .addOption(
      new Option("--method <name>", "how modes are found")
        .choices(Object.keys(METHODS))
        .default("ssi")
        .argParser(methodNamed),
    )
    .option("--speed <column>", "a column with a shaft's speed in rpm, to follow its orders")
    .addOption(
      new Option("--rpm <n>", "a shaft's steady speed, to name its orders")
        .argParser(positiveNumber)
        .conflicts("speed"),
    )
    .option("--report <out.html>", "also write plots and tables as one HTML file")
    .option("--json", "print JSON instead of a table")
    .addHelpText(
      "after",
      examples(
        "analyze bridge.csv --report bridge.html",
        "analyze frame.npy --rate 256 --channels 4,5 --band 0.5:10.5",
      ),
    )
    .action(async (path: string, options: Options) => {
      const bar = progressBar();
      const analysis = await analyze(path, options, bar).finally(bar.stop);
      for (const warning of analysis.warnings) printWarning(warning);
      if (options.json) printJson(analysis);
      else printAnalysis(analysis);
    });
}

function methodNamed(text: string): string {
  const typed = text.toLowerCase();
  const name = ["pp", "peak", "peaks"].includes(typed) ? "peak-picking" : typed;
  if (Object.hasOwn(METHODS, name)) return name;
  throw new InvalidArgumentError(`Give one of ${Object.keys(METHODS).join(", ")}.`);
}

function frequencyBand(text: string): [number, number] {
  return rangeOf(text, "Give two frequencies in Hz, the lower first, as in 0.5:10.");
}

async function analyze(path: string, options: Options, bar: ProgressBar): Promise<Analysis> {
  const window = windowOf(readRecording(path, bar.stage("reading", 0, 0.5)), options);
  const found = identifyModes(window, bar.stage("identifying", 0.5, options.report ? 0.75 : 1));
  if (options.report) {
    bar.stage("plotting", 0.75, 1)(0);
    save(await modalReportHtml(basename(path), window, found), {
      path: options.report,
      flag: "--report",
      source: path,
    });
  }
  const { rateHz, channels, names } = window;
  const { modes, harmonics, warnings } = found;
  return { rateHz, durationS: channels[0].length / rateHz, channels: names, modes, harmonics, warnings };
}

function windowOf(recording: Recording, { channels, rate, band, method, speed, rpm }: Options): ModalWindow {
  const speedColumn = speed === undefined ? undefined : columnIndex(recording, speed, "--speed");
  const columns = signalColumns(recording, channels).filter((column) => column !== speedColumn);
  if (columns.length === 0) throw new InputError("--speed names the only signal; give a vibration channel beside it");
  const rateHz = sampleRateHz(recording, rate);
  if (band && band[0] >= rateHz / 2) {
    throw new InputError(
      `--band must start below ${rounded(rateHz / 2)} Hz, half the sample rate of ${recording.path}`,
    );
  }
  const steadyRpm = rpm === undefined ? undefined : Float64Array.of(rpm);
  return {
    rateHz,
    channels: columns.map((column) => recording.columns[column]),
    names: columns.map((column) => recording.names[column]),
    bandHz: band,
    method,
    shaftRpm: speedColumn === undefined ? steadyRpm : recording.columns[speedColumn],
  };
}

function printAnalysis({ rateHz, durationS, channels, modes, harmonics }: Analysis): void {
  printLine(`${rounded(durationS)} s at ${rounded(rateHz)} Hz, channels ${channels.join(", ")}\n`);
  const head = ["Mode", "Frequency Hz", "± Hz", "Damping %", "± %", ...channels.map((name) => `Shape ${name}`)];
  if (modes.length > 0) printTable(head, modes.map(modeRow));
  else printLine("No modes stand out from the noise.");
  if (harmonics.length === 0) return;
  const tones = harmonics.map(
    ({ frequencyHz, order }) => `${rounded(frequencyHz)} Hz${order ? ` (order ${order})` : ""}`,
  );
  printLine(`\nMachine tones, not modes: ${tones.join(", ")}`);
}

function modeRow(mode: Mode, index: number): string[] {
  return [
    String(index + 1),
    mode.frequencyHz.toFixed(3),
    String(rounded(mode.frequencyStdHz, 2)),
    (100 * mode.dampingRatio).toFixed(2),
    (100 * mode.dampingStd).toFixed(2),
    ...mode.shape.map((value) => value.toFixed(2).replace("-0.00", "0.00")),
  ];
}

function rounded(value: number, digits = 5): number {
  return Number(value.toPrecision(digits));
}
