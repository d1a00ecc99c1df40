import { type Rows, solvePositiveDefinite, tabulate } from "../../../numerics/dense.js";
import { dot, median } from "../../../numerics/statistics.js";
import type { Resonance } from "./ssi.js";

/** A stretch of one signal's power spectrum, averaged in cells of equal width. */
export interface Cells {
  frequencyHz: Float64Array;
  power: Float64Array;
  /** The number of independent lines in each cell. */
  weight: Float64Array;
  widthHz: number;
}

/** The height of every peak is fitted. The frequency and width of a movable one are fitted too. */
export interface Peak extends Resonance {
  movable: boolean;
}

export interface FittedPeak extends Resonance {
  /** Its height over all else that the model has at its frequency. */
  prominence: number;
  frequencyStdHz: number;
  halfWidthStdHz: number;
}

export interface PeakFit {
  /** Minus the log-likelihood. */
  cost: number;
  peaks: FittedPeak[];
}

/**
 * The parameters are a tilt of the whole, then level, slope and curvature of the log background, then for each peak
 * its log height and, if it is movable, its shift in half-widths and the log of its widening.
 */
const [TILT, LEVEL, SLOPE, CURVATURE] = [0, 1, 2, 3];
/** Weak priors, as 1 / variance, that settle what the data leave open, such as the slope of a buried background. */
const PRIOR = { tilt: 1, level: 0.01, slope: 0.25, curvature: 1, height: 0.01, shift: 0.25, widening: 0.25 };
const MOST_STEPS = 30;
const NEGLIGIBLE_GAIN = 0.03;
const LONGEST_STEP = 1.5;

/** Fits resonance peaks on a smooth background by Whittle's likelihood, with Fisher scoring. */
export function fitPeaks(cells: Cells, peaks: Peak[]): PeakFit {
  const model = new PeakModel(cells, peaks);
  let parameters: Float64Array = new Float64Array(model.priors.length);
  let cost = model.costAt(parameters);
  for (let count = 0, gain = Infinity; count < MOST_STEPS && gain > NEGLIGIBLE_GAIN; count++) {
    const step = solvePositiveDefinite(model.information(), model.score(parameters));
    if (!step) break;
    const [start, startCost] = [parameters, cost];
    for (let length = 1; length > 0.01 && !(cost < startCost); length /= 3) {
      const limit = LONGEST_STEP * length;
      const scale = Math.min(length, limit / Math.max(...step.map(Math.abs)));
      parameters = start.map((value, i) => value + scale * step[i]);
      cost = model.costAt(parameters);
    }
    gain = startCost - cost;
  }
  return { cost, peaks: model.fittedPeaks(parameters) };
}

/** All parameters are offsets from a first guess. `score` and `information` refer to the last call of `costAt`. */
class PeakModel {
  readonly priors: number[] = [PRIOR.tilt, PRIOR.level, PRIOR.slope, PRIOR.curvature];
  private readonly slots: number[] = [];
  private readonly firstHeights: number[];
  private readonly firstLevel: number;
  /** From -1 to 1 across the cells. */
  private readonly position: Float64Array;
  /** d log(expected power) / d parameter, times the root of the weight: one row per parameter. */
  private readonly sensitivity: Rows;
  private readonly residual: Float64Array;
  private readonly expected: Float64Array;

  constructor(
    private readonly cells: Cells,
    private readonly peaks: Peak[],
  ) {
    const { frequencyHz, power } = cells;
    for (const { movable } of peaks) {
      this.slots.push(this.priors.length);
      this.priors.push(PRIOR.height, ...(movable ? [PRIOR.shift, PRIOR.widening] : []));
    }
    const [lowHz, highHz] = [frequencyHz[0], frequencyHz[frequencyHz.length - 1]];
    this.position = frequencyHz.map((hz) => (2 * hz - lowHz - highHz) / (highHz - lowHz));
    this.firstLevel = median(power) / 2;
    this.firstHeights = peaks.map((peak) => {
      const bell = frequencyHz.map((hz) => 1 / (1 + (hz - peak.frequencyHz) ** 2 / this.blurred(peak.halfWidthHz)));
      return dot(bell, power) / dot(bell, bell) / 2;
    });
    this.sensitivity = tabulate(this.priors.length, power.length, () => 0);
    this.residual = new Float64Array(power.length);
    this.expected = new Float64Array(power.length);
  }

