import { dot } from "./statistics.js";

/** The first terms of Σ aₖ cos(π k x) over 0 ≤ x ≤ 1, for values at the middles of equal steps (the DCT-II). */
export function cosineSeries(values: Float64Array, terms: number): Float64Array {
  return new Float64Array(terms).map((_, term) => {
    const cosine = values.map((_value, n) => Math.cos((Math.PI * term * (n + 0.5)) / values.length));
    return ((term === 0 ? 1 : 2) * dot(cosine, values)) / values.length;
  });
}

/** The series at the x for which `cosine` is cos(π x), by Clenshaw's recurrence. */
export function sumCosines(series: Float64Array, cosine: number): number {
  let next = 0;
  let afterNext = 0;
  for (let term = series.length - 1; term > 0; term--) {
    const value = series[term] + 2 * cosine * next - afterNext;
    afterNext = next;
    next = value;
  }
  return series[0] + cosine * next - afterNext;
}
