import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import type { SerialPort } from "serialport";
import { messageOf } from "../../models/files/input-error.js";
import type { SourceConfig } from "../config/schema.js";
import { LinesDecoder } from "./formats/lines.js";
import type { Source, SourceListener } from "./source.js";

type SerialConfig = Extract<SourceConfig, { type: "serial" }>;

const RETRY_MS = 1000;
const WATCH_MS = 1000;
/** Opening a port resets many boards, which revives a hung one. It is done once this much is overdue. */
const REOPEN_AFTER = { seconds: 60, samples: 3 };
/** Bytes that come later than this after opening are the start of a line. */
const MID_LINE_MS = 250;

const REMEDIES: [RegExp, string][] = [
  [/no such file|file not found/i, "no such port; check the cable and the path"],
  [/permission denied|access denied/i, "not allowed to open it; add the user to the dialout group"],
  [/lock|busy/i, "another program holds the port; close it"],
];

/** Reads a serial port, and opens it anew whenever it is lost. */
export function openSerial(config: SerialConfig, listener: SourceListener): Source {
  const closing = new AbortController();
  const { signal } = closing;
  const keepReading = async (): Promise<void> => {
    while (!signal.aborted) {
      const problem = await readUntilLost(config, listener, signal).catch(explain);
      if (!signal.aborted) listener.onDisconnect(problem);
      await sleep(RETRY_MS, undefined, { signal }).catch(() => {});
    }
  };
  const reading = keepReading();
  return {
    close: () => {
      closing.abort();
      return reading;
    },
  };
}

/** Resolves with the reason why reading ended. */
async function readUntilLost(config: SerialConfig, listener: SourceListener, signal: AbortSignal): Promise<string> {
  const port = await openPort(config);
  const openedMs = performance.now();
  // With no rate, as on a shaft at rest, no silence is too long.
  const longestSilenceS = Math.max(REOPEN_AFTER.seconds, REOPEN_AFTER.samples / (config.rateHz ?? 0));
  let decoder: LinesDecoder | undefined;
  const device = deviceAt(config.path);
  const done = new AbortController();
  let watchdog: NodeJS.Timeout | undefined;
  let silentWatches = 0;
  listener.onConnect();
  const problem = await new Promise<string>((end) => {
    port.on("data", (bytes: Buffer) => {
      silentWatches = 0;
      decoder ??= new LinesDecoder(config.channels, performance.now() - openedMs < MID_LINE_MS);
      listener.onData(decoder.push(bytes));
    });
    port.on("error", (error) => end(explain(error)));
    port.on("close", () => end("the port was disconnected"));
    // The library's `close` does not always come when a device goes.
    watchdog = setInterval(() => {
      if (++silentWatches > 1 && deviceAt(config.path) !== device) end("the port was disconnected");
      if (silentWatches * WATCH_MS > 1000 * longestSilenceS) end("the port is silent; check the device");
    }, WATCH_MS);
    if (signal.aborted) end("closed");
    signal.addEventListener("abort", () => end("closed"), { signal: done.signal });
  });
  done.abort();
  clearInterval(watchdog);
  await new Promise((closed) => port.close(closed));
  return problem;
}

async function openPort({ path, baudRate }: SerialConfig): Promise<SerialPort> {
  // Loaded late, so that an agent with only MQTT sources runs even where the native part does not.
  const { SerialPort } = await import("serialport");
  const port = new SerialPort({ path, baudRate, autoOpen: false });
  await promisify(port.open).call(port);
  return port;
}

/** Tells one device from the next at the same path. */
function deviceAt(path: string): string | undefined {
  try {
    const { ino, rdev, ctimeMs } = statSync(path);
    return `${ino} ${rdev} ${ctimeMs}`;
  } catch {
    return undefined;
  }
}

function explain(error: unknown): string {
  const message = messageOf(error);
  return REMEDIES.find(([symptom]) => symptom.test(message))?.[1] ?? message;
}
