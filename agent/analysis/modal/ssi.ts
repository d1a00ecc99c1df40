import type { ComplexVector } from "../../../numerics/complex.js";
import {
  cholesky,
  type Rows,
  solveLower,
  solveLowerTransposed,
  tabulate,
  times,
  timesTransposed,
  transpose,
} from "../../../numerics/dense.js";
import { complexEigenvalues, eigenvector, hessenberg } from "../../../numerics/eigenvalues.js";
import { symmetricEigenpairs } from "../../../numerics/symmetric-eigen.js";
import { type Band, bandCorrelations, zoomed } from "./bands.js";
import type { Spectrum } from "./spectrum.js";

/** A peak of the spectrum. Its half-width at half power is the damping ratio times the frequency. */
export interface Resonance {
  frequencyHz: number;
  halfWidthHz: number;
}

export interface Pole extends Resonance {
  shape: ComplexVector;
}

/** x(t+1) = A x(t), y(t) = C x(t). States stand by importance, so a lower order is the leading part of both. */
interface StateSpace {
  transition: Rows;
  output: Rows;
  /** How many states predict the future better than chance. */
  neededOrder: number;
}

/** Block rows times channels: twice the highest order, unless the band has too few samples for that. */
const HANKEL_ROWS = 64;
const SAMPLES_PER_ROW = 8;
const FEWEST_BLOCK_ROWS = 3;
const HIGHEST_ORDER = 32;
/** Orders tried beyond what the data call for, so that true poles can show that they stay. */
const SPARE_ORDERS = 10;
const CROWDED_ORDER = HIGHEST_ORDER - SPARE_ORDERS;
/** A noise floor 40 dB under each channel keeps noise-free and dependent channels solvable. */
const NOISE_FLOOR = 1e-4;
/** Broader humps cannot be told from the colour of the excitation. */
const HIGHEST_DAMPING = 0.15;

/** Covariance-driven stochastic subspace identification of one band: its poles at orders 2, 4, 6 … */
export function polesByOrder(spectrum: Spectrum, wholeBand: Band): Pole[][] {
  let band = wholeBand;
  let model = modelOf(spectrum, band);
  if (model && model.neededOrder > CROWDED_ORDER && band.lowHz > 0) {
    band = zoomed(spectrum, band);
    model = modelOf(spectrum, band);
  }
  if (!model) return [];
  const { first, end } = band.lines;
  const axis = { zeroHz: first * spectrum.lineHz, hzPerRad: ((end - first) * spectrum.lineHz) / Math.PI };
  return Array.from({ length: model.transition.length >> 1 }, (_, i) => polesAt(2 * (i + 1), model, axis));
}

function modelOf(spectrum: Spectrum, band: Band): StateSpace | undefined {
  const sampleCount = 2 * (band.lines.end - band.lines.first) * spectrum.lineHz * spectrum.durationS;
  const rows = Math.min(HANKEL_ROWS, sampleCount / SAMPLES_PER_ROW);
  const blockRows = Math.max(FEWEST_BLOCK_ROWS, Math.round(rows / spectrum.channels.length));
  const correlations = bandCorrelations(spectrum, band, 2 * blockRows);
  for (const [channel, row] of correlations[0].entries()) row[channel] *= 1 + NOISE_FLOOR;
  return canonicalModel(correlations, sampleCount);
}

/**
 * The states are the combinations of past samples that correlate best with the future (canonical variates).
 * That ranks a mode by how predictable it is, not by how loud, and makes the channels' units irrelevant.
 */
function canonicalModel(correlations: Rows[], sampleCount: number): StateSpace | undefined {
  const channelCount = correlations[0].length;
  const size = (channelCount * correlations.length) / 2;
  const blocks = (lagOf: (row: number, column: number) => number): Rows =>
    tabulate(size, size, (i, j) => {
      const lag = lagOf(Math.floor(i / channelCount), Math.floor(j / channelCount));
      const [a, b] = [i % channelCount, j % channelCount];
      return lag >= 0 ? correlations[lag][a][b] : correlations[-lag][b][a];
    });
  const [future, past] = [cholesky(blocks((i, j) => i - j)), cholesky(blocks((i, j) => j - i))];
  if (!future || !past) return undefined;
  const hankel = blocks((i, j) => i + j + 1);
  const weighted = transpose(hankel.map((row) => solveLower(past, row))).map((row) => solveLower(future, row));
  const variates = symmetricEigenpairs(timesTransposed(weighted, weighted));
  if (!variates) return undefined;
  // The squared canonical correlations of pure noise end near 4 size / samples.
  const neededOrder = variates.filter(({ value }) => value > Math.min(0.5, (4 * size) / sampleCount)).length;
  const states = variates
    .slice(0, Math.min(HIGHEST_ORDER, neededOrder + SPARE_ORDERS))
    .map(({ vector }) => solveLowerTransposed(past, vector));
  const stepped = blocks((i, j) => j - i + 1);
  return {
    neededOrder,
    transition: timesTransposed(states, timesTransposed(states, stepped)),
    output: timesTransposed(hankel.slice(0, channelCount), states),
  };
}

function polesAt(order: number, model: StateSpace, { zeroHz, hzPerRad }: { zeroHz: number; hzPerRad: number }): Pole[] {
  const leading = hessenberg(model.transition.slice(0, order).map((row) => row.subarray(0, order)));
  return complexEigenvalues(leading).flatMap((value) => {
    const halfWidthHz = -Math.log(Math.hypot(value.re, value.im)) * hzPerRad;
    const frequencyHz = Math.hypot(zeroHz + Math.atan2(value.im, value.re) * hzPerRad, halfWidthHz);
    if (!(halfWidthHz > 0 && halfWidthHz < HIGHEST_DAMPING * frequencyHz)) return [];
    const state = eigenvector(leading, value);
    return [
      { frequencyHz, halfWidthHz, shape: { re: times(model.output, state.re), im: times(model.output, state.im) } },
    ];
  });
}
