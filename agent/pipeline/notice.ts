import type { Context } from "./context.js";

/** A warning for something that may happen at every sample: it is logged at most once in `repeatMs`. */
export class Notice {
  private lastMs = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly context: Pick<Context, "clock" | "logger">,
    private readonly repeatMs = 60_000,
  ) {}

  warn(fields: object, message: string): void {
    const nowMs = this.context.clock.monotonicMs();
    if (nowMs - this.lastMs < this.repeatMs) return;
    this.lastMs = nowMs;
    this.context.logger.warn(fields, message);
  }
}
