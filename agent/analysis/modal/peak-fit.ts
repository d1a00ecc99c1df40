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

export interface PeakFit {
  /** Minus the log-likelihood. */
  cost: number;
  /** Each peak's height over all else that the model has at that frequency. */
  prominences: number[];
}

/** What stays fixed during a fit. */
interface Problem {
  cells: Cells;
  /** From -1 to 1 across the cells. */
  position: Float64Array;
  /** A first guess of the background and of each peak, cell by cell. */
  parts: Rows;
  priors: number[];
}

interface Trial {
  parameters: Float64Array;
  cost: number;
  /** The share of each part in the expected power. */
  shares: Rows;
  /** Measured over expected power, less 1. */
  misfit: Float64Array;
}

/** The parameters: a tilt of the whole, the slope of the log background, and each part's log gain. */
const [TILT, SLOPE, GAINS] = [0, 1, 2];
/** Weak priors, as 1 / variance, settle what the data leave open, such as the slope of a buried background. */
const PRIOR = { tilt: 1, slope: 0.25, gain: 0.01 };
const MOST_STEPS = 30;
const LONGEST_MOVE = 1.5;
const SHORTEST_STEP = 1e-3;
const NEGLIGIBLE_GAIN = 0.05;

/** Fits the heights of given peaks on a sloping background, by Whittle's likelihood and Fisher scoring. */
export function fitPeaks(cells: Cells, peaks: Resonance[]): PeakFit {
  const { frequencyHz, power } = cells;
  const [lowHz, highHz] = [frequencyHz[0], frequencyHz[frequencyHz.length - 1]];
  const parts = [power.slice().fill(median(power) / 2), ...peaks.map((peak) => firstGuess(cells, peak))];
  const problem = {
    cells,
    parts,
    position: frequencyHz.map((hz) => (2 * hz - lowHz - highHz) / (highHz - lowHz)),
    priors: [PRIOR.tilt, PRIOR.slope, ...parts.map(() => PRIOR.gain)],
  };
  let best = evaluate(problem, new Float64Array(problem.priors.length));
  for (let count = 0, gain = Infinity; count < MOST_STEPS && gain > NEGLIGIBLE_GAIN; count++) {
    const next = improve(problem, best);
    gain = best.cost - next.cost;
    best = next;
  }
  const prominences = peaks.map((peak, i) => {
    const distances = frequencyHz.map((hz) => Math.abs(hz - peak.frequencyHz));
    const share = best.shares[i + 1][distances.indexOf(Math.min(...distances))];
    return share / (1 - share);
  });
  return { cost: best.cost, prominences };
}

/** A Lorentzian bell, widened as averaging in cells widens it, at half the height that least squares gives. */
function firstGuess({ frequencyHz, power, widthHz }: Cells, peak: Resonance): Float64Array {
  const squaredWidth = peak.halfWidthHz ** 2 + widthHz ** 2 / 12;
  const bell = frequencyHz.map((hz) => 1 / (squaredWidth + (hz - peak.frequencyHz) ** 2));
  const height = dot(bell, power) / dot(bell, bell) / 2;
  return bell.map((value) => height * value);
}

function evaluate({ cells, position, parts, priors }: Problem, parameters: Float64Array): Trial {
  const gains = parameters.slice(GAINS).map(Math.exp);
  const shares = parts.map((part) => part.slice());
  const misfit = new Float64Array(position.length);
  let cost = priors.reduce((sum, prior, i) => sum + (prior * parameters[i] ** 2) / 2, 0);
  for (let k = 0; k < position.length; k++) {
    const x = position[k];
    shares[0][k] *= Math.exp(parameters[SLOPE] * x);
    let sum = 0;
    for (let i = 0; i < shares.length; i++) sum += gains[i] * shares[i][k];
    for (let i = 0; i < shares.length; i++) shares[i][k] *= gains[i] / sum;
    const expected = sum * Math.exp(parameters[TILT] * x);
    misfit[k] = cells.power[k] / expected - 1;
    cost += cells.weight[k] * (Math.log(expected) + misfit[k]);
  }
  return { parameters, cost, shares, misfit };
}

/** One scoring step, shortened until it lowers the cost. */
function improve(problem: Problem, start: Trial): Trial {
  const step = scoringStep(problem, start);
  if (!step) return start;
  for (let length = 1; length > SHORTEST_STEP; length /= 4) {
    const moves = step.map((value) => Math.max(-LONGEST_MOVE, Math.min(LONGEST_MOVE, length * value)));
    const parameters = start.parameters.map((value, i) => value + moves[i]);
    const trial = evaluate(problem, parameters);
    if (trial.cost < start.cost) return trial;
  }
  return start;
}

function scoringStep({ cells, position, priors }: Problem, trial: Trial): Float64Array | undefined {
  // The derivatives of the log expected power, in the order of the parameters.
  const derivatives = [position, product(trial.shares[0], position), ...trial.shares];
  const weighted = derivatives.map((row) => product(row, cells.weight));
  const information = tabulate(priors.length, priors.length, (i, j) =>
    j > i ? 0 : dot(weighted[i], derivatives[j]) + (i === j ? priors[i] : 0),
  );
  const score = trial.parameters.map((value, i) => dot(weighted[i], trial.misfit) - priors[i] * value);
  return solvePositiveDefinite(information, score);
}

function product(a: Float64Array, b: Float64Array): Float64Array {
  const result = a.slice();
  for (let k = 0; k < result.length; k++) result[k] *= b[k];
  return result;
}
