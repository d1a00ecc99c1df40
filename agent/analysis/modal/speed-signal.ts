import { cosineSeries, sumCosines } from "../../../numerics/cosine-series.js";
import { mean, median } from "../../../numerics/statistics.js";

/** A value that stays for longer is a steady speed, not a slow instrument. */
const LONGEST_HOLD_S = 5;
const MOST_BLOCKS = 512;
const SMOOTH_STEPS = 4096;
/** So many terms of noise have on average this many times their expected power about once in 300,000. */
const SIGNAL = { terms: 8, overNoise: 5 };
/** The median of a squared second difference of white noise, over its variance. */
const BEND_PER_VARIANCE = 6 * 0.455;

/**
 * A speed without the steps of a slow instrument and without its noise, either of which would be put into the spectrum
 * when an order is subtracted. Both the speeds and the result are evenly spaced over the window.
 */
export function smoothSpeeds(speeds: Float64Array, durationS: number): Float64Array {
  const hold = holdLength(speeds, durationS);
  const blockLength = hold * Math.ceil(speeds.length / hold / MOST_BLOCKS);
  const blocks = new Float64Array(Math.floor(speeds.length / blockLength)).map((_, block) =>
    mean(speeds.subarray(block * blockLength, (block + 1) * blockLength - hold + 1)),
  );
  const series = cosineSeries(blocks, blocks.length);
  const terms = termsAboveNoise(series, blocks);
  if (hold === 1 && terms > blocks.length / 2) return speeds;
  const kept = series.subarray(0, terms);
  return new Float64Array(SMOOTH_STEPS).map((_, step) => {
    // A held value was true when it came, so on average it is half a hold late.
    const sample = ((step + 0.5) * speeds.length) / SMOOTH_STEPS + (hold - 1) / 2;
    return sumCosines(kept, Math.cos((Math.PI * sample) / (blocks.length * blockLength)));
  });
}

/** For how many samples the instrument repeats each reading. */
function holdLength(speeds: Float64Array, durationS: number): number {
  let [shortest, changedAt] = [Infinity, -Infinity];
  for (let n = 1; n < speeds.length; n++) {
    if (speeds[n] === speeds[n - 1]) continue;
    shortest = Math.min(shortest, n - changedAt);
    changedAt = n;
  }
  return (shortest * durationS) / speeds.length <= LONGEST_HOLD_S ? shortest : 1;
}

function termsAboveNoise(series: Float64Array, values: Float64Array): number {
  const bends = values.slice(2).map((value, n) => (value - 2 * values[n + 1] + values[n]) ** 2);
  const noise = (2 * median(bends)) / BEND_PER_VARIANCE / values.length;
  const power = series.map((amount) => amount ** 2);
  const isSignal = (term: number): boolean =>
    mean(power.subarray(term, term + SIGNAL.terms)) > SIGNAL.overNoise * noise;
  const last = power.subarray(0, -SIGNAL.terms).findLastIndex((_, term) => isSignal(term));
  return last < 0 ? series.length : last + 1;
}
