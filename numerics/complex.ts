import { dot } from "./statistics.js";

export interface Complex {
  re: number;
  im: number;
}

export interface ComplexVector {
  re: Float64Array;
  im: Float64Array;
}

export function complexZeros(length: number): ComplexVector {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

export function squaredNorm({ re, im }: ComplexVector): number {
  return dot(re, re) + dot(im, im);
}

/** aᴴ b */
export function innerProduct(a: ComplexVector, b: ComplexVector): Complex {
  return { re: dot(a.re, b.re) + dot(a.im, b.im), im: dot(a.re, b.im) - dot(a.im, b.re) };
}

/** The squared cosine of the angle between two vectors: 1 when one is a complex multiple of the other. */
export function alignment(a: ComplexVector, b: ComplexVector): number {
  const { re, im } = innerProduct(a, b);
  return (re * re + im * im) / (squaredNorm(a) * squaredNorm(b)) || 0;
}
