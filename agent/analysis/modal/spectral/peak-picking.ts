import { type ComplexVector, complexZeros, powers } from "../../../../numerics/complex.js";
import type { Spectrum } from "../spectrum.js";
import type { Pole, Resonance } from "../ssi.js";
import type { Tone } from "../tones.js";
import { findHumps } from "./humps.js";
import { confirmPeaks, densityAt, type Peak, type SpectralMode, toModes, type View } from "./peaks.js";
import type { Response } from "./slice.js";

/** The flanks that a peak is held against lie this many half-widths from it. */
const FLANK_HALF_WIDTHS = 4;
/** One mode moves all channels together. Channels that each ring on their own have a coherence near 0. */
const LEAST_COHERENCE = 0.3;

/** Peaks of the summed auto-spectra at which the channels are coherent, each measured in its best channel. */
export function peakPicking(spectrum: Spectrum, tones: Tone[]): SpectralMode[] {
  const response = { spectrum, tones };
  const humps = findHumps(spectrum, tones, (rows) => sum(autoSpectra(rows)));
  const guesses = humps.map((hump) => ({ ...hump, shape: referenceView(response, hump, []).shape }));
  return toModes(confirmPeaks(response, guesses, referenceView).filter((peak) => isCoherent(response, peak)));
}

/** The shape is the cross-spectrum of each channel with the reference. */
function referenceView(response: Response, peak: Resonance, neighbours: Pole[]): View {
  const rows = densityAt(response, peak);
  const reference = indexOfLargest(riseAt(response, peak));
  const weights = complexZeros(rows.length);
  weights.re[reference] = 1;
  return { shape: { re: rows[reference].re, im: rows[reference].im.map((value) => -value) }, weights, neighbours };
}

/** Each other channel's coherence with the reference counts as far as it takes part in the peak. */
function isCoherent(response: Response, peak: Peak): boolean {
  const [rows, rise] = [densityAt(response, peak), riseAt(response, peak)];
  const [auto, reference] = [autoSpectra(rows), indexOfLargest(rise)];
  const coherence = powers(rows[reference]).map((cross, c) => cross / (auto[c] * auto[reference]));
  const others = rise.map((value, c) => (c === reference ? 0 : value));
  const showsInOneChannel = sum(others) < rise[reference] / 2;
  return showsInOneChannel || sum(others.map((value, c) => value * coherence[c])) > LEAST_COHERENCE * sum(others);
}

/** By how much each channel's power at a peak exceeds that on the peak's flanks. */
function riseAt(response: Response, { frequencyHz, halfWidthHz }: Resonance): Float64Array {
  const [below, top, above] = [-FLANK_HALF_WIDTHS, 0, FLANK_HALF_WIDTHS].map((offset) =>
    autoSpectra(densityAt(response, { frequencyHz: frequencyHz + offset * halfWidthHz, halfWidthHz })),
  );
  return top.map((level, c) => Math.max(0, level - (below[c] + above[c]) / 2));
}

function autoSpectra(rows: ComplexVector[]): Float64Array {
  return Float64Array.from(rows, ({ re }, c) => re[c]);
}

function sum(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0);
}

function indexOfLargest(values: Float64Array): number {
  return values.indexOf(Math.max(...values));
}
