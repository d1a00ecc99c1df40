export interface Curve {
  /** Ascending. */
  xs: Float64Array;
  ys: Float64Array;
}

/** Lagrange's cubic through the four points around the interval that starts at `index`. */
function cubicAt({ xs, ys }: Curve, index: number, x: number): number {
  const first = Math.max(0, Math.min(index - 1, xs.length - 4));
  const end = Math.min(first + 4, xs.length);
  let sum = 0;
  for (let i = first; i < end; i++) {
    let weight = 1;
    for (let j = first; j < end; j++) if (j !== i) weight *= (x - xs[j]) / (xs[i] - xs[j]);
    sum += weight * ys[i];
  }
  return sum;
}

/** The curve's values at the ascending points `at`. */
export function resample(curve: Curve, at: Float64Array): Float64Array {
  let index = 0;
  return at.map((x) => {
    while (index + 2 < curve.xs.length && curve.xs[index + 1] <= x) index++;
    return cubicAt(curve, index, x);
  });
}

/** Each step of regula falsi gains more than a digit on a curve that is sampled well enough to interpolate. */
const CROSSING_STEPS = 3;

/** Where the cubic rises through `level`, given that ys[index] < level <= ys[index + 1]. */
export function risingCrossing(curve: Curve, index: number, level: number): number {
  const below = { x: curve.xs[index], y: curve.ys[index] };
  const above = { x: curve.xs[index + 1], y: curve.ys[index + 1] };
  for (let step = 0; ; step++) {
    const x = below.x + ((above.x - below.x) * (level - below.y)) / (above.y - below.y);
    if (step === CROSSING_STEPS) return x;
    const y = cubicAt(curve, index, x);
    const replaced = y < level ? below : above;
    replaced.x = x;
    replaced.y = y;
  }
}

/** On even steps, five points lose 2 % of a wave of seven points a cycle, where three would lose 13 %. */
const SLOPE_POINTS = 5;

/** The curve's slope at each of its points, from Lagrange's polynomial through the points around it. */
export function slopes({ xs, ys }: Curve): Float64Array {
  const result = new Float64Array(xs.length);
  for (let at = 0; at < xs.length; at++) {
    const first = Math.max(0, Math.min(at - (SLOPE_POINTS >> 1), xs.length - SLOPE_POINTS));
    const end = Math.min(first + SLOPE_POINTS, xs.length);
    for (let i = first; i < end; i++) {
      if (i === at) continue;
      let numerator = ys[i] - ys[at];
      let denominator = xs[i] - xs[at];
      for (let j = first; j < end; j++) {
        if (j === i || j === at) continue;
        numerator *= xs[at] - xs[j];
        denominator *= xs[i] - xs[j];
      }
      result[at] += numerator / denominator;
    }
  }
  return result;
}
