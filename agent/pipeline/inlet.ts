import { channelsOfKind } from "../config/channels.js";
import { type SourceConfig, sourceName } from "../config/schema.js";
import type { SourceHealth } from "../events.js";
import type { Decoded, SourceListener } from "../sources/source.js";
import { type Run, SampleClock } from "../stream/sample-clock.js";
import type { Context } from "./context.js";
import { Notice } from "./notice.js";

/** Where runs go, and how often a gap has started a window there again. */
export interface RunSink {
  push(run: Run): void;
  gaps(): number;
}

/** A slow source is not silent until this many of its samples are overdue. */
const OVERDUE_SAMPLES = 3;

/** The pipeline's end of one source: it places samples in time, and keeps the source's health. */
export class Inlet implements SourceListener {
  private readonly tally: Omit<SourceHealth, "gaps">;
  private readonly sampleClock: SampleClock;
  private readonly context: Pick<Context, "clock" | "logger">;
  private readonly garbledNotice: Notice;
  private readonly lossNotice: Notice;
  private readonly gapNotice: Notice;
  /** When it last gave a sign of life, or when the agent started. */
  private aliveMs: number;

  constructor(
    private readonly config: SourceConfig,
    { clock, logger }: Context,
    private readonly sink: RunSink,
  ) {
    const name = sourceName(config);
    this.tally = { name, connected: false, samples: 0, garbled: 0, lostSamples: 0 };
    this.sampleClock = new SampleClock(config.rateHz, channelsOfKind(config.channels, ["counter"])[0]?.counterBits);
    this.context = { clock, logger: logger.child({ source: name }) };
    this.garbledNotice = new Notice(this.context);
    this.lossNotice = new Notice(this.context);
    this.gapNotice = new Notice(this.context);
    this.aliveMs = clock.monotonicMs();
  }

  health(): SourceHealth {
    return { ...this.tally, gaps: this.sink.gaps() };
  }

  /** A source with no rate, such as the encoder of a shaft at rest, may rightly be silent while it is connected. */
  liveness(noDataS: number): "alive" | "silent" | "unknown" {
    const { rateHz } = this.config;
    if (!rateHz && this.tally.connected) return "alive";
    const silenceS = (this.context.clock.monotonicMs() - this.aliveMs) / 1000;
    if (silenceS > Math.max(noDataS, rateHz ? OVERDUE_SAMPLES / rateHz : 0)) return "silent";
    return rateHz && this.tally.samples > 0 ? "alive" : "unknown";
  }

  onConnect(): void {
    Object.assign(this.tally, { connected: true, problem: undefined });
    this.context.logger.info("source connected");
  }

  onDisconnect(problem: string): void {
    const { tally, context } = this;
    if (problem !== tally.problem) context.logger.warn(`${tally.name}: ${problem}; retrying`);
    if (tally.connected && !this.config.rateHz) this.aliveMs = context.clock.monotonicMs();
    Object.assign(tally, { connected: false, problem });
    this.sampleClock.interrupt();
  }

  onData({ block, garbled }: Decoded): void {
    const { tally, sink } = this;
    tally.garbled += garbled.length;
    if (garbled.length > 0) this.garbledNotice.warn({ garbled: tally.garbled }, `garbled input skipped: ${garbled[0]}`);
    const gapsBefore = sink.gaps();
    for (const run of this.sampleClock.place(block)) {
      // What went by before the first sample is not lost: the agent was not listening yet.
      if (tally.samples > 0 && run.lostBefore > 0 && Number.isFinite(run.lostBefore)) {
        tally.lostSamples += run.lostBefore;
        this.lossNotice.warn({ lostSamples: tally.lostSamples }, "samples were lost on the way");
      }
      tally.samples += run.columns[0].length;
      this.aliveMs = this.context.clock.monotonicMs();
      sink.push(run);
    }
    const gaps = sink.gaps();
    if (gaps > gapsBefore) this.gapNotice.warn({ gaps }, "the signal has a gap, so its window starts again");
  }
}
