import {
  alignment,
  type ComplexVector,
  combine,
  projection,
  squaredNorm,
  subtractMultiple,
} from "../../../../numerics/complex.js";
import { hermitianEigenpairs } from "../../../../numerics/hermitian-eigen.js";
import type { Spectrum } from "../spectrum.js";
import type { Pole } from "../ssi.js";
import type { Tone } from "../tones.js";
import { findHumps } from "./humps.js";
import { ALIKE_MAC, confirmPeaks, densityAt, type Peak, type SpectralMode, toModes, type View } from "./peaks.js";
import type { Response } from "./slice.js";

/** Two modes are close when they are less than this many times the sum of their half-widths apart. */
const CLOSE_WIDTHS = 2;
/** Each turn takes the rest of one close mode out of the other's shape, the faster the further apart they are. */
const SEPARATING_TURNS = 3;
/** A strong mode alone lifts the second singular value a little, as its shape is never quite constant. */
const LEAST_SECOND_SHARE = 0.03;

/** Frequency domain decomposition: peaks of the singular values, with the singular vectors as shapes. */
export function fdd(spectrum: Spectrum, tones: Tone[]): SpectralMode[] {
  return toModes(singularPeaks({ spectrum, tones }));
}

/** The peaks of the first singular value, and those that the second shows beneath them. */
export function singularPeaks(response: Response): Peak[] {
  const humps = findHumps(response.spectrum, response.tones, (rows) => hermitianEigenpairs(rows)[0].value);
  const guesses = humps.map((hump) => ({ ...hump, shape: hermitianEigenpairs(densityAt(response, hump))[0].vector }));
  const peaks = confirmPeaks(response, guesses, singularView);
  const hidden = peaks.filter((peak) => !twinOf(peak, peaks)).flatMap((peak) => modeBeneath(response, peak));
  return hidden.length > 0 ? confirmPeaks(response, [...hidden, ...peaks], singularView) : peaks;
}

function modeBeneath(response: Response, peak: Peak): Pole[] {
  const [first, second] = hermitianEigenpairs(densityAt(response, peak));
  return second?.value > LEAST_SECOND_SHARE * first.value ? [{ ...peak, shape: second.vector }] : [];
}

/**
 * Singular vectors are orthogonal and close modes' shapes are not. So a mode with a close twin is seen through weights
 * that are blind to the twin, and its shape is how the channels move with that signal.
 */
function singularView(response: Response, peak: Pole, others: Pole[]): View {
  const rows = densityAt(response, peak);
  const twin = twinOf(peak, others);
  if (!twin) {
    const shape = hermitianEigenpairs(rows)[0].vector;
    return { shape, weights: shape, neighbours: others };
  }
  const twinRows = densityAt(response, twin);
  let [shape, twinShape] = [peak.shape, twin.shape];
  for (let turn = 0; turn < SEPARATING_TURNS; turn++) {
    shape = shapeThrough(rows, blindTo(twinShape, shape));
    twinShape = shapeThrough(twinRows, blindTo(shape, twinShape));
  }
  return { shape, weights: blindTo(twinShape, shape), neighbours: others.filter((other) => other !== twin) };
}

function blindTo(unwanted: ComplexVector, shape: ComplexVector): ComplexVector {
  const weights = { re: shape.re.slice(), im: shape.im.slice() };
  subtractMultiple(weights, projection(weights, unwanted), unwanted);
  return weights;
}

/** G w, at unit length. As G is Hermitian, that is the conjugate of wᴴ G. */
function shapeThrough(rows: ComplexVector[], weights: ComplexVector): ComplexVector {
  const conjugate = combine(rows, weights);
  const length = Math.sqrt(squaredNorm(conjugate));
  return { re: conjugate.re.map((value) => value / length), im: conjugate.im.map((value) => -value / length) };
}

/** The nearest of the close modes whose shapes differ. */
function twinOf(peak: Pole, others: Pole[]): Pole | undefined {
  const apart = (other: Pole): number =>
    Math.abs(other.frequencyHz - peak.frequencyHz) / (other.halfWidthHz + peak.halfWidthHz);
  return others
    .filter((other) => apart(other) < CLOSE_WIDTHS && alignment(other.shape, peak.shape) < ALIKE_MAC)
    .sort((a, b) => apart(a) - apart(b))[0];
}
