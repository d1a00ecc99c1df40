import FFT from "fft.js";
import { type ComplexVector, complexZeros } from "./complex.js";

export function nextPowerOfTwo(count: number): number {
  return 2 ** Math.ceil(Math.log2(count));
}

/** Lines 0 to size/2 of each signal's Fourier transform, after padding with zeros to `size`, a power of two. */
export function realSpectra(signals: Float64Array[], size: number): ComplexVector[] {
  const fft = new FFT(size);
  const [padded, interleaved] = [new Float64Array(size), new Float64Array(2 * size)];
  return signals.map((signal) => {
    padded.fill(0, signal.length).set(signal);
    fft.realTransform(interleaved, padded);
    return separate(interleaved, size / 2 + 1);
  });
}

type Transform = (values: ComplexVector) => ComplexVector;

/** Both pad their input with zeros to `size`, a power of two. The inverse divides by the size. */
export function complexTransformsOfSize(size: number): { forward: Transform; inverse: Transform } {
  const fft = new FFT(size);
  const [input, output] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  const transform = (direction: "transform" | "inverseTransform", { re, im }: ComplexVector): ComplexVector => {
    input.fill(0, 2 * re.length);
    for (let k = 0; k < re.length; k++) {
      input[2 * k] = re[k];
      input[2 * k + 1] = im[k];
    }
    fft[direction](output, input);
    return separate(output, size);
  };
  return {
    forward: (values) => transform("transform", values),
    inverse: (lines) => transform("inverseTransform", lines),
  };
}

export function inverseTransformOfSize(size: number): Transform {
  return complexTransformsOfSize(size).inverse;
}

function separate(interleaved: Float64Array, count: number): ComplexVector {
  const { re, im } = complexZeros(count);
  for (let k = 0; k < count; k++) {
    re[k] = interleaved[2 * k];
    im[k] = interleaved[2 * k + 1];
  }
  return { re, im };
}
