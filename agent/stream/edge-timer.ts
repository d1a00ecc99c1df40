/** An interval this many times the one before is no missing tooth: a pause, or a garbled digit. */
const SUSPICIOUS_GROWTH = 8;
/** A narrower timer wraps within a few teeth, so that every value it gives is as plausible as the next. */
export const WIDE_TIMER_BITS = 24;

/** Turns the readings of a wrapping timer into seconds since the first edge. */
export class EdgeTimer {
  private readonly modulus: number;
  private last = Number.NaN;
  private lastInterval = Number.POSITIVE_INFINITY;
  /** A reading that waits for the next to bear it out. */
  private suspect = Number.NaN;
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
   * `rowTimesS` is given the time of each reading that is taken at once.
   */
  push(readings: Float64Array, rowTimesS = new Float64Array(0)): Float64Array[] {
    this.anchor = { reading: this.last, ticks: this.elapsedTicks };
    const stretches: number[][] = [[]];
    const accept = (reading: number): void => {
      const interval = this.ticksBetween(this.last, reading);
      if (interval < 0) stretches.push([]);
      if (interval > 0) this.elapsedTicks += interval;
      this.lastInterval = interval > 0 ? interval : Number.POSITIVE_INFINITY;
      this.last = reading;
      stretches[stretches.length - 1].push(this.elapsedS);
      if (Number.isNaN(this.anchor.reading)) this.anchor = { reading, ticks: this.elapsedTicks };
    };
    for (let row = 0; row < readings.length; row++) {
      const reading = readings[row];
      if (Number.isNaN(reading) || reading === this.last) continue;
      if (this.bearsOutSuspect(reading)) accept(this.suspect);
      const interval = this.ticksBetween(this.last, reading);
      const isSuspect = this.isWide && (interval < 0 || interval > SUSPICIOUS_GROWTH * this.lastInterval);
      this.suspect = isSuspect ? reading : Number.NaN;
      if (isSuspect) continue;
      accept(reading);
      if (row < rowTimesS.length) rowTimesS[row] = this.elapsedS;
    }
    return stretches.map((timesS) => Float64Array.from(timesS));
  }

  /** The times of another encoder's edges on the same wide timer, from the rows of the latest `push`. */
  alongside(readings: Float64Array): Float64Array {
    let { reading: previous, ticks } = this.anchor;
    if (Number.isNaN(previous)) return new Float64Array(0);
    return readings.filter(Number.isFinite).map((reading) => {
      ticks += this.ticksBetween(previous, reading);
      previous = reading;
      return ticks / this.timer.tickHz;
    });
  }

  /** The next reading follows the suspect more closely than it follows the last good one. */
  private bearsOutSuspect(reading: number): boolean {
    const [fromSuspect, fromLast] = [this.suspect, this.last].map((from) => this.ticksBetween(from, reading));
    return fromSuspect > 0 && (fromLast < 0 || fromSuspect < fromLast);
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
