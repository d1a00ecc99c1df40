import { availableParallelism } from "node:os";
import { Tinypool } from "tinypool";
import type { AssetConfig } from "../config/schema.js";
import type * as Analyses from "./worker.js";

/** The analyses as the pipeline calls them. */
export type Analyzer = {
  [Name in keyof typeof Analyses]: (
    window: Parameters<(typeof Analyses)[Name]>[0],
  ) => Promise<ReturnType<(typeof Analyses)[Name]>>;
};

/** Far beyond any sound solve on a slow board. A worker that takes longer is ended and replaced. */
const DEADLINE_S = 120;

/** Runs analyses off the thread that reads samples. */
export function startWorkers(
  assets: Pick<AssetConfig, "modal" | "torsion">[],
  { script = new URL("./worker.js", import.meta.url), deadlineS = DEADLINE_S } = {},
): Analyzer & { close(): Promise<void> } {
  const analyses = assets.flatMap(({ modal, torsion }) => [modal, torsion]).filter(Boolean).length;
  // At least two, so that a long modal solve does not hold up the short torsion windows.
  const threads = Math.min(analyses, Math.max(2, availableParallelism() - 1));
  const pool = new Tinypool({ filename: script.href, minThreads: threads, maxThreads: threads });
  const run = async <Outcome>(name: keyof Analyzer, window: unknown): Promise<Outcome> => {
    const overdue = new AbortController();
    const deadline = setTimeout(() => overdue.abort(), deadlineS * 1000).unref();
    try {
      return await pool.run(window, { name, signal: overdue.signal });
    } catch (error) {
      throw overdue.signal.aborted ? new Error(`no result within ${deadlineS} s; shorten the window`) : error;
    } finally {
      clearTimeout(deadline);
    }
  };
  return {
    identifyModes: (window) => run("identifyModes", window),
    identifyShaftModes: (window) => run("identifyShaftModes", window),
    analyzeTorsion: (window) => run("analyzeTorsion", window),
    close: () => pool.destroy(),
  };
}
