import {
  type ComplexVector,
  complexZeros,
  innerProduct,
  powers,
  projection,
  squaredNorm,
  subtractMultiple,
} from "../../../../numerics/complex.js";
import { solvePositiveDefinite, tabulate } from "../../../../numerics/dense.js";
import type { Mode } from "../../modal/identify.js";
import { HOPS_PER_FRAME } from "./order-map.js";

/** One order through a record of changing speed. */
export interface OrderTrack {
  order: number;
  /** By frame, in degrees. */
  amplitudes: ComplexVector;
  frequenciesHz: Float64Array;
  /** The time that each step takes, and the order's cycles in one. Frame n begins at step n × STEPS_PER_HOP. */
  stepsS: Float64Array;
  stepCycles: number;
}

/** An order's passage through a resonance. */
export interface Passage extends Mode {
  order: number;
  /** The share that the resonance explains of what a smooth curve does not. */
  explained: number;
  peakDeg: number;
}

/** The frames that are fitted, and an orthogonal basis of the smooth curves through them. */
interface Problem {
  track: OrderTrack;
  frames: number[];
  smooth: ComplexVector[];
  rough: ComplexVector;
}

interface Trial {
  /** The pole: its damped frequency and its half-width, in Hz. */
  pole: number[];
  fitted: ComplexVector;
  misfit: ComplexVector;
  cost: number;
}

export const STEPS_PER_HOP = 2;
/** The fit takes the frames within this factor of the peak's frequency. */
export const FIT_SPAN = 1.25;
/** A cubic in 1 / frequency holds the wheel's errors, the 1 / speed² of a rigid shaft and the skirts of other modes. */
const SMOOTH_TERMS = 4;
/** Frames overlap, so this many hold about eight independent values, for the five complex unknowns and the pole. */
const FEWEST_FRAMES = 16;
const FIRST_GUESSES = { offsets: [-0.06, -0.03, -0.012, 0, 0.012, 0.03, 0.06], dampings: [0.008, 0.03, 0.08] };
const WORTH_REFINING = 0.4;
const MOST_STEPS = 12;
const NUDGE = 1e-6;
/** Random torque shakes the mode just where the order does, so the misfit has only a few independent values. */
const INDEPENDENT_MISFITS = 4;
/** The force is not quite smooth, nor the mode alone: this share of the half-width stays uncertain. */
const MODEL_ERROR = 0.02;

/** Fits the response of one mode to this very sweep, so the lag and the ringing of a fast one add no bias. */
export function fitPassage(track: OrderTrack, nearHz: number, bandHz: [number, number]): Passage | undefined {
  const [lowHz, highHz] = [Math.max(bandHz[0], nearHz / FIT_SPAN), Math.min(bandHz[1], nearHz * FIT_SPAN)];
  const frames = [...track.frequenciesHz.keys()].filter(
    (frame) => track.frequenciesHz[frame] >= lowHz && track.frequenciesHz[frame] <= highHz,
  );
  if (frames.length < FEWEST_FRAMES) return undefined;
  const problem = { track, frames, ...splitSmooth(track, frames) };
  const explainedBy = ({ cost }: Trial): number => 1 - cost / squaredNorm(problem.rough);
  const guess = FIRST_GUESSES.offsets
    .flatMap((offset) =>
      FIRST_GUESSES.dampings.map((ratio) => trialOf(problem, [nearHz * (1 + offset), nearHz * ratio])),
    )
    .reduce((best, trial) => (trial.cost < best.cost ? trial : best));
  if (!(explainedBy(guess) > WORTH_REFINING)) return undefined;
  const best = refine(problem, guess);
  const [dampedHz, halfWidthHz] = best.pole;
  const sweptHz = frames.map((frame) => track.frequenciesHz[frame]);
  // Half a peak could be any bend.
  const isCrossed =
    Math.min(...sweptHz) < dampedHz - 1.5 * halfWidthHz && Math.max(...sweptHz) > dampedHz + 1.5 * halfWidthHz;
  if (!isCrossed) return undefined;
  const frequencyHz = Math.hypot(dampedHz, halfWidthHz);
  const variance = best.cost / INDEPENDENT_MISFITS / squaredNorm(slopesOf(problem, best)[0]);
  const frequencyStdHz = Math.hypot(Math.sqrt(variance), MODEL_ERROR * halfWidthHz);
  return {
    frequencyHz,
    frequencyStdHz,
    dampingRatio: halfWidthHz / frequencyHz,
    dampingStd: frequencyStdHz / frequencyHz,
    shape: [1],
    order: track.order,
    explained: explainedBy(best),
    peakDeg: Math.sqrt(Math.max(...powers(best.fitted))),
  };
}

