/** A narrower timer wraps within a few teeth, so that it cannot be seen to go back. */
export const WIDE_TIMER_BITS = 24;
/** While a narrow timer's range holds this many intervals, no two in a row fill it, even at a wheel's gap. */
const ROOMY_INTERVALS = 5;
const PACE_TOLERANCE = 0.15;

/**
 * Turns the readings of a wrapping timer into seconds since the first edge.
 * Each reading waits for the next, which shows whether a garbled digit has put it out of order.
 */
export class EdgeTimer {
  /** The row, in its `push`, of the latest reading at which the timer began anew. */
  restartRow = -1;
  private readonly modulus: number;
  private last = Number.NaN;
  private lastInterval = Number.POSITIVE_INFINITY;
  private waiting = { reading: Number.NaN, row: -1 };
  private elapsedTicks = 0;
  /** A reading from the start of the latest `push`, and its time. */
  private anchor = { reading: Number.NaN, ticks: 0 };

  constructor(private readonly timer: { tickHz: number; counterBits?: number }) {
    this.modulus = timer.counterBits ? 2 ** timer.counterBits : Number.POSITIVE_INFINITY;
  }

  get elapsedS(): number {
    return this.elapsedTicks / this.timer.tickHz;
  }

  /**
   * The times in unbroken stretches. The first joins on to the call before; each further one follows a restart.
   * `rowTimesS` is given each reading's time, if it proves sound. With `isLast`, the last reading does not wait.
   */
  push(readings: Float64Array, { rowTimesS = new Float64Array(0), isLast = false } = {}): Float64Array[] {
    this.anchor = { reading: this.last, ticks: this.elapsedTicks };
    const stretches: number[][] = [[]];
    const { waiting } = this;
    for (let row = 0; row < readings.length; row++) {
      const reading = readings[row];
      if (Number.isNaN(reading) || reading === waiting.reading || reading === this.last) continue;
      if (this.isBorneOutBy(reading)) this.accept(stretches);
      waiting.reading = reading;
      waiting.row = row;
      if (row < rowTimesS.length)
        rowTimesS[row] = this.elapsedS + (this.ticksBetween(this.last, reading) || 0) / this.timer.tickHz;
    }
    if (isLast && !Number.isNaN(waiting.reading)) this.accept(stretches);
    return stretches.map((timesS) => Float64Array.from(timesS));
  }

  /** The times of another encoder's edges on the same wide timer, from the rows of the latest `push`. */
  alongside(readings: Float64Array): Float64Array {
    const { anchor, timer } = this;
    if (Number.isNaN(anchor.reading)) return new Float64Array(0);
    let { reading: previous, ticks } = anchor;
    return readings.filter(Number.isFinite).map((reading) => {
      const step = this.ticksBetween(previous, reading);
      const timeS = (ticks + step) / timer.tickHz;
      // Going on from a garbled reading half a wrap away would add a whole wrap to all that follow.
      if (Math.abs(step) < this.modulus / 4) [previous, ticks] = [reading, ticks + step];
      return timeS;
    });
  }

  private isBorneOutBy(next: number): boolean {
    const { last, lastInterval, modulus } = this;
    const { reading } = this.waiting;
    if (Number.isNaN(reading) || Number.isNaN(last)) return !Number.isNaN(reading);
    const before = this.ticksBetween(last, reading);
    const after = this.ticksBetween(reading, next);
    const across = this.ticksBetween(last, next);
    // If the next goes on from the last, this one must lie between. If not, the next is the stray, or the timer restarted.
    if (this.isWide) return across > 0 ? before > 0 && after > 0 : before > 0 || after > 0;
    if (before + after < modulus) return true;
    // The two intervals span a wrap: so they may on a slow shaft, but not if two teeth fit in without it.
    const fitsWithout = Math.abs(across / lastInterval - 2) < PACE_TOLERANCE;
    return ROOMY_INTERVALS * lastInterval > modulus && !fitsWithout;
  }

  private accept(stretches: number[][]): void {
    const { reading, row } = this.waiting;
    const interval = this.ticksBetween(this.last, reading);
    if (interval < 0) {
      stretches.push([]);
      this.restartRow = row;
    }
    if (interval > 0) this.elapsedTicks += interval;
    this.lastInterval = interval > 0 ? interval : Number.POSITIVE_INFINITY;
    this.last = reading;
    stretches[stretches.length - 1].push(this.elapsedS);
    if (Number.isNaN(this.anchor.reading)) this.anchor = { reading, ticks: this.elapsedTicks };
  }

  /** Negative where the timer went back. */
  private ticksBetween(from: number, to: number): number {
    const { modulus } = this;
    if (modulus === Number.POSITIVE_INFINITY) return to - from;
    const forward = to - from - modulus * Math.floor((to - from) / modulus);
    return this.isWide && forward > modulus / 2 ? forward - modulus : forward;
  }

  private get isWide(): boolean {
    return this.modulus >= 2 ** WIDE_TIMER_BITS;
  }
}
