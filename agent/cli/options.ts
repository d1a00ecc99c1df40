import { InvalidArgumentError } from "commander";

export function anyNumber(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) throw new InvalidArgumentError("Give a number.");
  return Number(text);
}

/** LO:HI, from 0 up. */
export function rangeOf(text: string, remedy: string): [number, number] {
  const [low, high, ...rest] = text.split(":").map((part) => (part.trim() === "" ? Number.NaN : Number(part)));
  if (rest.length === 0 && low >= 0 && high > low) return [low, high];
  throw new InvalidArgumentError(remedy);
}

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
