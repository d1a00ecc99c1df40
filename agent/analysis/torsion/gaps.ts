import { median } from "../../../numerics/statistics.js";
import { total } from "./rotation.js";

/**
 * Where teeth seem to be missing. Real pickups move the edge next to a gap: a 60-2 wheel gives intervals
 * of 3 and 1 pitches, or 2 and 2, or anything between. So a gap is measured with one ordinary interval on each side.
 */
export interface Gap {
  /** The edge at which `pitches` begin. */
  edge: number;
  /** An ordinary interval, the long ones, and an ordinary one. */
  pitches: number[];
  missing: number;
}

/** Below the 1.5 pitches of one missing tooth split evenly, above what an engine's cranking does to a tooth. */
const LONG_PITCHES = 1.3;
/** The pitch is the median of this many intervals on each side, which outvotes three long ones in a row. */
const PITCH_REACH = 3;

export function findGaps(intervalsS: Float64Array): Gap[] {
  const gaps: Gap[] = [];
  for (let first = PITCH_REACH; first < intervalsS.length - PITCH_REACH; first++) {
    if (intervalsS[first] < LONG_PITCHES * Math.min(intervalsS[first - 1], intervalsS[first - 2])) continue;
    const pitchS = median(intervalsS.subarray(first - PITCH_REACH, first + PITCH_REACH + 1));
    let end = first;
    while (end + 1 < intervalsS.length && intervalsS[end] > LONG_PITCHES * pitchS) end++;
    const pitches = Array.from(intervalsS.subarray(first - 1, end + 1), (intervalS) => intervalS / pitchS);
    const missing = Math.round(excessPitches(pitches));
    if (end > first && missing > 0) gaps.push({ edge: first - 1, pitches, missing });
    first = end;
  }
  return gaps;
}

function excessPitches(pitches: number[]): number {
  return total(pitches, (pitch) => pitch - 1);
}

/** Short of the whole pitch by which the gap of another wheel would differ. */
const NAMED_WITHIN_PITCHES = 0.7;

/** A gap that passes at a peak of speed seems narrower than it is, so a size in the wheel's name is preferred. */
export function withNamedSize(gap: Gap, named: number[]): Gap {
  if (named.includes(gap.missing)) return gap;
  const missing =
    named.find((size) => Math.abs(excessPitches(gap.pitches) - size) < NAMED_WITHIN_PITCHES) ??
    named.find((size) => size === Math.round(excessOverNeighbours(gap)));
  return missing ? { ...gap, missing } : gap;
}

/** The nearest two intervals follow a fast swing of speed better than the median does. */
function excessOverNeighbours({ pitches }: Gap): number {
  const pitch = (pitches[0] + pitches[pitches.length - 1]) / 2;
  return excessPitches(pitches.map((interval) => interval / pitch));
}

/** The gaps of each turn that shows the commonest pattern among those that close after `teeth` edges. */
export function typicalTurns(gaps: Gap[], teeth: number): Gap[][] {
  const byPattern = new Map<string, Gap[][]>();
  for (const [first, { edge, missing }] of gaps.entries()) {
    let end = first + 1;
    while (end < gaps.length && gaps[end].edge < edge + teeth) end++;
    if (gaps[end]?.edge !== edge + teeth || gaps[end].missing !== missing) continue;
    const turn = gaps.slice(first, end);
    const parts = turn.map((gap, i) => `${gap.missing} ${gap.pitches.length} ${gaps[first + i + 1].edge - gap.edge}`);
    if (!beginsAtTheMainGap(parts)) continue;
    const alike = byPattern.get(parts.join()) ?? [];
    alike.push(turn);
    byPattern.set(parts.join(), alike);
  }
  return longest([...byPattern.values()]);
}

/** Any rule would do that picks the same gap wherever in the turn a record starts. This one picks the widest. */
function beginsAtTheMainGap(parts: string[]): boolean {
  return parts.every((_, shift) => [...parts.slice(shift), ...parts.slice(0, shift)].join() <= parts.join());
}

function longest<Item>(lists: Item[][]): Item[] {
  return lists.reduce((best, list) => (list.length > best.length ? list : best), []);
}

/** Whether the gaps seen are those `named`. Named gaps with a single tooth between them are seen as one. */
export function areNamedGaps(seen: Pick<Gap, "pitches" | "missing">[], named: number[]): boolean {
  if (seen.length === 0 || named.length === 0) return seen.length === named.length;
  const [{ pitches, missing }, ...others] = seen;
  return [...new Set(named)].some((size) => {
    const stillNamed = named.toSpliced(named.indexOf(size), 1);
    if (size === missing) return areNamedGaps(others, stillNamed);
    const remainder = { pitches: pitches.slice(1), missing: missing - size };
    return size < missing && longIntervals({ pitches }) > 1 && areNamedGaps([remainder, ...others], stillNamed);
  });
}

export function longIntervals({ pitches }: Pick<Gap, "pitches">): number {
  return pitches.length - 2;
}

export interface SeenWheel {
  slots: number;
  teeth: number;
  turn: Gap[];
}

/** More gaps in a turn than any trigger wheel that has a name. */
const MAX_GAPS = 6;

/** The gapped wheel that most of the edges show, turn after turn, whatever wheel was named. */
export function seenWheel(gaps: Gap[], edgeCount: number): SeenWheel | undefined {
  for (let gapCount = 1; gapCount <= MAX_GAPS && gapCount < gaps.length; gapCount++) {
    const teeth = median(gaps.slice(gapCount).map((gap, i) => gap.edge - gaps[i].edge));
    const typical = typicalTurns(gaps, teeth);
    const starts = new Set(typical.map((turn) => turn[0].edge));
    const inSequence = typical.filter(([{ edge }]) => starts.has(edge + teeth) || starts.has(edge - teeth));
    if (inSequence.length * teeth < edgeCount / 2) continue;
    const [turn] = inSequence;
    return { slots: teeth + total(turn, (gap) => gap.missing), teeth, turn };
  }
  return undefined;
}
