import { solvePositiveDefinite, tabulate } from "../numerics/dense.js";
import { dot, median } from "../numerics/statistics.js";

/** How much one order follows the speed, in each of several blocks of turns. */
export interface Trend {
  /** For each block, the powers 0, 1, 2 … of (top speed / its speed)², as far as the range of speed supports. */
  powers: Float64Array[];
  /** For each part of the order (cosine and sine), its value in each block. */
  parts: Float64Array[];
  /** This many overlapping blocks tell as much as a single one that stands alone. */
  redundancy: number;
}

export interface Intercept {
  /** Of each part, with all that follows the speed taken out. */
  values: number[];
  /** Summed over the parts. */
  variance: number;
  /** 0 if nothing was found to follow the speed. */
  degree: number;
}

/** A further power is kept if it moves the result by this many standard errors; else it would only add noise. */
const SIGNIFICANT = 4;
/** Tukey's biweight gives no weight to a block beyond this many median residuals, such as one in a resonance. */
const OUTLIER_MEDIANS = 4;
const REWEIGHTINGS = 8;
/** A block shares turns with this many on each side. */
const REACH = 3;

/**
 * A periodic torque swings a rotor by an angle that falls as 1 / speed², and higher powers of that where the swing is
 * large. So the value at infinite speed is the wheel's own.
 */
export function interceptOf(trend: Trend): Intercept {
  const trust = calmness(trend.parts);
  const fits = Array.from(trend.powers[0], (_, degree) => robustFit(trend, trust, degree));
  const agrees = (simple: Intercept, richer: Intercept): boolean =>
    Math.hypot(...simple.values.map((value, part) => value - richer.values[part])) <=
    SIGNIFICANT * Math.sqrt(richer.variance);
  const solved = fits.filter((fit) => fit !== undefined);
  return solved.find((fit, i) => solved.slice(i).every((richer) => agrees(fit, richer))) ?? solved[0];
}

/**
 * A weight for each block. Where a resonance crosses the order, or the shaft is nearly at rest, the order bends
 * quickly from block to block. That shows without a fit, which such blocks could pull to themselves.
 */
function calmness(parts: Float64Array[]): Float64Array {
  const bends = parts[0].map((_, block) =>
    Math.hypot(...parts.map((part) => part[block - 1] - 2 * part[block] + part[block + 1] || 0)),
  );
  const unrest = bends.map((_, block) => Math.max(...bends.subarray(Math.max(0, block - REACH), block + REACH + 1)));
  const usual = median(unrest);
  return unrest.map((value) => (usual > 0 ? 1 / (1 + (value / usual) ** 2) : 1));
}

function robustFit(trend: Trend, trust: Float64Array, degree: number): Intercept | undefined {
  const rows = trend.powers.map((powers) => powers.subarray(0, degree + 1));
  let fit = weightedFit(rows, trend.parts, trust);
  for (let pass = 0; fit && pass < REWEIGHTINGS; pass++) {
    const misses = fit.misses.map((miss, block) => miss * Math.sqrt(trust[block]));
    const limit = OUTLIER_MEDIANS * median(misses);
    if (limit === 0) break;
    const weights = trust.map((weight, block) => weight * Math.max(0, 1 - (misses[block] / limit) ** 2) ** 2);
    fit = weightedFit(rows, trend.parts, weights) ?? fit;
  }
  const freedom = rows.length - trend.redundancy * (degree + 1);
  if (!fit || (degree > 0 && freedom <= 0)) return undefined;
  return { values: fit.values, variance: (fit.scatter * trend.redundancy) / Math.max(1, freedom), degree };
}

interface Fit {
  values: number[];
  /** The length of each block's residual. */
  misses: Float64Array;
  /** The intercept's variance times the degrees of freedom. */
  scatter: number;
}

function weightedFit(rows: Float64Array[], parts: Float64Array[], weights: Float64Array): Fit | undefined {
  const columns = Array.from(rows[0], (_, power) => Float64Array.from(rows, (row) => row[power]));
  const weighted = columns.map((column) => column.map((value, block) => value * weights[block]));
  const normal = tabulate(columns.length, columns.length, (i, j) => dot(weighted[i], columns[j]));
  const solve = (side: (power: number) => number): Float64Array | undefined =>
    solvePositiveDefinite(
      normal,
      rows[0].map((_, power) => side(power)),
    );
  const leverage = solve((power) => (power === 0 ? 1 : 0))?.[0];
  if (leverage === undefined) return undefined;
  const coefficients = parts.map((part) => solve((power) => dot(weighted[power], part)) as Float64Array);
  const squares = weights.map((_, block) =>
    parts.reduce((sum, part, i) => sum + (part[block] - dot(rows[block], coefficients[i])) ** 2, 0),
  );
  return {
    values: coefficients.map(([intercept]) => intercept),
    misses: squares.map(Math.sqrt),
    scatter: leverage * dot(weights, squares),
  };
}
