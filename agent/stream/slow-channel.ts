import { mean } from "../../numerics/statistics.js";

const SLOTS_PER_WINDOW = 100;
/** A thermometer may report less often than once a window; its last reading stands for this long. */
const READING_HOLDS_S = 1800;

/** The mean over a sliding window of a quantity that changes slowly and has a clock of its own. */
export class SlowChannel {
  private slots: { startS: number; sum: number; count: number }[] = [];

  constructor(private readonly windowS: number) {}

  add(values: Float64Array, atS: number): void {
    for (const value of values.filter(Number.isFinite)) {
      let slot = this.slots.at(-1);
      if (!slot || atS - slot.startS >= this.windowS / SLOTS_PER_WINDOW) {
        slot = { startS: atS, sum: 0, count: 0 };
        this.slots = [...this.slots.slice(-SLOTS_PER_WINDOW), slot];
      }
      slot.sum += value;
      slot.count++;
    }
  }

  /** At even steps over the window, each the latest reading by then; none if the window holds no reading. */
  traceUpTo(endS: number): Float64Array | undefined {
    const startS = endS - this.windowS;
    if (!this.slots.some((slot) => slot.startS >= startS)) return undefined;
    return new Float64Array(SLOTS_PER_WINDOW).map((_, step) => {
      const slot = this.slots.findLast((each) => each.startS < startS + ((step + 1) * this.windowS) / SLOTS_PER_WINDOW);
      return slot ? slot.sum / slot.count : Number.NaN;
    });
  }

  meanUpTo(endS: number): number | undefined {
    const since = (spanS: number): number[] =>
      this.slots.filter(({ startS }) => startS >= endS - spanS).map(({ sum, count }) => sum / count);
    const inWindow = since(this.windowS);
    return inWindow.length > 0 ? mean(inWindow) : since(READING_HOLDS_S).at(-1);
  }
}
