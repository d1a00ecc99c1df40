/** The level follows the signal over about this many samples. */
const LEVEL_SAMPLES = 1000;
/** Across more samples than this, a straight line is a worse guess than the level. */
const LONGEST_LINE = 2;

/** Stands in for lost and unreadable samples of one channel, so that those after them keep their time. */
export class HoleFiller {
  private level = 0;
  private last = Number.NaN;
  private seen = 0;

  /** `values` with `lostBefore` samples put in front, and no NaN. */
  fill(values: Float64Array, lostBefore: number): Float64Array {
    const filled = new Float64Array(lostBefore + values.length);
    if (this.seen === 0) this.level = values.find(Number.isFinite) ?? 0;
    const [from, to] = [this.last, values[0]];
    const isShort = lostBefore <= LONGEST_LINE && Number.isFinite(from + to);
    for (let i = 0; i < lostBefore; i++) {
      filled[i] = isShort ? from + ((to - from) * (i + 1)) / (lostBefore + 1) : this.level;
    }
    for (let i = 0; i < values.length; i++) {
      const isSound = Number.isFinite(values[i]);
      if (isSound) this.level += (values[i] - this.level) / Math.min(++this.seen, LEVEL_SAMPLES);
      filled[lostBefore + i] = isSound ? values[i] : this.level;
    }
    this.last = values[values.length - 1];
    return filled;
  }
}
