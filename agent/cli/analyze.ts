import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../../models/files/input-error.js";
import { type Identification, identifyModes, type Mode } from "../analysis/modal/identify.js";
import { sampleRateHz, signalColumns } from "../sources/recordings/columns.js";
import { readRecording } from "../sources/recordings/recording.js";
import { examples, positiveNumber } from "./options.js";
import { printJson, printLine, printTable, printWarning } from "./print.js";

interface Options {
  rate?: number;
  channels?: string;
  band?: [number, number];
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
    .option("--json", "print JSON instead of a table")
    .addHelpText("after", examples("analyze bridge.csv", "analyze frame.npy --rate 256 --channels 4,5 --band 0.5:10.5"))
    .action((path: string, options: Options) => {
      const analysis = analyze(path, options);
      for (const warning of analysis.warnings) printWarning(warning);
      if (options.json) printJson(analysis);
      else printAnalysis(analysis);
    });
}

function frequencyBand(text: string): [number, number] {
  const limits = text.split(":").map((part) => (part.trim() === "" ? Number.NaN : Number(part)));
  const [lowHz, highHz] = limits;
  if (limits.length === 2 && lowHz >= 0 && highHz > lowHz) return [lowHz, highHz];
  throw new InvalidArgumentError("Give two frequencies in Hz, the lower first, as in 0.5:10.");
}

function analyze(path: string, options: Options): Analysis {
  const recording = readRecording(path);
  const columns = signalColumns(recording, options.channels);
  const rateHz = sampleRateHz(recording, options.rate);
  if (options.band && options.band[0] >= rateHz / 2) {
    throw new InputError(`--band must start below ${rounded(rateHz / 2)} Hz, half the sample rate of ${path}`);
  }
  const names = columns.map((column) => recording.names[column]);
  const channels = columns.map((column) => recording.columns[column]);
  const { modes, harmonics, warnings } = identifyModes({ rateHz, channels, names, bandHz: options.band });
  return { rateHz, durationS: channels[0].length / rateHz, channels: names, modes, harmonics, warnings };
}

function printAnalysis({ rateHz, durationS, channels, modes, harmonics }: Analysis): void {
  printLine(`${rounded(durationS)} s at ${rounded(rateHz)} Hz, channels ${channels.join(", ")}\n`);
  const head = ["Mode", "Frequency Hz", "± Hz", "Damping %", "± %", ...channels.map((name) => `Shape ${name}`)];
  if (modes.length > 0) printTable(head, modes.map(modeRow));
  else printLine("No modes stand out from the noise.");
  if (harmonics.length === 0) return;
  printLine(`\nMachine tones, not modes: ${harmonics.map(({ frequencyHz }) => rounded(frequencyHz)).join(", ")} Hz`);
}

function modeRow(mode: Mode, index: number): string[] {
  return [
    String(index + 1),
    mode.frequencyHz.toFixed(3),
    String(rounded(mode.frequencyStdHz, 2)),
    (100 * mode.dampingRatio).toFixed(2),
    (100 * mode.dampingStd).toFixed(2),
    ...mode.shape.map((value) => value.toFixed(2)),
  ];
}

function rounded(value: number, digits = 5): number {
  return Number(value.toPrecision(digits));
}
