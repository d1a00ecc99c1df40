import { Option } from "commander";
import { destination, type Level, type Logger, pino } from "pino";

export function logLevelOption(level: Level): Option {
  return new Option("--log-level <level>", "least important log entry to show")
    .choices(["debug", "info", "warn", "error", "silent"])
    .default(level);
}

/** Logs go to stderr: as JSON lines for a service manager or a file, as plain text for a person. */
export async function openLog(level: string, forPerson = process.stderr.isTTY): Promise<Logger> {
  const options = { level, base: undefined, timestamp: pino.stdTimeFunctions.isoTime };
  if (!forPerson) return pino(options, destination({ dest: process.stderr.fd, sync: true }));
  const { default: pretty } = await import("pino-pretty");
  const colorize = Boolean(process.stderr.isTTY);
  return pino(
    options,
    pretty({ destination: process.stderr.fd, sync: true, singleLine: true, colorize, translateTime: "SYS:HH:MM:ss" }),
  );
}
