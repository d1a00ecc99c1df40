import {
  addMultiple,
  type Complex,
  type ComplexVector,
  combine,
  complexZeros,
  innerProduct,
  powers,
  projection,
  squaredNorm,
  subtractMultiple,
} from "../../../numerics/complex.js";
import { maximise } from "../../../numerics/maximise.js";
import { mean } from "../../../numerics/statistics.js";
import { type Line, type LineRange, linesAround, linesOf, SKIRT_LINES, type Spectrum } from "./spectrum.js";
import { powerScatter } from "./wandering-tone.js";

/** A line of noise exceeds the median line this many times about once in 30 million. */
const LINE_PROMINENCE = 25;
/** The outer edges of the skirt, the flank and the background, in independent lines from the centre. */
const RING_EDGES = [SKIRT_LINES, 8, 24];
/** Two rings of level noise differ by this factor about once in a hundred. */
const LEVEL_WITHIN = 2.5;
/** No chance line of a broad mode is this high, so such a tone may stand on one. */
const TOWERING = 4 * LINE_PROMINENCE;
/** In fewer cycles than this a lightly damped mode leaves little skirt, so a tone must stand higher in proportion. */
const AMPLE_CYCLES = 150;
/** Noise or a mode beside a tone ripples its power by about twice their share; its own sidebands do not. */
const LEAST_RIPPLE_PER_SHARE = 0.5;

/** Take the best sinusoid from a steady tone and level background is left; a mode leaves its skirt standing. */
export function steadyFrequencyHz(spectrum: Spectrum, peak: Line): number | undefined {
  if (!dominatesSkirt(spectrum, peak)) return undefined;
  const { lineHz, durationS } = spectrum;
  const range = linesAround(spectrum, peak.frequencyHz, Math.max(...RING_EDGES));
  const signal = combine(linesOf(spectrum, range), peak.shape);
  const { frequencyHz, captured } = bestSinusoid(spectrum, peak);
  const sinusoid = phasorLines(spectrum, frequencyHz, range);
  const scatter = powerScatter(spectrum, signal);
  subtractMultiple(signal, projection(signal, sinusoid), sinusoid);
  const restShare = (squaredNorm(signal) * lineHz * durationS) / captured;
  if (scatter < LEAST_RIPPLE_PER_SHARE * restShare) return undefined;

  const offsetOf = (k: number): number => Math.abs((range.first + k) * lineHz - frequencyHz) * durationS;
  const [skirt, flank, background] = RING_EDGES.map((edge, i) =>
    mean(powers(signal).filter((_, k) => offsetOf(k) < edge && offsetOf(k) >= (RING_EDGES[i - 1] ?? 0))),
  );
  const inner = Math.max(skirt, flank);
  const height = (captured / inner) * Math.min(1, (frequencyHz * durationS) / AMPLE_CYCLES);
  const standsAlone = inner < LEVEL_WITHIN * background && Math.min(height, captured / background) > LINE_PROMINENCE;
  const towers = skirt < LEVEL_WITHIN * flank && height > TOWERING;
  return standsAlone || towers ? frequencyHz : undefined;
}

/** The sinusoid within a line of the peak that captures the most power, counted in independent lines. */
function bestSinusoid(spectrum: Spectrum, peak: Line): { frequencyHz: number; captured: number } {
  const { lineHz, durationS } = spectrum;
  const range = linesAround(spectrum, peak.frequencyHz, Math.max(...RING_EDGES));
  const signal = combine(linesOf(spectrum, range), peak.shape);
  const capturedAt = (frequencyHz: number): number => {
    const sinusoid = phasorLines(spectrum, frequencyHz, range);
    const { re, im } = innerProduct(sinusoid, signal);
    return ((re * re + im * im) / squaredNorm(sinusoid)) * lineHz * durationS;
  };
  const frequencyHz = maximise(capturedAt, peak.frequencyHz - lineHz, peak.frequencyHz + lineHz);
  return { frequencyHz, captured: capturedAt(frequencyHz) };
}

/** A cheap first look: the three lines nearest a sinusoid hold most of its power. */
function dominatesSkirt(spectrum: Spectrum, { frequencyHz, shape }: Line): boolean {
  const within = (count: number): number =>
    squaredNorm(combine(linesOf(spectrum, linesAround(spectrum, frequencyHz, count)), shape));
  return within(1.1) > 0.6 * within(SKIRT_LINES + 1);
}

/**
 * Takes the best-fitting sinusoid of that frequency out of every channel, with all its leakage.
 * Returns a function that fits it afresh, for when the leakage of the other tones, which biased it, is gone too.
 * That gives the tone with its complex amplitudes as its shape.
 */
export function subtractSinusoid(spectrum: Spectrum, tone: Line): () => Line {
  const amplitudes = amplitudesAt(spectrum, tone.frequencyHz);
  const mirrored = amplitudes.map(({ re, im }) => ({ re, im: -im }));
  applyPhasor(spectrum, tone.frequencyHz, amplitudes, subtractMultiple);
  applyPhasor(spectrum, -tone.frequencyHz, mirrored, subtractMultiple);
  return () => {
    applyPhasor(spectrum, tone.frequencyHz, amplitudes, addMultiple);
    const { frequencyHz } = bestSinusoid(spectrum, tone);
    const fresh = amplitudesAt(spectrum, frequencyHz);
    applyPhasor(spectrum, frequencyHz, fresh, subtractMultiple);
    const shape = { re: Float64Array.from(fresh, ({ re }) => re), im: Float64Array.from(fresh, ({ im }) => im) };
    return { frequencyHz, shape };
  };
}

function amplitudesAt(spectrum: Spectrum, frequencyHz: number): Complex[] {
  const near = linesAround(spectrum, frequencyHz, SKIRT_LINES);
  const sinusoid = phasorLines(spectrum, frequencyHz, near);
  return linesOf(spectrum, near).map((lines) => projection(lines, sinusoid));
}

function applyPhasor(spectrum: Spectrum, frequencyHz: number, amplitudes: Complex[], apply: typeof addMultiple): void {
  const phasor = phasorLines(spectrum, frequencyHz, { first: 0, end: spectrum.channels[0].re.length });
  for (const [channel, amplitude] of amplitudes.entries()) apply(spectrum.channels[channel], amplitude, phasor);
}

/** The transform of exp(2πi f t) over the window: Dirichlet's kernel. */
function phasorLines(spectrum: Spectrum, frequencyHz: number, { first, end }: LineRange): ComplexVector {
  const rateHz = 2 * spectrum.nyquistHz;
  const count = spectrum.durationS * rateHz;
  const lines = complexZeros(end - first);
  for (let k = first; k < end; k++) {
    const halfStep = (Math.PI * (frequencyHz - k * spectrum.lineHz)) / rateHz;
    const gain = halfStep === 0 ? count : Math.sin(count * halfStep) / Math.sin(halfStep);
    lines.re[k - first] = gain * Math.cos((count - 1) * halfStep);
    lines.im[k - first] = gain * Math.sin((count - 1) * halfStep);
  }
  return lines;
}
