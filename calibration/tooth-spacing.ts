import { mean, median } from "../numerics/statistics.js";
import { fitHarmonics, type Harmonics, sumHarmonics } from "../numerics/trigonometric-fit.js";
import { type Intercept, interceptOf } from "./speed-trend.js";
import { hannMean, type Turn, turnPattern } from "./turn-pattern.js";

export interface Spacing {
  /** How much later in the turn than its nominal angle each tooth comes; NaN if it was not measured. The mean is 0. */
  errorsDeg: Float64Array;
  /** The standard error of one of them. */
  uncertaintyDeg: number;
  /** Whether the speed changed enough to tell vibration that follows it from spacing. */
  separable: boolean;
  /** The orders in which such vibration was found and left out. */
  vibratingOrders: number[];
}

/** Long blocks confine a resonance to the few speeds at which it meets an order; many blocks outvote those. */
const BLOCK = { fewestTurns: 4, mostTurns: 32, perRecord: 12, overlap: 4 };
/** Hann's windows that overlap by three quarters hold each independent value about twice. */
const REDUNDANCY = 2;
/** The ratios of top to bottom speed from which the first, second and third power of 1 / speed² may be fitted. */
const SPEED_RATIOS = [1.1, 1.2, 1.6];
/** Higher orders move a rotor too little to matter. */
const HIGHEST_ORDER = 24;
/** Smaller vibration is not worth a mention. */
const NOTABLE_DEG = 0.001;

/** What is left of a turn when the orders up to the highest are fitted. */
interface Block {
  harmonics: Harmonics;
  restDeg: Float64Array;
}

/** The spacing is what repeats in every turn at every speed. Each of `stretches` holds turns that follow one another. */
export function learnSpacing(stretches: Turn[][], nominalDeg: Float64Array): Spacing {
  const teeth = measuredTeeth(stretches.flat());
  const cycles = Float64Array.from(teeth, (tooth) => nominalDeg[tooth] / 360);
  const patterns = blocksOf(stretches)
    .map((turns) => ({ turns, aheadDeg: pick(turnPattern(turns, nominalDeg), teeth) }))
    .filter(({ aheadDeg }) => aheadDeg.every(Number.isFinite));
  const powers = slownessPowers(patterns.map(({ turns }) => turns));
  const blocks = patterns.map(({ aheadDeg }) => split(aheadDeg, cycles));
  const orders = Array.from(blocks[0].harmonics.cos, (_, order) =>
    interceptOf({ powers, parts: partsOf(blocks, order), redundancy: REDUNDANCY }),
  );
  const rest = steadyRest(blocks);
  const aheadDeg = sumHarmonics(harmonicsOf(orders), cycles).map((angleDeg, i) => angleDeg + rest.valuesDeg[i]);
  const errorsDeg = nominalDeg.map(() => NaN);
  const meanDeg = mean(aheadDeg);
  for (const [i, tooth] of teeth.entries()) errorsDeg[tooth] = meanDeg - aheadDeg[i];
  return {
    errorsDeg,
    uncertaintyDeg: Math.sqrt(orders.slice(1).reduce((sum, { variance }) => sum + variance / 2, rest.variance)),
    separable: powers[0].length > 1,
    vibratingOrders: orders.flatMap((fit, order) => (order > 0 && isNotable(fit, blocks, order) ? [order] : [])),
  };
}

function measuredTeeth(turns: Turn[]): number[] {
  const isMeasured = (tooth: number): boolean =>
    turns.filter(({ aheadDeg }) => !Number.isNaN(aheadDeg[tooth])).length > turns.length / 2;
  return [...turns[0].aheadDeg.keys()].filter(isMeasured);
}

function pick(values: Float64Array, indices: number[]): Float64Array {
  return Float64Array.from(indices, (index) => values[index]);
}

function blocksOf(stretches: Turn[][]): Turn[][] {
  const longest = Math.max(...stretches.map((turns) => turns.length));
  const wanted = Math.min(BLOCK.mostTurns, Math.max(BLOCK.fewestTurns, longest / BLOCK.perRecord));
  const hop = Math.floor(wanted / BLOCK.overlap);
  const length = hop * BLOCK.overlap;
  return stretches.flatMap((turns) =>
    Array.from({ length: Math.floor((turns.length - length) / hop) + 1 }, (_, i) =>
      turns.slice(i * hop, i * hop + length),
    ),
  );
}

/** Each power of (top speed / speed)² is averaged over a block just as its angles were. */
function slownessPowers(blocks: Turn[][]): Float64Array[] {
  const rpms = blocks.map((turns) => mean(turns.map(({ rpm }) => rpm))).sort((a, b) => b - a);
  const degree = SPEED_RATIOS.filter((ratio) => rpms[0] >= ratio * rpms[rpms.length - 1]).length;
  return blocks.map((turns) =>
    Float64Array.from({ length: degree + 1 }, (_, power) =>
      hannMean(turns.length, 0.5, (turn) => (rpms[0] / turns[turn].rpm) ** (2 * power)),
    ),
  );
}

function split(aheadDeg: Float64Array, cycles: Float64Array): Block {
  const highest = Math.min(HIGHEST_ORDER, (cycles.length - 1) >> 1);
  const harmonics = fitHarmonics({ cycles, values: aheadDeg, weights: cycles.map(() => 1) }, highest);
  const fittedDeg = sumHarmonics(harmonics, cycles);
  return { harmonics, restDeg: aheadDeg.map((angleDeg, i) => angleDeg - harmonics.cos[0] - fittedDeg[i]) };
}

function partsOf(blocks: Block[], order: number): Float64Array[] {
  return (["cos", "sin"] as const).map((part) => Float64Array.from(blocks, ({ harmonics }) => harmonics[part][order]));
}

function harmonicsOf(orders: Intercept[]): Harmonics {
  const part = (i: number): Float64Array => Float64Array.from(orders, ({ values }) => values[i]);
  return { cos: part(0), sin: part(1) };
}

/** The variance of a median of normal values is π/2 times that of their mean, and their MAD is 0.6745 σ. */
const MEDIAN_VARIANCE_PER_MAD_SQUARED = Math.PI / 2 / 0.6745 ** 2;

function steadyRest(blocks: Block[]): { valuesDeg: Float64Array; variance: number } {
  const valuesDeg = blocks[0].restDeg.map((_, i) => median(blocks.map(({ restDeg }) => restDeg[i])));
  const squares = valuesDeg.map((deg, i) => median(blocks.map(({ restDeg }) => (restDeg[i] - deg) ** 2)));
  return { valuesDeg, variance: (MEDIAN_VARIANCE_PER_MAD_SQUARED * mean(squares) * REDUNDANCY) / blocks.length };
}

function isNotable({ values, degree }: Intercept, blocks: Block[], order: number): boolean {
  const [cos, sin] = partsOf(blocks, order).map(median);
  return degree > 0 && Math.hypot(cos - values[0], sin - values[1]) > NOTABLE_DEG;
}
