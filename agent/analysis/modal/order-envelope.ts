import { addMultiple, type ComplexVector, summedPowers, weighted } from "../../../numerics/complex.js";
import { cosineSeries } from "../../../numerics/cosine-series.js";
import { mean, median } from "../../../numerics/statistics.js";
import { alongShape, without } from "./envelope.js";

/** A tone's amplitude and phase drift slowly. Terms are kept until some in a row are no higher than the noise. */
const ENVELOPE = { mostTerms: 128, overNoise: 2, quietTerms: 4 };

/**
 * A tone's envelope in each channel, as a cosine series, from signals in which the tone stands still.
 * Every term that is kept cuts a line from a mode beneath. So what the channels have in common, as errors of the
 * speed signal are, is found apart from the little that is each channel's own.
 */
export function orderEnvelopes(signals: ComplexVector[]): ComplexVector[] {
  const terms = Math.min(ENVELOPE.mostTerms, signals[0].re.length);
  const series = signals.map(({ re, im }) => ({ re: cosineSeries(re, terms), im: cosineSeries(im, terms) }));
  const shape = { re: Float64Array.from(series, ({ re }) => re[0]), im: Float64Array.from(series, ({ im }) => im[0]) };
  const upperHalf = new Float64Array(terms).map((_, term) => Number(2 * term >= terms));
  const [common] = slowParts([alongShape(series, shape, upperHalf)]);
  const own = slowParts(without(series, shape, common));
  for (const [c, each] of own.entries()) addMultiple(each, { re: shape.re[c], im: shape.im[c] }, common);
  const count = summedPowers(own).findLastIndex((power) => power > 0) + 1;
  return own.map(({ re, im }) => ({ re: re.subarray(0, count), im: im.subarray(0, count) }));
}

/** The series with their terms set to zero from where they sink into the noise. */
function slowParts(series: ComplexVector[]): ComplexVector[] {
  const power = summedPowers(series);
  const noise = median(power.subarray(power.length >> 1));
  const isQuietFrom = (term: number): boolean =>
    term > 0 && mean(power.subarray(term, term + ENVELOPE.quietTerms)) < ENVELOPE.overNoise * noise;
  const count = power.findIndex((_, term) => isQuietFrom(term));
  const kept = power.map((_, term) => Number(count < 0 || term < count));
  return series.map((each) => weighted(each, kept));
}
