import { stepsOf } from "../../../numerics/steps.js";

/** A burst of chatter is taken to be shorter than this many intervals. */
const REACH = 8;

/**
 * Whether an interval is under `share` of a nearby one on both sides. One long side is not enough:
 * the first teeth after a standstill are short beside it, too.
 */
export function isChatter(intervalsS: Float64Array, index: number, share: number): boolean {
  const longS = intervalsS[index] / share;
  return longS === 0 || (hasLongOne(intervalsS, index, -1, longS) && hasLongOne(intervalsS, index, 1, longS));
}

function hasLongOne(intervalsS: Float64Array, index: number, direction: number, longS: number): boolean {
  for (let distance = 1; distance <= REACH; distance++) {
    const other = index + direction * distance;
    if (other < 0 || other >= intervalsS.length) return false;
    if (intervalsS[other] > longS) return true;
  }
  return false;
}

export interface Debounced {
  timesS: Float64Array;
  /** 1 on an edge that began a burst, and so may itself be the false one. */
  doubtful: Uint8Array;
}

/** Where more than this share of the edges bounce, it is the pickup's habit, and the first of a burst is true. */
const HABITUAL_SHARE = 0.1;

/** Keeps the first edge of each burst. */
export function debounce(timesS: Float64Array, share: number): Debounced {
  const intervalsS = stepsOf(timesS);
  const kept = timesS.slice();
  const doubtful = new Uint8Array(timesS.length);
  let count = Math.min(1, timesS.length);
  let bursts = 0;
  for (let i = 0; i < intervalsS.length; i++) {
    if (!isChatter(intervalsS, i, share)) kept[count++] = timesS[i + 1];
    else if (!doubtful[count - 1]) {
      doubtful[count - 1] = 1;
      bursts++;
    }
  }
  if (bursts > HABITUAL_SHARE * count) doubtful.fill(0);
  return { timesS: kept.subarray(0, count), doubtful };
}
