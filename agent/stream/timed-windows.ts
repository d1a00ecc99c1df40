export interface TimedWindow {
  startS: number;
  endS: number;
  timesS: Float64Array;
  /** What was read at those times; none for bare edges. */
  columns: Float64Array[];
}

/** 64 MB a column. A window that would hold more starts again. */
const MOST_READINGS = 2 ** 23;

/** Cuts readings that carry their own rising times into overlapping windows. No window spans a gap. */
export class TimedWindows {
  /** How often a gap has started the window again. */
  gaps = 0;
  /** Times, then each column. */
  private buffers: Float64Array[] = [];
  private length = 0;
  private startS = Number.NaN;
  private hops = 0;
  /** Where the readings ran out, while they stay away. */
  private restS: number | undefined;

  constructor(
    private readonly plan: { windowS: number; hopS: number },
    private readonly onWindow: (window: TimedWindow) => void,
  ) {}

  get filledRatio(): number {
    if (this.length === 0) return this.restS === undefined ? 0 : 1;
    return Math.min(1, (this.buffers[0][this.length - 1] - this.startS) / this.plan.windowS);
  }

  push(timesS: Float64Array, columns: Float64Array[] = []): void {
    for (let row = 0; row < timesS.length; row++) {
      const timeS = timesS[row];
      if (this.length > 0 && timeS - this.buffers[0][this.length - 1] > this.plan.windowS) this.runOut();
      if (this.length === MOST_READINGS) this.restart();
      if (Number.isNaN(this.startS)) this.begin(timeS);
      this.advanceTo(timeS);
      if (this.length === (this.buffers[0]?.length ?? 0)) this.grow(1 + columns.length);
      this.buffers[0][this.length] = timeS;
      for (let column = 0; column < columns.length; column++)
        this.buffers[column + 1][this.length] = columns[column][row];
      this.length++;
    }
  }

  /** Gives out the windows that end by `timeS`. */
  advanceTo(timeS: number): void {
    // The slack keeps rounding from holding back a window that ends exactly on a sample.
    while (timeS >= this.nextEndS - 1e-9) {
      this.dropBefore(this.nextEndS - this.plan.windowS);
      const [timesS, ...columns] = this.buffers.map((buffer) => buffer.slice(0, this.length));
      this.onWindow({ startS: this.nextEndS - this.plan.windowS, endS: this.nextEndS, timesS, columns });
      this.hops++;
    }
  }

  /** The readings have paused. Gives out the windows that still hold some, and one that holds none. */
  runOut(): void {
    if (this.length === 0) {
      const endS = this.restS ?? 0;
      this.onWindow({ startS: endS - this.plan.windowS, endS, timesS: new Float64Array(0), columns: [] });
      this.restS = endS;
    }
    while (this.length > 0) {
      this.restS = this.nextEndS;
      this.advanceTo(this.restS);
    }
    this.restart();
  }

  restart(): void {
    if (this.length > 0) this.gaps++;
    this.length = 0;
    this.startS = Number.NaN;
    this.hops = 0;
  }

  /** After a pause, the first window reaches back into it, and so shows the start. */
  private begin(timeS: number): void {
    const { windowS, hopS } = this.plan;
    this.startS = this.restS === undefined ? timeS : timeS - Math.max(0, windowS - hopS);
    this.restS = undefined;
  }

  private get nextEndS(): number {
    return this.startS + this.plan.windowS + this.hops * this.plan.hopS;
  }

  private dropBefore(timeS: number): void {
    let stale = 0;
    while (stale < this.length && this.buffers[0][stale] < timeS - 1e-9) stale++;
    for (const buffer of this.buffers) buffer.copyWithin(0, stale, this.length);
    this.length -= stale;
  }

  private grow(count: number): void {
    this.buffers = Array.from({ length: count }, (_, column) => {
      const larger = new Float64Array(Math.max(1024, 2 * this.length));
      larger.set(this.buffers[column] ?? []);
      return larger;
    });
  }
}
