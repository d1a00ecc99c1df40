import { InvalidArgumentError } from "commander";

export function positiveNumber(text: string): number {
  const value = Number(text);
  if (!(value > 0 && Number.isFinite(value))) throw new InvalidArgumentError("Give a number above 0.");
  return value;
}

export function positiveInteger(text: string): number {
  const value = Number(text);
  if (!(value > 0 && Number.isInteger(value))) throw new InvalidArgumentError("Give a whole number above 0.");
  return value;
}

export function portNumber(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError("Give a port from 0 to 65535.");
  return Number(text);
}

/** The closing lines of a command's `--help`. */
export function examples(...commandLines: string[]): string {
  const heading = commandLines.length > 1 ? "Examples" : "Example";
  return `\n${heading}:\n${commandLines.map((line) => `  modewatch ${line}`).join("\n")}`;
}
