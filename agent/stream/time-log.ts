/** While no window is taken, as when only this log's shaft turns, the oldest times go beyond this many. */
const MOST_TIMES = 2 ** 22;

/** The times of events that come beside a stream, kept until the windows have passed them. */
export class TimeLog {
  private timesS: number[] = [];

  add(timesS: Float64Array): void {
    for (const timeS of timesS) this.timesS.push(timeS);
    if (this.timesS.length > MOST_TIMES) this.timesS = this.timesS.slice(-MOST_TIMES / 2);
  }

  clear(): void {
    this.timesS = [];
  }

  /** Those of one window. Windows only move on, so earlier times are forgotten. */
  take(startS: number, endS: number): Float64Array {
    const inOrder = withoutStrays(this.timesS).filter((timeS) => timeS >= startS);
    // The last two have too few after them to be judged, and must not push out what is yet to come.
    const newest = this.timesS.slice(-2);
    this.timesS = [...inOrder.filter((timeS) => !newest.includes(timeS)), ...newest];
    return Float64Array.from(inOrder.filter((timeS) => timeS < endS));
  }
}

/** A garbled digit puts a time out of order: later than both that follow it, or earlier than the one before. */
export function withoutStrays(timesS: number[]): number[] {
  let latestS = Number.NEGATIVE_INFINITY;
  return timesS.filter((timeS, i) => {
    if (timeS <= latestS || (timeS > timesS[i + 1] && timeS > timesS[i + 2])) return false;
    latestS = timeS;
    return true;
  });
}
