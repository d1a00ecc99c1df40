import { type ComplexVector, complexZeros } from "../../../../numerics/complex.js";
import { dot } from "../../../../numerics/statistics.js";
import { linesBetween, type Spectrum } from "../spectrum.js";
import { covers } from "../tones.js";
import type { Extent } from "../wandering-tone.js";

/** The one-sided spectral density matrix G = E[Y Yᴴ] at one frequency. */
export interface Density {
  rows: ComplexVector[];
  /** The number of independent lines behind it. */
  averages: number;
}

/** Smoothing reaches this many independent lines to either side, or this share of the frequency if that is more. */
export interface Resolution {
  lines: number;
  share: number;
}

/** Bands that overlap by half, from the lowest frequencies up to the Nyquist frequency. */
export function smoothingBands({ durationS, nyquistHz }: Spectrum, { lines, share }: Resolution): Extent[] {
  const bands: Extent[] = [];
  for (let frequencyHz = lines / durationS; frequencyHz < nyquistHz; ) {
    const reachHz = Math.max(lines / durationS, share * frequencyHz);
    bands.push({ frequencyHz, reachHz });
    frequencyHz += reachHz;
  }
  return bands;
}

/**
 * Averages the lines of a band under a Hann window, but for those that tones spoil. Unlike averaging over segments,
 * this lets every frequency have a resolution of its own.
 */
export function densityIn(spectrum: Spectrum, { frequencyHz, reachHz }: Extent, tones: Extent[]): Density {
  const { channels, lineHz, durationS, nyquistHz } = spectrum;
  const { first, end } = linesBetween(spectrum, frequencyHz - reachHz, frequencyHz + reachHz);
  const weights = new Float64Array(Math.max(0, end - first)).map((_, k) => {
    const hz = (first + k) * lineHz;
    return tones.some((tone) => covers(tone, hz)) ? 0 : 1 + Math.cos((Math.PI * (hz - frequencyHz)) / reachHz);
  });
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const rows = channels.map(() => complexZeros(channels.length));
  if (total === 0) return { rows, averages: 0 };
  const scale = 1 / (2 * nyquistHz ** 2 * durationS * total);
  for (let i = 0; i < channels.length; i++) {
    for (let j = 0; j <= i; j++) {
      const a = channels[i];
      const b = channels[j];
      let re = 0;
      let im = 0;
      for (let k = first; k < end; k++) {
        re += weights[k - first] * (a.re[k] * b.re[k] + a.im[k] * b.im[k]);
        im += weights[k - first] * (a.im[k] * b.re[k] - a.re[k] * b.im[k]);
      }
      rows[i].re[j] = rows[j].re[i] = scale * re;
      rows[j].im[i] = -scale * im;
      rows[i].im[j] = scale * im;
    }
  }
  return { rows, averages: (lineHz * durationS * total ** 2) / dot(weights, weights) };
}
