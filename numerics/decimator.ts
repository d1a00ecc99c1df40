/** The share of the output's sample rate that a `Decimator` keeps flat and free of aliases. */
export const PASSBAND_OF_RATE = 0.4;

const STOPBAND_DB = 80;

/** Anti-aliased decimation of a stream by a whole factor. The output does not depend on how the input is split. */
export class Decimator {
  private readonly taps: Float64Array;
  private pending = new Float64Array(0);

  constructor(readonly factor: number) {
    this.taps = factor === 1 ? Float64Array.of(1) : lowPassTaps(factor);
  }

  /** How many input samples one output sample is made from. Its time is that of the middle one. */
  get span(): number {
    return this.taps.length;
  }

  push(samples: Float64Array): Float64Array {
    const { taps, factor } = this;
    const input = new Float64Array(this.pending.length + samples.length);
    input.set(this.pending);
    input.set(samples, this.pending.length);
    const output = new Float64Array(Math.max(0, Math.floor((input.length - taps.length) / factor) + 1));
    const middle = taps.length >> 1;
    for (let n = 0; n < output.length; n++) {
      const centre = n * factor + middle;
      let sum = taps[middle] * input[centre];
      for (let k = 1; k <= middle; k++) sum += taps[middle + k] * (input[centre - k] + input[centre + k]);
      output[n] = sum;
    }
    this.pending = input.slice(output.length * factor);
    return output;
  }
}

/**
 * Kaiser-windowed sinc, by Kaiser's design formulas. The transition band lies evenly about the new Nyquist
 * frequency, so what folds over lands above the passband.
 */
function lowPassTaps(factor: number): Float64Array {
  const transitionRad = (2 * Math.PI * (1 - 2 * PASSBAND_OF_RATE)) / factor;
  const half = Math.ceil((STOPBAND_DB - 7.95) / (2.285 * transitionRad) / 2);
  const beta = 0.1102 * (STOPBAND_DB - 8.7);
  const taps = Float64Array.from({ length: 2 * half + 1 }, (_, i) => {
    const phase = (Math.PI * (i - half)) / factor;
    return (phase === 0 ? 1 : Math.sin(phase) / phase) * besselI0(beta * Math.sqrt(1 - ((i - half) / half) ** 2));
  });
  const gain = taps.reduce((sum, tap) => sum + tap);
  return taps.map((tap) => tap / gain);
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-17 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}