  costAt(parameters: Float64Array): number {
    const { sensitivity, expected, position } = this;
    const { power, weight } = this.cells;
    this.setBackground(parameters);
    for (let i = 0; i < this.peaks.length; i++) this.addPeak(i, parameters);
    let cost = this.priors.reduce((sum, prior, i) => sum + (prior * parameters[i] ** 2) / 2, 0);
    for (let k = 0; k < power.length; k++) {
      const root = Math.sqrt(weight[k]);
      const tilted = expected[k] * Math.exp(parameters[TILT] * position[k]);
      cost += weight[k] * (Math.log(tilted) + power[k] / tilted);
      this.residual[k] = root * (power[k] / tilted - 1);
      sensitivity[TILT][k] = root * position[k];
      const scale = root / expected[k];
      for (let i = LEVEL; i < sensitivity.length; i++) sensitivity[i][k] *= scale;
    }
    return cost;
  }

  score(parameters: Float64Array): Float64Array {
    return parameters.map((value, i) => dot(this.sensitivity[i], this.residual) - this.priors[i] * value);
  }

  /** Fisher's information; only the lower triangle is filled. */
  information(): Rows {
    const { sensitivity, priors } = this;
    return tabulate(priors.length, priors.length, (i, j) =>
      j > i ? 0 : dot(sensitivity[i], sensitivity[j]) + (i === j ? priors[i] : 0),
    );
  }

  fittedPeaks(parameters: Float64Array): FittedPeak[] {
    const information = this.information();
    const stdOf = (slot: number): number => {
      const unit = parameters.map((_, i) => (i === slot ? 1 : 0));
      return Math.sqrt(solvePositiveDefinite(information, unit)?.[slot] ?? Infinity);
    };
    return this.peaks.map(({ movable, halfWidthHz }, i) => {
      const slot = this.slots[i];
      const fitted = this.resonanceOf(i, parameters);
      const share = Math.max(...this.sensitivity[slot].map((value, k) => value / Math.sqrt(this.cells.weight[k])));
      return {
        ...fitted,
        prominence: share / (1 - share),
        frequencyStdHz: movable ? stdOf(slot + 1) * halfWidthHz : 0,
        halfWidthStdHz: movable ? stdOf(slot + 2) * fitted.halfWidthHz : 0,
      };
    });
  }

  private setBackground(parameters: Float64Array): void {
    const { sensitivity, expected, position } = this;
    for (let k = 0; k < position.length; k++) {
      const x = position[k];
      expected[k] = this.firstLevel * Math.exp(parameters[LEVEL] + (parameters[SLOPE] + parameters[CURVATURE] * x) * x);
      sensitivity[LEVEL][k] = expected[k];
      sensitivity[SLOPE][k] = expected[k] * x;
      sensitivity[CURVATURE][k] = expected[k] * x * x;
    }
  }

  private addPeak(index: number, parameters: Float64Array): void {
    const { sensitivity, expected } = this;
    const [peak, slot, cellsHz] = [this.peaks[index], this.slots[index], this.cells.frequencyHz];
    const { frequencyHz, halfWidthHz } = this.resonanceOf(index, parameters);
    const squaredWidth = this.blurred(halfWidthHz);
    // The height is that of the skirts, which a change of width leaves alone.
    const skirt = this.firstHeights[index] * this.blurred(peak.halfWidthHz) * Math.exp(parameters[slot]);
    for (let k = 0; k < expected.length; k++) {
      const offsetHz = cellsHz[k] - frequencyHz;
      const bell = 1 / (squaredWidth + offsetHz * offsetHz);
      const power = skirt * bell;
      expected[k] += power;
      sensitivity[slot][k] = power;
      if (!peak.movable) continue;
      sensitivity[slot + 1][k] = 2 * power * bell * offsetHz * peak.halfWidthHz;
      sensitivity[slot + 2][k] = -2 * power * bell * halfWidthHz * halfWidthHz;
    }
  }

  private resonanceOf(index: number, parameters: Float64Array): Resonance {
    const [{ frequencyHz, halfWidthHz, movable }, slot] = [this.peaks[index], this.slots[index]];
    if (!movable) return { frequencyHz, halfWidthHz };
    return {
      frequencyHz: frequencyHz + parameters[slot + 1] * halfWidthHz,
      halfWidthHz: halfWidthHz * Math.exp(parameters[slot + 2]),
    };
  }

  /** The squared half-width of a peak after averaging in cells. */
  private blurred(halfWidthHz: number): number {
    return halfWidthHz ** 2 + this.cells.widthHz ** 2 / 12;
  }
}
