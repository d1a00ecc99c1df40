import { dot, mean, standardDeviation } from "../../../numerics/statistics.js";

/** What was taken from a signal. */
export interface Trend {
  offset: number;
  /** The rms of the part that varies. */
  drift: number;
  /** The rms of the part that is no straight line. */
  bend: number;
}

/** Follows a drift of up to two swings in a window, which would otherwise leak over the modes. */
const TREND_DEGREE = 8;
/**
 * Drift lies mostly in the lowest degrees, and two or more cycles of a mode in the higher ones. Such a swing matters
 * from `least` times the rms of the rest, and its leakage is harmless up to `most` times.
 */
const SWING = { fromDegree: 4, least: 0.1, most: 3 };

/** The signal without its offset and drift. A slow swing stays in, so that the record is seen to be too short for it. */
export function withoutTrend(raw: Float64Array): Trend & { samples: Float64Array } {
  const fit = withoutPolynomial(raw, TREND_DEGREE);
  const [slow, swing] = [fit.sizes.slice(1, SWING.fromDegree), fit.sizes.slice(SWING.fromDegree)].map((part) =>
    Math.hypot(...part),
  );
  const rest = standardDeviation(fit.samples);
  const isSwing = swing > slow && swing > SWING.least * rest && swing < SWING.most * rest;
  const { samples, offset, sizes } = isSwing ? withoutPolynomial(raw, 1) : fit;
  return { samples, offset, drift: Math.hypot(...sizes), bend: Math.hypot(...sizes.slice(2)) };
}

/** Subtracts the least-squares polynomial, one Gram polynomial at a time. `sizes` holds the rms of each. */
function withoutPolynomial(
  raw: Float64Array,
  highestDegree: number,
): { samples: Float64Array; offset: number; sizes: number[] } {
  const count = raw.length;
  const offset = mean(raw);
  const samples = new Float64Array(count);
  for (let n = 0; n < count; n++) samples[n] = raw[n] - offset;
  let [lower, basis] = [new Float64Array(count), new Float64Array(count).fill(1)];
  const sizes: number[] = [];
  for (let degree = 0; degree <= highestDegree; degree++) {
    const squared = dot(basis, basis);
    const amount = dot(basis, samples) / squared;
    const carried = (degree ** 2 * (1 - (degree / count) ** 2)) / (4 * (4 * degree ** 2 - 1));
    for (let n = 0; n < count; n++) {
      samples[n] -= amount * basis[n];
      lower[n] = ((n + 0.5) / count - 0.5) * basis[n] - carried * lower[n];
    }
    [lower, basis] = [basis, lower];
    sizes.push(Math.abs(amount) * Math.sqrt(squared / count));
  }
  return { samples, offset, sizes };
}
