import { standardDeviation } from "../../../../numerics/statistics.js";
import type { Mode } from "../../modal/identify.js";
import type { Spectrum } from "../../modal/spectrum.js";
import { extent, total } from "../rotation.js";
import { crestFactorOf, halfWidthHz, meanSquareOf } from "./peak.js";
import type { Span } from "./spans.js";
import { stepOf } from "./step.js";

/**
 * An encoder's count, or its timer's, is rounded. At steady speed the error is no white noise but a sawtooth of very
 * high order, whose alias may fall anywhere, and is blurred by the shaft's motion until it looks like a mode.
 */
export interface Rounding {
  stepDeg: number;
  /** How far the changes of speed move the alias about. */
  spreadHz: number;
  /** The share of the sawtooth's power that the whole orders, which dither it, leave in any one line. */
  lineShare: number;
}

const SPEED_BLOCKS = 32;
/** An alias that wanders leaves this many half-widths' share of its power under one peak, at most. */
const GATHERED_WIDTHS = 10;
/**
 * A swing of one radian of the sawtooth leaves J₀(1)² of its power in one line. A larger one earns no more: its many
 * lines alias onto each other, and swell together as high.
 */
const DITHER = { swingSteps: 1 / (2 * Math.PI), lineShare: 0.6 };
/** A mode has about 3. An alias keeps its height, and has 1, or up to 2 where two of them beat. */
const RANDOM_CREST_FACTOR = 2.2;
/** A random swing moves up to 0.13 of the sawtooth's power into one sideband. Two encoders can double that share. */
const IMAGE_SHARE = 0.26;

export function roundingOf(
  span: Span,
  { meanDeg, lockedDeg }: Record<"meanDeg" | "lockedDeg", Float64Array>,
): Rounding {
  const { timesS, anglesDeg, teeth } = span;
  const degPerS = Math.abs(extent(meanDeg)) / extent(timesS);
  const stepDeg = teeth ? degPerS * stepOf(timesS, teeth) : stepOf(anglesDeg);
  if (stepDeg === 0) return { stepDeg, spreadHz: 0, lineShare: 0 };
  return { stepDeg, spreadHz: spreadOfHz(span, meanDeg, stepDeg), lineShare: lineShareOf(lockedDeg, stepDeg) };
}

/** An alias has a ceiling, however it wanders. A mode's random envelope tops that long before its mean does. */
export function couldBeRounding(mode: Mode, spectrum: Spectrum, roundings: Rounding[]): boolean {
  const ceiling = total(roundings, ({ stepDeg, lineShare }) => powerOf(stepDeg) * lineShare);
  const [meanSquare, crestFactor] = [meanSquareOf(mode, spectrum), crestFactorOf(mode, spectrum)];
  const swellsBeyond = crestFactor > RANDOM_CREST_FACTOR && crestFactor * meanSquare > ceiling;
  return meanSquare <= gatheredPower(mode, roundings) && !swellsBeyond;
}

/** The largest mean square, in degrees squared, of the copy that rounding makes of a mode beside each alias. */
export function imagePower(mode: Mode, roundings: Rounding[]): number {
  return IMAGE_SHARE * gatheredPower(mode, roundings);
}

/** The largest mean square that a wandering alias leaves under a peak of this width. */
function gatheredPower(mode: Mode, roundings: Rounding[]): number {
  const gatheredHz = GATHERED_WIDTHS * halfWidthHz(mode);
  return total(roundings, ({ stepDeg, spreadHz }) => powerOf(stepDeg) * Math.min(1, gatheredHz / spreadHz));
}

function powerOf(stepDeg: number): number {
  return stepDeg ** 2 / 12;
}

function spreadOfHz({ timesS, anglesDeg, turns }: Span, meanDeg: Float64Array, stepDeg: number): number {
  // At rest, the swing itself is all that moves the count, and its rounding spreads over the whole band.
  if (!turns) return standardDeviation(anglesDeg) > stepDeg ? timesS.length / extent(timesS) : 0;
  const stride = Math.floor((timesS.length - 1) / SPEED_BLOCKS);
  const speeds = Array.from({ length: SPEED_BLOCKS }, (_, block) => {
    const [first, last] = [block * stride, (block + 1) * stride];
    return (meanDeg[last] - meanDeg[first]) / (timesS[last] - timesS[first]);
  });
  return standardDeviation(speeds) / stepDeg;
}

function lineShareOf(lockedDeg: Float64Array, stepDeg: number): number {
  const swingDeg = Math.SQRT2 * standardDeviation(lockedDeg);
  return swingDeg > DITHER.swingSteps * stepDeg ? DITHER.lineShare : 1;
}
