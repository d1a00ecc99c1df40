import {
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
import { type Line, type LineRange, linesAround, linesOf, type Spectrum } from "./spectrum.js";

/** A line of noise exceeds the median line this many times about once in 30 million. */
export const LINE_PROMINENCE = 25;
/** A mode too sharp for the window to resolve still has a skirt this many independent lines wide. */
export const SKIRT_LINES = 3;
/** The outer edges of the skirt, the flank and the background, in independent lines from the centre. */
const RING_EDGES = [SKIRT_LINES, 8, 24];
/** Two rings of level noise differ by this factor about once in a hundred. */
const LEVEL_WITHIN = 2.5;
/** No chance line of a broad mode is this high, so such a tone may stand on one. */
const TOWERING = 4 * LINE_PROMINENCE;

/** Take the best sinusoid from a steady tone and level background is left; a mode leaves its skirt standing. */
export function steadyFrequencyHz(spectrum: Spectrum, peak: Line): number | undefined {
  if (!dominatesSkirt(spectrum, peak)) return undefined;
  const { lineHz, durationS } = spectrum;
  const range = linesAround(spectrum, peak.frequencyHz, Math.max(...RING_EDGES));
  const signal = combine(linesOf(spectrum, range), peak.shape);
  const capturedAt = (frequencyHz: number): number => {
    const sinusoid = phasorLines(spectrum, frequencyHz, range);
    const { re, im } = innerProduct(sinusoid, signal);
    return ((re * re + im * im) / squaredNorm(sinusoid)) * lineHz * durationS;
  };
  const frequencyHz = maximise(capturedAt, peak.frequencyHz - lineHz, peak.frequencyHz + lineHz);
  const captured = capturedAt(frequencyHz);
  const sinusoid = phasorLines(spectrum, frequencyHz, range);
  subtractMultiple(signal, projection(signal, sinusoid), sinusoid);

  const offsetOf = (k: number): number => Math.abs((range.first + k) * lineHz - frequencyHz) * durationS;
  const [skirt, flank, background] = RING_EDGES.map((edge, i) =>
    mean(powers(signal).filter((_, k) => offsetOf(k) < edge && offsetOf(k) >= (RING_EDGES[i - 1] ?? 0))),
  );
  const inner = Math.max(skirt, flank);
  const standsAlone = inner < LEVEL_WITHIN * background && captured > LINE_PROMINENCE * Math.max(inner, background);
  const towers = skirt < LEVEL_WITHIN * flank && captured > TOWERING * inner;
  return standsAlone || towers ? frequencyHz : undefined;
}

/** A cheap first look: the three lines nearest a sinusoid hold most of its power. */
function dominatesSkirt(spectrum: Spectrum, { frequencyHz, shape }: Line): boolean {
  const within = (count: number): number =>
    squaredNorm(combine(linesOf(spectrum, linesAround(spectrum, frequencyHz, count)), shape));
  return within(1.1) > 0.6 * within(SKIRT_LINES + 1);
}

/** Takes the best-fitting sinusoid of that frequency out of every channel, with all its leakage. */
export function subtractSinusoid(spectrum: Spectrum, frequencyHz: number): void {
  const near = linesAround(spectrum, frequencyHz, SKIRT_LINES);
  const all = { first: 0, end: spectrum.channels[0].re.length };
  const [positive, negative] = [phasorLines(spectrum, frequencyHz, all), phasorLines(spectrum, -frequencyHz, all)];
  const local = phasorLines(spectrum, frequencyHz, near);
  for (const [channel, lines] of linesOf(spectrum, near).entries()) {
    const { re, im } = projection(lines, local);
    subtractMultiple(spectrum.channels[channel], { re, im }, positive);
    subtractMultiple(spectrum.channels[channel], { re, im: -im }, negative);
  }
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
