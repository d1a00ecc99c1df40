import type { SourceConfig } from "../config/schema.js";
import { openSource } from "./open.js";

/** Long enough for a board that resets when its port is opened. */
const LISTEN_MS = 4000;

export interface SourceProbe {
  problem?: string;
  /** False where it connected but stayed silent, as an encoder at rest does. */
  hasSamples: boolean;
}

/** Connects once and listens for the first samples. */
export async function probeSource(config: SourceConfig): Promise<SourceProbe> {
  let problem: string | undefined = "no answer; check the address";
  let finish: (probe: SourceProbe) => void = () => {};
  const outcome = new Promise<SourceProbe>((resolve) => {
    finish = resolve;
  });
  const deadline = setTimeout(() => finish({ problem, hasSamples: false }), LISTEN_MS);
  const source = openSource(config, {
    onConnect: () => {
      problem = undefined;
    },
    onDisconnect: (reason) => finish({ problem: reason, hasSamples: false }),
    onData: ({ block, garbled }) => {
      if (block.columns.some((values) => values.some(Number.isFinite))) finish({ hasSamples: true });
      else if (garbled.length > 0) problem = `${garbled[0]}; check the channels, the format and any baud rate`;
    },
  });
  await outcome;
  clearTimeout(deadline);
  await source.close();
  return outcome;
}
