/** While no window is taken, as when only this log's shaft turns, the oldest times go beyond this many. */
const MOST_TIMES = 2 ** 22;

/** The times of events that come beside a stream, kept until the windows have passed them. */
export class TimeLog {
  private timesS: number[] = [];

  add(timesS: Float64Array): void {
    for (const timeS of timesS) this.timesS.push(timeS);
    if (this.timesS.length > MOST_TIMES) this.timesS = this.timesS.slice(-MOST_TIMES / 2);
  }

  /** Those of one window. Windows only move on, so earlier times are forgotten. */
  take(startS: number, endS: number): Float64Array {
    this.timesS = withoutStrays(this.timesS).filter((timeS) => timeS >= startS);
    return Float64Array.from(this.timesS.filter((timeS) => timeS < endS));
  }
}

/** A garbled digit puts a time out of order: later than both that follow it, or earlier than the one before. */
function withoutStrays(timesS: number[]): number[] {
  let latestS = Number.NEGATIVE_INFINITY;
  return timesS.filter((timeS, i) => {
    if (timeS <= latestS || (timeS > timesS[i + 1] && timeS > timesS[i + 2])) return false;
    latestS = timeS;
    return true;
  });
}
