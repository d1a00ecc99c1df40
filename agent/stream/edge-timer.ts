/** An interval this many times the one before is no missing tooth: a pause, or a garbled digit. */
const SUSPICIOUS_GROWTH = 8;
/** A narrower timer wraps within a few teeth, so that every value it gives is as plausible as the next. */
const WIDE_TIMER_BITS = 24;

/** Turns the readings of a wrapping timer into seconds since the first edge. */
export class EdgeTimer {
  private readonly modulus: number;
  private last = Number.NaN;
  private lastInterval = Number.POSITIVE_INFINITY;
  /** A reading that waits for the next to bear it out. */
  private suspect = Number.NaN;
  private elapsedTicks = 0;

  constructor(private readonly timer: { tickHz: number; counterBits?: number }) {
    this.modulus = timer.counterBits ? 2 ** timer.counterBits : Number.POSITIVE_INFINITY;
  }

  /** The times in unbroken stretches. The first joins on to the call before; each further one follows a restart. */
  push(readings: Float64Array): Float64Array[] {
    const stretches: number[][] = [[]];
    const accept = (reading: number): void => {
      const interval = this.ticksBetween(this.last, reading);
      if (interval < 0) stretches.push([]);
      if (interval > 0) this.elapsedTicks += interval;
      this.lastInterval = interval > 0 ? interval : Number.POSITIVE_INFINITY;
      this.last = reading;
      stretches[stretches.length - 1].push(this.elapsedTicks / this.timer.tickHz);
    };
    for (const reading of readings) {
      if (Number.isNaN(reading) || reading === this.last) continue;
      if (this.bearsOutSuspect(reading)) accept(this.suspect);
      const interval = this.ticksBetween(this.last, reading);
      const isSuspect = this.isWide && (interval < 0 || interval > SUSPICIOUS_GROWTH * this.lastInterval);
      this.suspect = isSuspect ? reading : Number.NaN;
      if (!isSuspect) accept(reading);
    }
    return stretches.map((timesS) => Float64Array.from(timesS));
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
