import type { Identification } from "../analysis/modal/identify.js";
import { toAgentUnits } from "../config/channels.js";
import type { ModalPlan } from "../config/modal-plan.js";
import type { Alerts } from "../detection/alerts.js";
import type { ModalJudge } from "../detection/modal-judge.js";
import type { AnalysisHealth, ModesEvent, Stamp } from "../events.js";
import type { Run } from "../stream/sample-clock.js";
import { type SampleWindow, SampleWindows } from "../stream/sample-windows.js";
import { SlowChannel } from "../stream/slow-channel.js";
import type { Context, Monitor } from "./context.js";
import { Lane } from "./lane.js";

type Outcome = Identification & Pick<ModesEvent, "temperaturesDegC"> & { rateDoubtPct: number };

/** So many windows' worth of samples with no full window is no passing trouble. */
const STARVED_WINDOWS = 4;

/** Vibration samples in; `modes` events and `frequency-shift` alerts out. */
export class ModalMonitor implements Monitor {
  elapsedS = 0;
  private readonly windows: SampleWindows;
  private readonly lane: Lane<Outcome>;
  private readonly thermometers = new Map<string, SlowChannel>();
  private readonly speed: SlowChannel;
  private samplesSinceWindow = 0;
  /** Doubtful samples by hop, the latest last. */
  private doubts = [0];

  constructor(
    private readonly plan: ModalPlan,
    private readonly context: Context,
    private readonly detection: { judge: ModalJudge; alerts: Alerts },
  ) {
    this.speed = new SlowChannel(plan.windowS);
    this.windows = new SampleWindows(plan, (window) => this.submit(window));
    this.lane = new Lane(context, (outcome, stamp) => this.conclude(outcome, stamp));
  }

  get source(): number {
    return this.plan.source;
  }

  get gaps(): number {
    return this.windows.gaps;
  }

  get isStarved(): boolean {
    const { windowS, hopS, rateHz } = this.plan;
    return this.samplesSinceWindow > STARVED_WINDOWS * Math.max(windowS, hopS) * rateHz;
  }

  doubt(samples: number): void {
    this.doubts[this.doubts.length - 1] += samples;
  }

  push(run: Run): void {
    const { sensors, tachometer, rateHz } = this.plan;
    const taken = tachometer ? [...sensors, tachometer] : sensors;
    this.samplesSinceWindow += run.columns[0].length;
    this.elapsedS = (run.index + run.columns[0].length) / rateHz;
    this.windows.push({ ...run, columns: taken.map((channel) => toAgentUnits(channel, run.columns[channel.column])) });
  }

  /** From any of the asset's sources. The readings count as taken now. */
  addTemperatures(channelId: string, valuesDegC: Float64Array): void {
    const thermometer = this.thermometers.get(channelId) ?? new SlowChannel(this.plan.windowS);
    this.thermometers.set(channelId, thermometer);
    thermometer.add(valuesDegC, this.elapsedS);
  }

  /** From another source or an encoder. The readings count as taken `agoS` before now. */
  addSpeeds(valuesRpm: Float64Array, agoS = 0): void {
    this.speed.add(valuesRpm, this.elapsedS - agoS);
  }

  health(): AnalysisHealth {
    const { windowS, hopS } = this.plan;
    return { kind: "modal", windowS, hopS, filledRatio: this.windows.filledRatio, ...this.lane.health };
  }

  idle(): Promise<void> {
    return this.lane.idle();
  }

  stop(): void {
    this.lane.stop();
  }

  private submit({ rateHz, endS, channels }: SampleWindow): void {
    const { sensors, tachometer, bandHz } = this.plan;
    const window = {
      rateHz,
      channels: channels.slice(0, sensors.length),
      names: sensors.map(({ id }) => id),
      bandHz,
      shaftRpm: tachometer ? channels.at(-1) : this.speed.traceUpTo(endS),
    };
    const readings = [...this.thermometers].map(([id, thermometer]) => [id, thermometer.meanUpTo(endS)]);
    const known = readings.filter(([, degC]) => degC !== undefined);
    const temperaturesDegC = known.length > 0 ? Object.fromEntries(known) : undefined;
    const rateDoubtPct = this.takeRateDoubtPct();
    this.samplesSinceWindow = 0;
    this.lane.add({
      endS,
      bytes: channels.length * channels[0].byteLength,
      analyze: async () => ({ ...(await this.context.analyzer.identifyModes(window)), temperaturesDegC, rateDoubtPct }),
    });
  }

  private takeRateDoubtPct(): number {
    const { windowS, rateHz, overlappingWindows } = this.plan;
    const samples = this.doubts.reduce((sum, count) => sum + count);
    this.doubts = [...this.doubts, 0].slice(-overlappingWindows);
    return (100 * samples) / (windowS * rateHz);
  }

  private conclude(outcome: Outcome, stamp: Stamp): string | undefined {
    const { judge, alerts } = this.detection;
    const { modes, verdict } = judge.judge(outcome, outcome.rateDoubtPct);
    const { harmonics, warnings, temperaturesDegC } = outcome;
    this.context.commit([
      { type: "modes", ...stamp, modes, harmonics, warnings, temperaturesDegC },
      ...alerts.apply(judge.topic, verdict, stamp),
    ]);
    if (modes.length === 0) return "no modes were found; check the sensors, or lengthen modal.windowS";
    if (outcome.rateDoubtPct > this.plan.limits.shiftPct) {
      return "so much input is garbled that small shifts cannot be judged; mend the link, or send a counter";
    }
    const isBlind = this.plan.reference.length > 0 && modes.every(({ expectedHz }) => expectedHz === undefined);
    return isBlind ? "no mode that was found pairs with the model; check the model and each channel's dof" : undefined;
  }
}
