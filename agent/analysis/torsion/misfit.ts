import { InputError } from "../../../models/files/input-error.js";
import { areNamedGaps, type Gap, type SeenWheel, seenWheel } from "./gaps.js";
import { toothCount, type Wheel } from "./wheel.js";

/** What came of counting the teeth. */
export interface Evidence {
  intervalsS: Float64Array;
  gaps: Gap[];
  /** Edges that fitted the wheel. */
  counted: number;
  repairs: number;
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

/** Edges with no steady pattern at all are chatter, which is no error. */
export function refuseWrongWheel(wheel: Wheel, evidence: Evidence): void {
  const seen = otherWheelSeen(wheel, evidence);
  if (seen) throw new InputError(`the edges do not fit wheel ${wheel.name}: ${seen}`);
}

function otherWheelSeen(wheel: Wheel, { intervalsS, gaps, counted, repairs }: Evidence): string | undefined {
  const mostFit = counted >= intervalsS.length / 2;
  if (mostFit && repairs === 0) return undefined;
  const gapped = seenWheel(gaps, intervalsS.length);
  if (gapped && (gapped.teeth <= MAX_GAPPED_TEETH || gapped.slots === toothCount(wheel))) {
    const isNamed = wheel.kind === "slotted" && gapped.slots === wheel.slots && areNamedGaps(gapped.turn, wheel.gaps);
    return isNamed || (mostFit && repairs < gapped.turns / 2) ? undefined : describeGapped(gapped);
  }
  if (mostFit || intervalsS.length < Math.max(TELLING_EDGES, TELLING_TURNS * toothCount(wheel))) return undefined;
  return describePattern(intervalsS, wheel);
}

function describeGapped({ slots, teeth, turn }: SeenWheel): string {
  const name = [slots, ...turn.map((gap) => gap.missing).sort((a, b) => b - a)].join("-");
  return `their gaps repeat every ${teeth} edges, as on a ${name} wheel; give that as the teeth, or check the pickup`;
}

function describePattern(intervalsS: Float64Array, wheel: Wheel): string | undefined {
  if (evenShare(intervalsS, 1) > STEADY_SHARE) {
    const isPlain = wheel.kind === "slotted" && wheel.gaps.length === 0;
    if (isPlain) return "they are evenly spaced, but too many are lost or doubled to count teeth; check the pickup";
    return "they are evenly spaced, with no gap that recurs; give a plain wheel's count of teeth, or check the pickup";
  }
  for (let period = 2; period <= MAX_PATTERN_EDGES; period++) {
    if (evenShare(intervalsS, period) <= STEADY_SHARE) continue;
    return `their uneven spacing repeats every ${period} edges; list the tooth angles, or check that only one flank counts`;
  }
  return undefined;
}

/** The share of intervals that are about as long as the one `lag` edges before. */
export function evenShare(intervalsS: Float64Array, lag: number): number {
  let even = 0;
  for (let i = lag; i < intervalsS.length; i++) {
    const ratio = intervalsS[i] / intervalsS[i - lag];
    if (ratio < EVEN_RATIO && ratio > 1 / EVEN_RATIO) even++;
  }
  return even / (intervalsS.length - lag);
}
