import type { SampleBlock } from "../sources/source.js";

/** Consecutive samples, and where they stand in the stream. */
export interface Run {
  /** Samples before the first of these since the agent started, lost ones included. */
  index: number;
  columns: Float64Array[];
  /** Samples lost just before; Infinity where the stream broke and nobody knows for how long. */
  lostBefore: number;
}

/** A repeated message is at most about this old. A counter that goes further back belongs to a new start. */
const REPEAT_HORIZON_S = 10;
const REPEAT_HORIZON_MESSAGES = 20;
/** A counter that leaps further ahead than this says nothing about how much time went by. */
const LONGEST_COUNTED_LOSS_S = 86_400;
/** Stands in for the rate of a source that has none, such as an encoder. */
const NOMINAL_RATE_HZ = 100;
/** On its own, a count is believed only this near the one expected; one further off may be a garbled digit. */
const LARGEST_UNCONFIRMED_STEP = 3;
const MOST_LEAPS_IN_A_ROW = 20;
const COUNTER_BITS = [8, 15, 16, 24, 31, 32];

/** Gives every sample its place in time, by counting. Finds losses, repeats, counter wraps and restarts. */
export class SampleClock {
  private index = 0;
  private lostBefore = 0;
  private leapsInARow = 0;
  private expectedCount: number | undefined;
  /** The count that would confirm a lone sample's leap. */
  private confirmingCount: number | undefined;
  /** The range of the counter, as a wrap has shown it. */
  private shownModulus: number | undefined;

  constructor(
    private readonly rateHz = NOMINAL_RATE_HZ,
    private readonly counterBits?: number,
  ) {}

  get isCounted(): boolean {
    return this.expectedCount !== undefined;
  }

  /** True while the counter is plainly no count of samples, but a time or the number of a message. */
  get isMiscounting(): boolean {
    return this.leapsInARow > MOST_LEAPS_IN_A_ROW;
  }

  /** The connection was lost. A wide counter will tell what was missed; else the stream is broken. */
  interrupt(): void {
    const mayWrapUnseen = (this.modulus ?? Number.POSITIVE_INFINITY) < LONGEST_COUNTED_LOSS_S * this.rateHz;
    if (this.index === 0 || (this.isCounted && !mayWrapUnseen)) return;
    this.expectedCount = undefined;
    this.lostBefore = Number.POSITIVE_INFINITY;
  }

  place({ columns, counts }: SampleBlock): Run[] {
    const runs: Run[] = [];
    const isHole = (row: number): boolean =>
      counts ? Number.isNaN(counts[row]) : columns.every((values) => Number.isNaN(values[row]));
    const follows = (row: number): boolean => (counts ? counts[row] === counts[row - 1] + 1 : !isHole(row));
    let end = 0;
    for (let start = 0; start < columns[0].length; start = end) {
      end = start + 1;
      if (isHole(start)) {
        if (!this.isCounted) this.lose(1);
        continue;
      }
      while (end < columns[0].length && follows(end)) end++;
      const first = start + (counts ? this.followCounter(counts[start], end - start) : 0);
      if (first >= end) continue;
      const { index, lostBefore } = this;
      runs.push({ index, lostBefore, columns: columns.map((values) => values.subarray(first, end)) });
      this.index += end - first;
      this.lostBefore = 0;
    }
    return runs;
  }

  /** Accounts for a run that starts at `count`, and returns how many of its first samples to leave out. */
  private followCounter(count: number, length: number): number {
    const step = this.stepTo(count);
    const isConfirmed = length > 1 || count === this.confirmingCount;
    this.leapsInARow = step === 0 || count === this.confirmingCount ? 0 : this.leapsInARow + 1;
    this.confirmingCount = count + length;
    if (this.isMiscounting) return length;
    if (Math.abs(step) > LARGEST_UNCONFIRMED_STEP && !isConfirmed) return length;

    const horizon = Math.max(REPEAT_HORIZON_S * this.rateHz, REPEAT_HORIZON_MESSAGES * length);
    const isRestart = count <= LARGEST_UNCONFIRMED_STEP || -step > horizon;
    const isRepeat = step < 0 && !isRestart;
    if (isRepeat && length <= -step) return length;
    this.expectedCount = count + length;
    if (isRepeat) return -step;
    if (step >= 0 && step <= LONGEST_COUNTED_LOSS_S * this.rateHz) this.lose(step);
    else this.lostBefore = Number.POSITIVE_INFINITY;
    return 0;
  }

  /** How far `count` is ahead of the one expected, allowing for a wrap. */
  private stepTo(count: number): number {
    const step = count - (this.expectedCount ?? count);
    const stillFits = this.shownModulus !== undefined && count < this.shownModulus;
    if (!stillFits) this.shownModulus = modulusShownBy(count, step);
    const { modulus } = this;
    return modulus ? step - modulus * Math.round(step / modulus) : step;
  }

  private get modulus(): number | undefined {
    return this.counterBits ? 2 ** this.counterBits : this.shownModulus;
  }

  private lose(samples: number): void {
    this.index += samples;
    this.lostBefore += samples;
  }
}

/** A step back by a power of two, from the top of an integer type's range to its bottom, is that type wrapping. */
function modulusShownBy(count: number, step: number): number | undefined {
  const modulus = 2 ** Math.ceil(Math.log2(-step));
  const isAtBottom = count < modulus / 64;
  const isWrap = isAtBottom && modulus + step <= LARGEST_UNCONFIRMED_STEP;
  return isWrap && COUNTER_BITS.includes(Math.log2(modulus)) ? modulus : undefined;
}
