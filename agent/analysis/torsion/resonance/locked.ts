import { mean, standardDeviation } from "../../../../numerics/statistics.js";
import { fitHarmonics, type Harmonics, sumHarmonics } from "../../../../numerics/trigonometric-fit.js";
import type { Run } from "../rotation.js";

const MOST_HARMONICS = 32;
const BLOCKS = 6;
/** In standard errors of the blocks' mean. Chance gets there once in 170 orders. */
const LEAST_CONSISTENCY = 3;

/** The part of a shaft's torsional angle that repeats with each turn: whole orders, and the encoder's own errors. */
export function lockedPartDeg({ anglesDeg, teeth }: Run, aheadDeg: Float64Array): Float64Array {
  return teeth ? meanByTooth(teeth, aheadDeg) : wholeOrders(anglesDeg, aheadDeg);
}

function meanByTooth(teeth: Int32Array, valuesDeg: Float64Array): Float64Array {
  const sums = new Float64Array(1 + teeth.reduce((last, tooth) => Math.max(last, tooth)));
  const counts = sums.slice();
  for (let i = 0; i < teeth.length; i++) {
    sums[teeth[i]] += valuesDeg[i];
    counts[teeth[i]]++;
  }
  return valuesDeg.map((_, i) => sums[teeth[i]] / counts[teeth[i]]);
}

/**
 * Fitted where the samples fall, so that an order above half the sample rate goes with its alias. An order must show
 * all through the record: else its alias has met other motion at one speed, and would be added at all the others.
 */
function wholeOrders(anglesDeg: Float64Array, values: Float64Array): Float64Array {
  const cycles = anglesDeg.map((angleDeg) => angleDeg / 360 - Math.floor(angleDeg / 360));
  const weights = new Float64Array(values.length).fill(1);
  const blocks = Array.from({ length: BLOCKS }, (_, block) => {
    const part = (all: Float64Array): Float64Array =>
      all.subarray((block * all.length) / BLOCKS, ((block + 1) * all.length) / BLOCKS);
    return fitHarmonics({ cycles: part(cycles), values: part(values), weights: part(weights) }, MOST_HARMONICS);
  });
  const { cos, sin } = fitHarmonics({ cycles, values, weights }, MOST_HARMONICS);
  const kept = (amount: number, harmonic: number): number => (isConsistent(blocks, harmonic) ? amount : 0);
  return sumHarmonics({ cos: cos.map(kept), sin: sin.map(kept) }, cycles);
}

function isConsistent(blocks: Harmonics[], harmonic: number): boolean {
  const parts = (["cos", "sin"] as const).map((part) => blocks.map((block) => block[part][harmonic] ?? 0));
  const error = Math.hypot(...parts.map(standardDeviation)) / Math.sqrt(BLOCKS - 1);
  return Math.hypot(...parts.map(mean)) > LEAST_CONSISTENCY * error;
}
