import { InputError } from "../../../models/files/input-error.js";
import { stepsOf } from "../../../numerics/steps.js";
import { areNamedGaps, type Gap, type SeenWheel, seenWheel } from "./gaps.js";
import { narrowestToWidest, toothCount, type Wheel } from "./wheel.js";

/** What came of counting the teeth. */
interface Evidence {
  /** With the bounces, which on another wheel may be narrow teeth. */
  rawTimesS: Float64Array;
  intervalsS: Float64Array;
  gaps: Gap[];
  /** Edges that fitted the wheel. */
  counted: number;
}

/** A gap that recurs less often than this is taken for lost edges, unless it does so exactly once a turn. */
const MAX_GAPPED_TEETH = 200;
/** A wheel shows its whole pattern in this many turns, wherever they start. */
const TELLING_TURNS = 3;
/** Fewer edges, or a longer pattern without gaps, say too little to contradict the user. */
const TELLING_EDGES = 48;
const MAX_PATTERN_EDGES = TELLING_EDGES / 2;
/** Intervals are even if they differ by less than this factor; a pattern is steady if this share of them are. */
const EVEN_RATIO = 1.3;
const STEADY_SHARE = 0.8;
/** The same tooth, one turn later, is more alike than any two neighbours. */
const REPEAT_RATIO = 1.05;

/** Edges with no steady pattern at all are chatter, which is no error. */
export function refuseWrongWheel(wheel: Wheel, evidence: Evidence): void {
  const seen = otherWheelSeen(wheel, evidence);
  if (seen) throw new InputError(`the edges do not fit wheel ${wheel.name}: ${seen}`);
}

function otherWheelSeen(wheel: Wheel, { rawTimesS, intervalsS, gaps, counted }: Evidence): string | undefined {
  const mostFit = counted >= intervalsS.length / 2;
  // A fit to an even wheel proves little: the gaps of another would pass for lost edges.
  if (mostFit && narrowestToWidest(wheel) < 1 / EVEN_RATIO) return undefined;
  const gapped = seenWheel(gaps, intervalsS.length);
  if (gapped && (gapped.teeth <= MAX_GAPPED_TEETH || gapped.slots === toothCount(wheel))) {
    const isNamed = wheel.kind === "slotted" && gapped.slots === wheel.slots && areNamedGaps(gapped.turn, wheel.gaps);
    return isNamed ? undefined : describeGapped(gapped);
  }
  if (mostFit || intervalsS.length < Math.max(TELLING_EDGES, TELLING_TURNS * toothCount(wheel))) return undefined;
  return evenShare(intervalsS) > STEADY_SHARE ? describeEven(wheel) : describePattern(stepsOf(rawTimesS));
}

function describeGapped({ slots, teeth, turn }: SeenWheel): string {
  const name = [slots, ...turn.map((gap) => gap.missing).sort((a, b) => b - a)].join("-");
  return `their gaps repeat every ${teeth} edges, as on a ${name} wheel; give that as the teeth, or check the pickup`;
}

function describeEven(wheel: Wheel): string {
  return wheel.kind === "slotted" && wheel.gaps.length === 0
    ? "they are evenly spaced, but too many are lost or doubled to count teeth; check the pickup"
    : "they are evenly spaced, with no gap that recurs; give a plain wheel's count of teeth, or check the pickup";
}

function describePattern(intervalsS: Float64Array): string | undefined {
  for (let period = 2; period <= MAX_PATTERN_EDGES; period++) {
    if (alikeShare(intervalsS, period, REPEAT_RATIO) <= STEADY_SHARE) continue;
    return `their uneven spacing repeats every ${period} edges; list the tooth angles, or count one flank only`;
  }
  return undefined;
}

export function evenShare(intervalsS: Float64Array): number {
  return alikeShare(intervalsS, 1, EVEN_RATIO);
}

/** The share of intervals that are about as long as the one `lag` edges before. */
function alikeShare(intervalsS: Float64Array, lag: number, maxRatio: number): number {
  let alike = 0;
  for (let i = lag; i < intervalsS.length; i++) {
    const ratio = intervalsS[i] / intervalsS[i - lag];
    if (ratio < maxRatio && ratio > 1 / maxRatio) alike++;
  }
  return alike / (intervalsS.length - lag);
}
