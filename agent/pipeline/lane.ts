import { messageOf } from "../../models/files/input-error.js";
import type { AnalysisHealth, Stamp } from "../events.js";
import type { Context } from "./context.js";
import { Notice } from "./notice.js";

export interface Job<Outcome> {
  endS: number;
  bytes: number;
  analyze(): Promise<Outcome>;
}

/** Windows wait for their turn, so that a burst after an outage loses none; past either bound the oldest go. */
const MOST_WAITING_BYTES = 32 * 2 ** 20;
const LONGEST_WAIT_MS = 60_000;
/** A clock that goes back by more than this was set, and stamps follow it. */
const CLOCK_STEP_MS = 10_000;
/** What a waiting window takes besides its samples. */
const JOB_BYTES = 2048;
/** A warning comes and goes from window to window; it is logged again after this long. */
const WARNING_REPEAT_MS = 3_600_000;

/** Analyses one monitor's windows in order, one at a time. If it falls behind, whole hops are skipped and counted. */
export class Lane<Outcome extends { warnings: string[] }> {
  private waiting: (Job<Outcome> & { stamp: Stamp; sinceMs: number })[] = [];
  private working: Promise<void> | undefined;
  private stopped = false;
  private lastStampMs = Number.NEGATIVE_INFINITY;
  private readonly tally: Pick<AnalysisHealth, "windows" | "skippedHops" | "failures" | "problem"> = {
    windows: 0,
    skippedHops: 0,
    failures: 0,
  };
  private readonly skipNotice: Notice;
  private readonly problemNotice: Notice;
  private readonly warningNotices = new Map<string, Notice>();

  /** `conclude` turns an outcome into events, and returns why it is of no use, if so. */
  constructor(
    private readonly context: Context,
    private readonly conclude: (outcome: Outcome, stamp: Stamp) => string | undefined,
    private readonly onFailure?: (problem: string, stamp: Stamp) => void,
  ) {
    this.skipNotice = new Notice(context);
    this.problemNotice = new Notice(context);
  }

  get health(): typeof this.tally {
    return { ...this.tally };
  }

  add(job: Job<Outcome>): void {
    if (this.stopped) return;
    const { assetId, clock } = this.context;
    // InfluxDB merges points of one time, and a burst may end two windows within a millisecond.
    const nowMs = Math.round(clock.stampMs(job.endS));
    const wasSetBack = nowMs < this.lastStampMs - CLOCK_STEP_MS;
    this.lastStampMs = wasSetBack ? nowMs : Math.max(nowMs, this.lastStampMs + 1);
    const stamp = { asset: assetId, time: new Date(this.lastStampMs).toISOString(), elapsedS: roundedS(job.endS) };
    this.waiting.push({ ...job, stamp, sinceMs: clock.monotonicMs() });
    this.skipOverdue();
    this.working ??= this.work();
  }

  /** Resolves once every window so far is analysed. */
  async idle(): Promise<void> {
    await this.working;
  }

  /** Drops the windows that wait, and the result of the one under way. */
  stop(): void {
    this.stopped = true;
    this.waiting = [];
  }

  private skipOverdue(): void {
    const { waiting, tally } = this;
    const nowMs = this.context.clock.monotonicMs();
    let bytes = waiting.reduce((sum, job) => sum + job.bytes + JOB_BYTES, 0);
    while (waiting.length > 1 && (bytes > MOST_WAITING_BYTES || nowMs - waiting[0].sinceMs > LONGEST_WAIT_MS)) {
      bytes -= waiting[0].bytes + JOB_BYTES;
      waiting.shift();
      this.skipNotice.warn({ skippedHops: ++tally.skippedHops }, "analysis is behind and skips hops; lengthen hopS");
    }
  }

  private async work(): Promise<void> {
    const { tally } = this;
    for (let job = this.waiting.shift(); job; job = this.waiting.shift()) {
      const outcome = await job.analyze().catch(messageOf);
      if (this.stopped) break;
      tally.windows++;
      if (typeof outcome === "string") {
        tally.failures++;
        this.onFailure?.(outcome, job.stamp);
      } else this.logWarnings(outcome.warnings);
      tally.problem = typeof outcome === "string" ? outcome : this.conclude(outcome, job.stamp);
      if (tally.problem) this.problemNotice.warn({ elapsedS: job.stamp.elapsedS }, tally.problem);
    }
    this.working = undefined;
  }

  private logWarnings(warnings: string[]): void {
    for (const warning of warnings) {
      // Measured figures differ from window to window; they do not make it another warning.
      const kind = warning.replace(/\b\d[\d.e+-]*(, \d[\d.]*)*/g, "");
      const notice = this.warningNotices.get(kind) ?? new Notice(this.context, WARNING_REPEAT_MS);
      this.warningNotices.set(kind, notice);
      notice.warn({}, warning);
    }
  }
}

export function roundedS(seconds: number): number {
  return Math.round(seconds * 1e6) / 1e6;
}
