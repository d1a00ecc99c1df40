import type { Torsion } from "../analysis/torsion/analyze.js";
import type { TorsionWindow } from "../analysis/torsion/motion.js";
import { type ChannelOf, channelsOfKind, ENCODER_KINDS, toAgentUnits } from "../config/channels.js";
import { type AssetConfig, hopOf } from "../config/schema.js";
import type { AnalysisHealth, Stamp } from "../events.js";
import { EdgeTimer } from "../stream/edge-timer.js";
import type { Run } from "../stream/sample-clock.js";
import { type TimedWindow, TimedWindows } from "../stream/timed-windows.js";
import type { Context, Monitor } from "./context.js";
import { Lane } from "./lane.js";

/** Across a longer loss, the whole turns of a wrapping angle or the wraps of a timer are no longer known. */
const MOST_LOST_READINGS = 4;

/** Encoder edges or angles in; `torsion` events out. */
export class TorsionMonitor implements Monitor {
  readonly source: number;
  elapsedS = 0;
  /** Is told each window's mean speed, and how long ago the window's middle was. */
  onSpeed?: (rpm: number, agoS: number) => void;
  private readonly rateHz: number;
  private readonly angles: (ChannelOf<"angle"> & { column: number })[];
  private readonly edge?: ChannelOf<"edge"> & { column: number; timer: EdgeTimer };
  private readonly windows: TimedWindows;
  private readonly lane: Lane<Torsion>;

  constructor(
    private readonly settings: NonNullable<AssetConfig["torsion"]>,
    sources: AssetConfig["sources"],
    private readonly context: Context,
  ) {
    this.source = sources.findIndex(({ channels }) => channelsOfKind(channels, ENCODER_KINDS).length > 0);
    const { channels, rateHz = Number.NaN } = sources[this.source];
    const [edge] = channelsOfKind(channels, ["edge"]);
    this.rateHz = rateHz;
    this.angles = channelsOfKind(channels, ["angle"]);
    this.edge = edge && { ...edge, timer: new EdgeTimer(edge) };
    this.windows = new TimedWindows({ ...settings, hopS: hopOf(settings) }, (window) => this.submit(window));
    this.lane = new Lane(context, (torsion, stamp) => this.conclude(torsion, stamp));
  }

  get gaps(): number {
    return this.windows.gaps;
  }

  push(run: Run): void {
    if (run.lostBefore > MOST_LOST_READINGS) this.windows.restart();
    if (this.edge) this.pushEdges(this.edge.timer.push(run.columns[this.edge.column]));
    else this.pushAngles(run);
  }

  health(): AnalysisHealth {
    const { settings, windows, lane } = this;
    const { windowS } = settings;
    return { kind: "torsion", windowS, hopS: hopOf(settings), filledRatio: windows.filledRatio, ...lane.health };
  }

  idle(): Promise<void> {
    return this.lane.idle();
  }

  stop(): void {
    this.lane.stop();
  }

  private pushEdges(stretches: Float64Array[]): void {
    stretches.forEach((timesS, stretch) => {
      if (stretch > 0) this.windows.restart();
      this.elapsedS = timesS.at(-1) ?? this.elapsedS;
      this.windows.push(timesS);
    });
  }

  private pushAngles({ index, columns }: Run): void {
    const timesS = columns[0].map((_, row) => (index + row) / this.rateHz);
    this.elapsedS = (index + timesS.length) / this.rateHz;
    this.windows.push(
      timesS,
      this.angles.map((angle) => toAgentUnits(angle, columns[angle.column])),
    );
    this.windows.advanceTo(this.elapsedS);
  }

  private submit({ endS, timesS, columns }: TimedWindow): void {
    const [first, second] = columns.map((anglesDeg) => ({ kind: "angles" as const, timesS, anglesDeg }));
    const window: TorsionWindow = this.edge
      ? { first: { kind: "edges", timesS, wheel: this.edge.teeth } }
      : { first, second, ratio: this.settings.ratio };
    const bytes = (1 + columns.length) * timesS.byteLength;
    this.lane.add({ endS, bytes, analyze: () => this.context.analyzer.analyzeTorsion(window) });
  }

  private conclude(torsion: Torsion, stamp: Stamp): undefined {
    const { meanRpm, angleRmsDeg, anglePeakToPeakDeg, orders, twistMeanDeg } = torsion;
    this.onSpeed?.(meanRpm, this.elapsedS - stamp.elapsedS + this.settings.windowS / 2);
    this.context.commit([
      { type: "torsion", ...stamp, meanRpm, angleRmsDeg, anglePeakToPeakDeg, orders, twistMeanDeg },
    ]);
  }
}
