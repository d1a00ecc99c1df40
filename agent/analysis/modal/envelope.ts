import {
  type ComplexVector,
  combine,
  complexZeros,
  projection,
  squaredNorm,
  subtractMultiple,
  weighted,
} from "../../../numerics/complex.js";
import { inverseTransformOfSize } from "../../../numerics/fourier.js";
import { type Line, linesOf, type Spectrum } from "./spectrum.js";

/** The complex amplitude of a narrow band over the window. */
export interface Envelope extends ComplexVector {
  stepS: number;
}

/** The band's edges ring for this many steps at both ends of the window. */
const RINGING_STEPS = 2;
/** A smaller share of the power may be the shape itself, through the little by which it is misjudged. */
const NEGLIGIBLE = 1e-3;

/**
 * What moves with a shape in the `size` lines around a frequency, under a Hann window. The size is a power of two.
 * Lines beyond the ends of the spectrum count as empty.
 */
export function envelopeOf(spectrum: Spectrum, { frequencyHz, shape }: Line, size: number): Envelope {
  const { lineHz, durationS, channels } = spectrum;
  const start = Math.round(frequencyHz / lineHz) - size / 2;
  const range = { first: Math.max(1, start), end: Math.min(channels[0].re.length, start + size) };
  const lines = combine(linesOf(spectrum, range), shape);
  const hann = lines.re.map((_, k) => Math.sin((Math.PI * (range.first + k - start)) / size) ** 2);
  const { re, im } = inverseTransformOfSize(size)(weighted(lines, hann));
  const end = Math.floor(size * lineHz * durationS) - RINGING_STEPS + 1;
  return { re: re.subarray(RINGING_STEPS, end), im: im.subarray(RINGING_STEPS, end), stepS: 1 / (size * lineHz) };
}

/**
 * The factor by which a shape is in the channels, less what is in step with other shapes: a sidelobe canceller.
 * It learns of those from the entries that `weights` picks.
 */
export function alongShape(channels: ComplexVector[], shape: ComplexVector, weights: Float64Array): ComplexVector {
  const along = combine(channels, weighted(shape, new Float64Array(channels.length).fill(1 / squaredNorm(shape))));
  const others = without(channels, shape, along);
  const least = NEGLIGIBLE * squaredNorm(shape) * squaredNorm(weighted(along, weights));
  for (const [i, other] of others.entries()) {
    const picked = weighted(other, weights);
    if (!(squaredNorm(picked) > least)) continue;
    for (const later of [...others.slice(i + 1), along]) {
      subtractMultiple(later, projection(weighted(later, weights), picked), other);
    }
  }
  return along;
}

/** The channels less a shape times a factor. */
export function without(channels: ComplexVector[], shape: ComplexVector, factor: ComplexVector): ComplexVector[] {
  return channels.map(({ re, im }, c) => {
    const rest = { re: re.slice(), im: im.slice() };
    subtractMultiple(rest, { re: shape.re[c], im: shape.im[c] }, factor);
    return rest;
  });
}

export function turnedBack(signals: ComplexVector[], turns: Float64Array): ComplexVector[] {
  const [cos, sin] = [Math.cos, Math.sin].map((wave) => turns.map((turn) => wave(2 * Math.PI * turn)));
  return signals.map(({ re, im }) => {
    const result = complexZeros(turns.length);
    for (let n = 0; n < turns.length; n++) {
      result.re[n] = re[n] * cos[n] + im[n] * sin[n];
      result.im[n] = im[n] * cos[n] - re[n] * sin[n];
    }
    return result;
  });
}
