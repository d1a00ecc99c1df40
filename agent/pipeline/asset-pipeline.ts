import { channelsOfKind, toAgentUnits } from "../config/channels.js";
import type { Asset } from "../config/load.js";
import { type ModalPlan, planModal } from "../config/modal-plan.js";
import { Alerts } from "../detection/alerts.js";
import { ModalJudge, type ModalState } from "../detection/modal-judge.js";
import type { AgentEvent, AssetStatus, Result, Stamp } from "../events.js";
import type { Context, Monitor } from "./context.js";
import { Inlet, type RunSink } from "./inlet.js";
import { roundedS } from "./lane.js";
import { ModalMonitor } from "./modal-monitor.js";
import { TorsionMonitor } from "./torsion-monitor.js";

/** The ends of a pipeline, which are all that tell `run`, `replay` and `demo` apart. */
export interface Ends extends Pick<Context, "analyzer" | "clock" | "logger"> {
  commit(result: Result): void;
  savedState?: unknown;
}

/** A stored format: a change needs a new version, and a way up from this one. */
interface AssetState {
  version: 1;
  alerts: Alerts["raised"];
  modal?: ModalState;
}

const HEALTH_EVERY_MS = 60_000;

/** One asset, from decoded samples to committed events. */
export class AssetPipeline {
  /** In the order of the asset's sources. */
  readonly inlets: Inlet[];
  private readonly context: Context;
  private readonly alerts: Alerts;
  private readonly plan?: ModalPlan;
  private readonly judge?: ModalJudge;
  private readonly modal?: ModalMonitor;
  private readonly monitors: Monitor[] = [];
  private lastHealth = { atMs: Number.NEGATIVE_INFINITY, connections: "" };

  constructor(
    readonly asset: Asset,
    private readonly ends: Ends,
  ) {
    const { analyzer, clock } = ends;
    const saved = ends.savedState as AssetState | undefined;
    const logger = ends.logger.child({ asset: asset.id });
    this.context = { assetId: asset.id, analyzer, clock, logger, commit: (events) => this.commit(events) };
    this.alerts = new Alerts(saved?.alerts);
    this.plan = planModal(asset);
    if (this.plan) {
      this.judge = new ModalJudge(this.plan, saved?.modal);
      this.modal = new ModalMonitor(this.plan, this.context, { judge: this.judge, alerts: this.alerts });
      this.monitors.push(this.modal);
    }
    if (asset.torsion) {
      const torsion = new TorsionMonitor(asset.torsion, asset.sources, this.context);
      const hasTachometer = asset.sources.some(({ channels }) => channels.some(({ kind }) => kind === "speed"));
      if (!hasTachometer) torsion.onSpeed = (rpm, agoS) => this.modal?.addSpeeds(Float64Array.of(rpm), agoS);
      this.monitors.push(torsion);
    }
    this.inlets = asset.sources.map((source, index) => new Inlet(source, this.context, this.sinkOf(index)));
  }

  status(): AssetStatus {
    return {
      id: this.asset.id,
      reference: this.plan?.reference.map(({ id, frequencyHz }) => ({ id, frequencyHz })) ?? [],
      shiftLimitPct: this.asset.alerts.shiftPct,
      sources: this.inlets.map((inlet) => inlet.health()),
      analyses: this.monitors.map((monitor) => monitor.health()),
    };
  }

  /** Call about once a second while live: it raises `no-data`, and reports health when due or changed. */
  watch(): void {
    const { inlets, judge, asset } = this;
    const stamp = this.stampNow();
    const topics = [...inlets, ...(judge ? [judge] : [])].map(({ topic }) => topic);
    const alerts = [
      ...this.alerts.clearAllBut(topics, stamp),
      ...inlets.flatMap((inlet) => this.alerts.apply(inlet.topic, inlet.judgeSilence(asset.alerts.noDataS), stamp)),
    ];
    if (alerts.length > 0) this.commit(alerts);
    const isDue = this.context.clock.monotonicMs() - this.lastHealth.atMs >= HEALTH_EVERY_MS;
    if (isDue || this.connections() !== this.lastHealth.connections) this.reportHealth();
  }

  reportHealth(): void {
    const { sources, analyses } = this.status();
    this.lastHealth = { atMs: this.context.clock.monotonicMs(), connections: this.connections() };
    this.commit([{ type: "health", ...this.stampNow(), sources, analyses }]);
  }

  async idle(): Promise<void> {
    await Promise.all(this.monitors.map((monitor) => monitor.idle()));
  }

  stop(): void {
    for (const monitor of this.monitors) monitor.stop();
  }

  private sinkOf(source: number): RunSink {
    const monitors = this.monitors.filter((monitor) => monitor.source === source);
    const modal = this.modal?.source === source ? this.modal : undefined;
    const { channels } = this.asset.sources[source];
    const thermometers = channelsOfKind(channels, ["temperature"]);
    const tachometer = modal ? undefined : channelsOfKind(channels, ["speed"]).at(0);
    return {
      push: (run) => {
        for (const each of thermometers)
          this.modal?.addTemperatures(each.id, toAgentUnits(each, run.columns[each.column]));
        if (tachometer) this.modal?.addSpeeds(toAgentUnits(tachometer, run.columns[tachometer.column]));
        for (const monitor of monitors) monitor.push(run);
      },
      doubt: (samples) => modal?.doubt(samples),
      isStarved: () => modal?.isStarved ?? false,
      gaps: () => Math.max(0, ...monitors.map((monitor) => monitor.gaps)),
    };
  }

  private commit(events: AgentEvent[]): void {
    const alerts = events.filter((event) => event.type === "alert");
    for (const { id, rule, state, message } of alerts) {
      this.context.logger[state === "raised" ? "warn" : "info"]({ alert: id }, `${rule} ${state}: ${message}`);
    }
    const hasChanged = alerts.length > 0 || events.some(({ type }) => type === "modes");
    const state: AssetState = { version: 1, alerts: this.alerts.raised, modal: this.judge?.state };
    this.ends.commit({ asset: this.asset.id, events, state: hasChanged ? state : undefined });
  }

  private connections(): string {
    return this.inlets.map((inlet) => inlet.health().connected).join();
  }

  private stampNow(): Stamp {
    const elapsedS = roundedS(Math.max(...this.monitors.map((monitor) => monitor.elapsedS)));
    return { asset: this.asset.id, time: new Date(this.context.clock.stampMs(elapsedS)).toISOString(), elapsedS };
  }
}
