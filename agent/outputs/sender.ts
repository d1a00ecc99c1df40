import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { messageOf } from "../../models/files/input-error.js";
import { BusyError, type Destination } from "./destination.js";
import type { Outbox } from "./store/outbox.js";
import { Wakeup } from "./wakeup.js";
import type { OutputStatus } from "./web/api.js";

const FIRST_PAUSE_MS = 250;
/** An alert leaves at most this long after its server is back. */
const LONGEST_PAUSE_MS = 5000;
/** A wrong Retry-After must not silence an output for hours. */
const LONGEST_ASKED_PAUSE_MS = 300_000;
const LAST_TRY_MS = 1500;
const POLL_MS = 20;

/** Carries one outbox to one destination, in order and at least once. */
export class Sender {
  private readonly work = new Wakeup();
  private readonly pause = new Wakeup();
  private readonly logger: Logger;
  private readonly running: Promise<void>;
  private phase: "running" | "last-try" | "closed" = "running";
  private problem?: string;
  private failures = 0;
  private reached = false;

  constructor(
    private readonly destination: Destination,
    private readonly outbox: Outbox,
    logger: Logger,
  ) {
    this.logger = logger.child({ output: destination.name });
    destination.onLost = () => this.wake();
    this.running = this.run();
  }

  wake(): void {
    this.work.ring();
  }

  status(): OutputStatus {
    const { name, target } = this.destination;
    return { name, target, connected: this.reached, problem: this.problem, ...this.outbox.counts() };
  }

  async drain(withinMs: number): Promise<boolean> {
    const deadline = performance.now() + withinMs;
    while (this.phase === "running" && this.outbox.next(1).length > 0) {
      if (performance.now() >= deadline) return false;
      await sleep(POLL_MS);
    }
    return this.phase === "running";
  }

  async close(): Promise<void> {
    this.phase = "last-try";
    this.work.ring();
    this.pause.ring();
    const ended = new Wakeup();
    void this.running.then(() => ended.ring());
    await ended.sleep(LAST_TRY_MS);
    this.phase = "closed";
    await this.destination.close();
    await this.running;
    const { waiting } = this.outbox.counts();
    if (waiting > 0)
      this.logger.warn({ waiting }, `${waiting} events for ${this.label} stay in the store, undelivered`);
  }

  private get label(): string {
    return `${this.destination.name} at ${this.destination.target}`;
  }

  private async run(): Promise<void> {
    while (this.phase !== "closed") {
      try {
        if (await this.deliverBatch()) continue;
        if (this.phase === "running") await this.work.sleep();
        else if (this.outbox.next(1).length === 0) return;
      } catch (error) {
        if (this.phase !== "running") return;
        this.noteFailure(messageOf(error));
        await this.pause.sleep(this.pauseMs(error));
        if (this.phase !== "running" && error instanceof BusyError) return;
      }
    }
  }

  /** Whether there was anything to deliver. */
  private async deliverBatch(): Promise<boolean> {
    const batch = this.outbox.next(this.destination.batchEvents);
    const refusals = await this.destination.send(batch.map(({ event }) => event));
    const refused = refusals.reduce((sum, { points }) => sum + points, 0);
    if (refused > 0) {
      this.logger.error(
        { refused },
        `${this.label} refused ${refused} points, which are skipped: ${refusals[0].reason}`,
      );
    }
    if (batch.length > 0) this.outbox.markDelivered(batch[batch.length - 1].seq, refused);
    this.noteSuccess();
    return batch.length > 0;
  }

  private noteSuccess(): void {
    if (!this.reached) this.logger.info(`${this.label} ${this.failures > 0 ? "works again" : "is connected"}`);
    this.reached = true;
    this.problem = undefined;
    this.failures = 0;
  }

  private noteFailure(problem: string): void {
    if (this.failures === 0) this.logger.warn(`${this.label}: ${problem}; events are kept and will be retried`);
    this.reached = false;
    this.problem = problem;
    this.failures++;
  }

  private pauseMs(error: unknown): number {
    // The random share keeps a fleet from returning to its server in step.
    const ownMs = Math.min(FIRST_PAUSE_MS * 2 ** (this.failures - 1), LONGEST_PAUSE_MS) * (1 - Math.random() / 4);
    return error instanceof BusyError ? Math.max(ownMs, Math.min(error.retryAfterMs, LONGEST_ASKED_PAUSE_MS)) : ownMs;
  }
}
