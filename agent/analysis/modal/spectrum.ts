import { type ComplexVector, summedPowers } from "../../../numerics/complex.js";
import { nextPowerOfTwo, realSpectra } from "../../../numerics/fourier.js";

/** The Fourier transform of a whole window, with no taper and no averaging, so that nothing is lost. */
export interface Spectrum {
  channels: ComplexVector[];
  /** The spacing of the lines: 1 / durationS, or down to half of that where the window was padded. */
  lineHz: number;
  durationS: number;
  nyquistHz: number;
}

/** The lines from `first` up to, but not including, `end`. */
export interface LineRange {
  first: number;
  end: number;
}

/** One line of the spectrum, and its value in each channel. */
export interface Line {
  frequencyHz: number;
  shape: ComplexVector;
}

/** A mode too sharp for the window to resolve still has a skirt this many independent lines wide. */
export const SKIRT_LINES = 3;

export function spectrumOf(signals: Float64Array[], rateHz: number): Spectrum {
  const size = nextPowerOfTwo(signals[0].length);
  return {
    channels: realSpectra(signals, size),
    lineHz: rateHz / size,
    durationS: signals[0].length / rateHz,
    nyquistHz: rateHz / 2,
  };
}

/** Leaves out the lines at zero and at the Nyquist frequency, which have no phase. */
export function linesBetween({ lineHz, nyquistHz }: Spectrum, lowHz: number, highHz: number): LineRange {
  return { first: Math.max(1, Math.ceil(lowHz / lineHz)), end: Math.ceil(Math.min(highHz, nyquistHz) / lineHz) };
}

/** A view of some lines of every channel. */
export function linesOf({ channels }: Spectrum, { first, end }: LineRange): ComplexVector[] {
  return channels.map(({ re, im }) => ({ re: re.subarray(first, end), im: im.subarray(first, end) }));
}

/** The power of each line, summed over the channels. */
export function totalPower({ channels }: Spectrum): Float64Array {
  return summedPowers(channels);
}

export function lineAt({ channels, lineHz }: Spectrum, line: number): Line {
  const re = Float64Array.from(channels, (channel) => channel.re[line]);
  const im = Float64Array.from(channels, (channel) => channel.im[line]);
  return { frequencyHz: line * lineHz, shape: { re, im } };
}

/** The lines within `count` independent lines of a frequency. */
export function linesAround(spectrum: Spectrum, centreHz: number, count: number): LineRange {
  const reachHz = count / spectrum.durationS;
  return linesBetween(spectrum, centreHz - reachHz, centreHz + reachHz);
}
