import { Decimator } from "../../numerics/decimator.js";
import { HoleFiller } from "./hole-filler.js";
import type { Run } from "./sample-clock.js";

export interface WindowPlan {
  /** Of the input. */
  rateHz: number;
  decimation: number;
  windowS: number;
  hopS: number;
}

export interface SampleWindow {
  rateHz: number;
  /** Seconds of signal up to the window's end. */
  endS: number;
  channels: Float64Array[];
}

/** A hole longer than this share of the window, or holes adding up to the second, start the window again. */
const LONGEST_HOLE_SHARE = 0.02;
const MOST_FILLED_SHARE = 0.2;

/** One channel's way from the input rate into the latest window. */
class Track {
  readonly filler = new HoleFiller();
  private readonly decimator: Decimator;
  private readonly ring: Float64Array;
  private written = 0;

  constructor(decimation: number, length: number) {
    this.decimator = new Decimator(decimation);
    this.ring = new Float64Array(length);
  }

  push(samples: Float64Array): void {
    for (const value of this.decimator.push(samples)) this.ring[this.written++ % this.ring.length] = value;
  }

  latest(): Float64Array {
    const { ring, written } = this;
    if (written <= ring.length) return ring.slice(0, written);
    const oldest = written % ring.length;
    const copy = new Float64Array(ring.length);
    copy.set(ring.subarray(oldest));
    copy.set(ring.subarray(0, oldest), ring.length - oldest);
    return copy;
  }
}

/** Cuts evenly sampled channels into decimated, overlapping windows. No window spans a gap. */
export class SampleWindows {
  /** How often a gap has started the window again. */
  gaps = 0;
  private readonly windowSamples: number;
  private readonly hopSamples: number;
  private tracks: Track[] = [];
  private taken = 0;
  private untilNextWindow = 0;
  private fillBudget = 0;

  constructor(
    private readonly plan: WindowPlan,
    private readonly onWindow: (window: SampleWindow) => void,
  ) {
    this.windowSamples = Math.round(plan.windowS * plan.rateHz);
    this.hopSamples = Math.max(1, Math.round(plan.hopS * plan.rateHz));
  }

  get filledRatio(): number {
    return Math.min(1, this.taken / this.windowSamples);
  }

  push({ index, columns, lostBefore }: Run): void {
    if (this.tracks.length === 0) this.restart(columns.length);
    const canFill = lostBefore <= Math.min(this.fillBudget, LONGEST_HOLE_SHARE * this.windowSamples);
    if (!canFill && this.taken > 0) {
      this.gaps++;
      this.restart(columns.length);
    }
    const filledIn = canFill ? lostBefore : 0;
    const filled = this.tracks.map((track, channel) => track.filler.fill(columns[channel], filledIn));
    const earned = MOST_FILLED_SHARE * filled[0].length;
    this.fillBudget = Math.min(this.fillBudget - filledIn + earned, this.fullBudget);
    this.take(filled, index - filledIn);
  }

  private take(columns: Float64Array[], index: number): void {
    const { rateHz, decimation } = this.plan;
    for (let start = 0; start < columns[0].length; ) {
      const end = Math.min(columns[0].length, start + this.untilNextWindow);
      for (const [channel, track] of this.tracks.entries()) track.push(columns[channel].subarray(start, end));
      this.taken += end - start;
      this.untilNextWindow -= end - start;
      start = end;
      if (this.untilNextWindow > 0) continue;
      this.untilNextWindow = this.hopSamples;
      const channels = this.tracks.map((track) => track.latest());
      this.onWindow({ rateHz: rateHz / decimation, endS: (index + end) / rateHz, channels });
    }
  }

  /** Small, so that a stream that loses more than its share runs out well within one window. */
  private get fullBudget(): number {
    return 2 * LONGEST_HOLE_SHARE * this.windowSamples;
  }

  private restart(channels: number): void {
    const { decimation } = this.plan;
    this.tracks = Array.from(
      { length: channels },
      () => new Track(decimation, Math.ceil(this.windowSamples / decimation)),
    );
    this.taken = 0;
    this.untilNextWindow = this.windowSamples;
    this.fillBudget = this.fullBudget;
  }
}