/** What is left of the amplitudes in these frames once the nearest smooth curve is taken from them. */
export function splitSmooth(track: OrderTrack, frames: number[]): Pick<Problem, "smooth" | "rough"> {
  const middleHz = track.frequenciesHz[frames[frames.length >> 1]];
  const smooth: ComplexVector[] = [];
  for (let power = 0; power < SMOOTH_TERMS; power++) {
    const re = Float64Array.from(frames, (frame) => (middleHz / track.frequenciesHz[frame] - 1) ** power);
    smooth.push(without(smooth, { re, im: new Float64Array(re.length) }));
  }
  const [re, im] = [track.amplitudes.re, track.amplitudes.im].map((part) => Float64Array.from(frames, (n) => part[n]));
  return { smooth, rough: without(smooth, { re, im }) };
}

/** In place. */
function without(orthogonal: ComplexVector[], vector: ComplexVector): ComplexVector {
  for (const basis of orthogonal) subtractMultiple(vector, projection(vector, basis), basis);
  return vector;
}

function trialOf(problem: Problem, pole: number[]): Trial {
  const { rough, smooth } = problem;
  const shape = without(smooth, sweptResponse(problem, pole));
  const misfit = without([shape], { re: rough.re.slice(), im: rough.im.slice() });
  return { pole, misfit, fitted: difference(rough, misfit, 1), cost: squaredNorm(misfit) };
}

/** Gauss-Newton, with each step shortened until it helps. */
function refine(problem: Problem, guess: Trial): Trial {
  let best = guess;
  for (let count = 0; count < MOST_STEPS; count++) {
    const { pole, misfit, cost } = best;
    const slopes = slopesOf(problem, best);
    const normal = tabulate(2, 2, (i, j) => innerProduct(slopes[i], slopes[j]).re);
    const step = solvePositiveDefinite(
      normal,
      Float64Array.from(slopes, (slope) => -innerProduct(slope, misfit).re),
    );
    for (let length = 1; step && length > 0.01 && best.cost === cost; length /= 4) {
      const trial = trialOf(problem, [pole[0] + length * step[0], Math.max(pole[1] / 3, pole[1] + length * step[1])]);
      if (trial.cost < cost) best = trial;
    }
    if (best.cost > 0.999 * cost) break;
  }
  return best;
}

/** Of the misfit, by each part of the pole. */
function slopesOf(problem: Problem, { pole, misfit }: Trial): ComplexVector[] {
  const nudgeHz = NUDGE * pole[0];
  return pole.map((_, part) =>
    difference(trialOf(problem, pole.with(part, pole[part] + nudgeHz)).misfit, misfit, nudgeHz),
  );
}

function difference(a: ComplexVector, b: ComplexVector, divisor: number): ComplexVector {
  return { re: a.re.map((re, n) => (re - b.re[n]) / divisor), im: a.im.map((im, n) => (im - b.im[n]) / divisor) };
}

const FRAME_STEPS = HOPS_PER_FRAME * STEPS_PER_HOP;
const HANN = Float64Array.from({ length: FRAME_STEPS }, (_, step) => Math.sin((Math.PI * step) / FRAME_STEPS) ** 2);

/**
 * Seen from the order, a mode under unit force obeys q' = s q + 1, with s = 2π (-half-width + i (its frequency - the
 * order's)). That is solved exactly over each step, and averaged as the frames average the measurement.
 */
function sweptResponse({ track, frames }: Problem, [dampedHz, halfWidthHz]: number[]): ComplexVector {
  const first = frames[0] * STEPS_PER_HOP;
  const states = complexZeros(frames[frames.length - 1] * STEPS_PER_HOP + FRAME_STEPS - first);
  for (let n = 0; n < states.re.length - 1; n++) {
    const stepS = track.stepsS[first + n];
    const offsetHz = dampedHz - track.stepCycles / stepS;
    const squared = halfWidthHz ** 2 + offsetHz ** 2;
    const [steadyRe, steadyIm] = [halfWidthHz / squared, offsetHz / squared];
    if (n === 0) [states.re[0], states.im[0]] = [steadyRe, steadyIm];
    const [freeRe, freeIm] = [states.re[n] - steadyRe, states.im[n] - steadyIm];
    const [decay, turnRad] = [Math.exp(-2 * Math.PI * halfWidthHz * stepS), 2 * Math.PI * offsetHz * stepS];
    const [cos, sin] = [decay * Math.cos(turnRad), decay * Math.sin(turnRad)];
    states.re[n + 1] = steadyRe + freeRe * cos - freeIm * sin;
    states.im[n + 1] = steadyIm + freeRe * sin + freeIm * cos;
  }
  const response = complexZeros(frames.length);
  for (let i = 0; i < frames.length; i++) {
    const start = frames[i] * STEPS_PER_HOP - first;
    for (let step = 1; step < FRAME_STEPS; step++) {
      response.re[i] += HANN[step] * states.re[start + step];
      response.im[i] += HANN[step] * states.im[start + step];
    }
  }
  return response;
}
