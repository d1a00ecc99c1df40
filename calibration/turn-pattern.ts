/** One turn of a wheel, from tooth 0 on. */
export interface Turn {
  rpm: number;
  /** For each tooth, how far it seemed ahead of the mean rotation; NaN where it was not measured. */
  aheadDeg: Float64Array;
}

/** Half orders repeat after this many turns. */
const CYCLE_TURNS = 2;

/**
 * What repeats in each of `turns`, which follow one another: for each tooth, the mean under Hann's window.
 * Over an even count of turns that cancels half orders exactly. NaN for a tooth that was not seen.
 */
export function turnPattern(turns: Turn[], nominalDeg: Float64Array): Float64Array {
  return nominalDeg.map((angleDeg, tooth) => {
    const offset = (angleDeg - nominalDeg[0]) / 360;
    return hannMean(turns.length, offset, (turn) => measuredNear(turns, turn, tooth));
  });
}

/** Of `count` values, each of which stands `offset` (0 to 1) into its step. */
export function hannMean(count: number, offset: number, valueAt: (step: number) => number): number {
  let sum = 0;
  for (let step = 0; step < count; step++) {
    sum += (1 - Math.cos((2 * Math.PI * (step + offset)) / count)) * valueAt(step);
  }
  return sum / count;
}

/** A lost edge is replaced from the nearest cycle, since a hole would let the half orders in. */
function measuredNear(turns: Turn[], turn: number, tooth: number): number {
  for (let distance = 0; distance < turns.length; distance += CYCLE_TURNS) {
    const earlierDeg = turns[turn - distance]?.aheadDeg[tooth] ?? NaN;
    if (!Number.isNaN(earlierDeg)) return earlierDeg;
    const laterDeg = turns[turn + distance]?.aheadDeg[tooth] ?? NaN;
    if (!Number.isNaN(laterDeg)) return laterDeg;
  }
  return NaN;
}
