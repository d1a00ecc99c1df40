import { type Curve, risingCrossing } from "../../../numerics/interpolation.js";
import { mean, median } from "../../../numerics/statistics.js";
import { isChatter } from "./chatter.js";

/** A pulse counts once it has gone from below centre - hysteresis to above centre + hysteresis. */
interface Trigger {
  centre: number;
  hysteresis: number;
}

/** The samples at which the signal passed the lower trigger level, and then the upper one. */
interface Rise {
  fell: number;
  rose: number;
}

/** As shares of the teeth's amplitude. A magnetic pickup's signal shrinks with speed, so no more than noise needs. */
const HYSTERESIS = { least: 0.1, most: 0.5, noiseSigmas: 4 };
/** A low that lasts under this share of those around it is a bounce of either flank. */
const BOUNCE_SHARE = 0.05;
/** Enough for the two levels to part even when one holds a thousandth of the samples. */
const LEVEL_PASSES = 12;

/** The times of the rising edges in a logic level or an analogue pickup's voltage. Times must rise strictly. */
export function risingEdgesS(timesS: Float64Array, levels: Float64Array): Float64Array {
  const trigger = triggerFor(levels);
  const rises = risesOf(levels, trigger);
  const lowsS = Float64Array.from(rises, ({ fell, rose }) => timesS[rose] - timesS[fell]);
  const teeth = rises.filter((_, i) => !isChatter(lowsS, i, BOUNCE_SHARE));
  // A logic analyser writes a row only when a level changes, so there the row's own time is the edge.
  if (isLogic(levels)) return Float64Array.from(teeth, ({ rose }) => timesS[rose]);
  return Float64Array.from(teeth, ({ rose }) => crossingBefore({ xs: timesS, ys: levels }, rose, trigger.centre));
}

export function isLogic(levels: Float64Array): boolean {
  const other = levels.find((level) => level !== levels[0]);
  return levels.every((level) => level === levels[0] || level === other);
}

/** Halfway between the ordinary teeth's peaks and troughs, which neither a gap's spike nor a standstill moves. */
function triggerFor(levels: Float64Array): Trigger {
  const rough = roughTrigger(levels);
  const rises = risesOf(levels, rough);
  if (rises.length < 2) return rough;
  const pulses = rises.slice(1).map(({ rose }, i) => levels.subarray(rises[i].rose, rose));
  const peak = median(pulses.map((pulse) => pulse.reduce((a, b) => Math.max(a, b))));
  const trough = median(pulses.map((pulse) => pulse.reduce((a, b) => Math.min(a, b))));
  const amplitude = (peak - trough) / 2;
  const wanted = Math.max(HYSTERESIS.noiseSigmas * noiseSigma(levels), HYSTERESIS.least * amplitude);
  return { centre: trough + amplitude, hysteresis: Math.min(wanted, HYSTERESIS.most * amplitude) };
}

/** Two-means clustering of the samples into a low and a high level. */
function roughTrigger(levels: Float64Array): Trigger {
  const trigger = { centre: mean(levels), hysteresis: 0 };
  for (let pass = 0; pass < LEVEL_PASSES; pass++) {
    const [sums, counts] = [new Float64Array(2), new Float64Array(2)];
    for (let i = 0; i < levels.length; i++) {
      const side = Number(levels[i] > trigger.centre);
      sums[side] += levels[i];
      counts[side]++;
    }
    const [low, high] = sums.map((sum, side) => sum / counts[side]);
    trigger.centre = (low + high) / 2;
    trigger.hysteresis = (HYSTERESIS.most * (high - low)) / 2;
  }
  return trigger;
}

/** The fourth difference all but removes a smooth signal and raises noise by √70; 0.6745 is the median of |z|. */
function noiseSigma(levels: Float64Array): number {
  const sizes = levels
    .subarray(4)
    .map((level, i) => Math.abs(level - 4 * levels[i + 3] + 6 * levels[i + 2] - 4 * levels[i + 1] + levels[i]));
  return sizes.length > 0 ? median(sizes) / (0.6745 * Math.sqrt(70)) : 0;
}

function risesOf(levels: Float64Array, { centre, hysteresis }: Trigger): Rise[] {
  const rises: Rise[] = [];
  let fell = -1;
  for (let i = 0; i < levels.length; i++) {
    if (fell < 0 && levels[i] < centre - hysteresis) fell = i;
    else if (fell >= 0 && levels[i] > centre + hysteresis) {
      rises.push({ fell, rose: i });
      fell = -1;
    }
  }
  return rises;
}

function crossingBefore(signal: Curve, rose: number, centre: number): number {
  let below = rose - 1;
  while (signal.ys[below] >= centre) below--;
  return risingCrossing(signal, below, centre);
}
