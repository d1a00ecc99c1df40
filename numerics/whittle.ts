import { type Rows, solvePositiveDefinite, tabulate } from "./dense.js";
import { dot } from "./statistics.js";

export interface SpectrumModel {
  power: Float64Array;
  /** The number of independent lines that were averaged for each power. */
  averages: Float64Array;
  expected: (parameters: Float64Array) => Float64Array;
  /** Each parameter starts at zero, and has a normal prior about zero with this standard deviation. */
  priorStds: number[];
}

export interface WhittleFit {
  parameters: Float64Array;
  /** Minus the log-likelihood, priors included. */
  cost: number;
}

interface Linearised {
  /** The misfit of each power, in standard deviations. */
  residuals: Float64Array;
  information: Rows;
  score: Float64Array;
}

const MOST_STEPS = 40;
const LONGEST_MOVE = 1;
const SHORTEST_STEP = 1e-3;
const NEGLIGIBLE_GAIN = 0.005;
const NUDGE = 1e-6;

/** Fits a model of a power spectrum by Whittle's likelihood and Fisher scoring. */
export function fitWhittle(model: SpectrumModel): WhittleFit {
  let best = fitAt(model, new Float64Array(model.priorStds.length));
  for (let count = 0, gain = Infinity; count < MOST_STEPS && gain > NEGLIGIBLE_GAIN; count++) {
    const next = improve(model, best);
    gain = best.cost - next.cost;
    best = next;
  }
  return best;
}

/** The standard error of each parameter, from Fisher's information, widened where the model fits badly. */
export function standardErrors(model: SpectrumModel, { parameters }: WhittleFit): Float64Array {
  const { information, residuals } = linearise(model, parameters);
  const dispersion = Math.max(1, dot(residuals, residuals) / residuals.length);
  return parameters.map((_, i) => {
    const unit = parameters.map((__, j) => Number(i === j));
    return Math.sqrt(dispersion * (solvePositiveDefinite(information, unit)?.[i] ?? Infinity));
  });
}

function fitAt({ power, averages, expected, priorStds }: SpectrumModel, parameters: Float64Array): WhittleFit {
  const misfit = expected(parameters).map((level, k) => Math.log(level) + power[k] / level);
  const strain = parameters.map((value, i) => value / priorStds[i]);
  return { parameters, cost: dot(averages, misfit) + dot(strain, strain) / 2 };
}

function improve(model: SpectrumModel, start: WhittleFit): WhittleFit {
  const { information, score } = linearise(model, start.parameters);
  const step = solvePositiveDefinite(information, score);
  for (let length = 1; step && length > SHORTEST_STEP; length /= 3) {
    const moves = step.map((value) => Math.max(-LONGEST_MOVE, Math.min(LONGEST_MOVE, length * value)));
    const parameters = start.parameters.map((value, i) => value + moves[i]);
    const trial = fitAt(model, parameters);
    if (trial.cost < start.cost) return trial;
  }
  return start;
}

function linearise(model: SpectrumModel, parameters: Float64Array): Linearised {
  const { power, averages, expected, priorStds } = model;
  const levels = expected(parameters);
  const slopes = priorStds.map((_, i) =>
    expected(parameters.map((value, j) => (i === j ? value + NUDGE : value))).map(
      (level, k) => (Math.sqrt(averages[k]) * (level / levels[k] - 1)) / NUDGE,
    ),
  );
  const residuals = levels.map((level, k) => Math.sqrt(averages[k]) * (power[k] / level - 1));
  return {
    residuals,
    information: tabulate(
      slopes.length,
      slopes.length,
      (i, j) => dot(slopes[i], slopes[j]) + (i === j ? priorStds[i] ** -2 : 0),
    ),
    score: parameters.map((value, i) => dot(slopes[i], residuals) - value / priorStds[i] ** 2),
  };
}
