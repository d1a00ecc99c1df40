import {
  type ComplexVector,
  combine,
  complexZeros,
  innerProduct,
  powers,
  projection,
  squaredNorm,
  subtractMultiple,
  weighted,
} from "../../../numerics/complex.js";
import { inverseTransformOfSize, nextPowerOfTwo } from "../../../numerics/fourier.js";
import { maximise } from "../../../numerics/maximise.js";
import { mean, median, standardDeviation } from "../../../numerics/statistics.js";
import { type LineRange, linesBetween, linesOf, type Spectrum, totalPower } from "./spectrum.js";

/** A machine's forced vibration. It spoils the lines up to `reachHz` on either side. */
export interface Tone {
  frequencyHz: number;
  reachHz: number;
  shape: ComplexVector;
  /** A wandering tone cannot be subtracted; it stays in the spectrum. */
  wanders: boolean;
}

/** A line of noise exceeds the median line this many times about once in 30 million. */
const PROMINENCE = 25;
/** The median is taken over this many lines, or over this share of the frequency if that is more. */
const FLOOR = { lines: 96, share: 0.16 };
const MOST_PEAKS = 200;
/** Counted in independent lines: where a mode would leave its skirt, and where the background is measured. */
const RING_EDGES = [3, 8, 24];
const [SKIRT_LINES, , BACKGROUND_LINES] = RING_EDGES;
/** Structures have more damping than this, so a mode's amplitude cannot stay constant for long. */
const LOWEST_DAMPING = 0.001;
/** How far a shaft's speed may wander to either side within a window, as a share. */
const WIDEST_WANDER = 0.04;

/** Finds the machine tones, lowest first, and subtracts the steady ones from the spectrum in place. */
export function extractTones(spectrum: Spectrum): Tone[] {
  const tones: Tone[] = [];
  for (const { line, floor } of prominentLines(spectrum)) {
    const peakHz = line * spectrum.lineHz;
    const shape = shapeAt(spectrum, line);
    const explained = squaredNorm(shape) < PROMINENCE * floor || tones.some((tone) => covers(tone, peakHz));
    if (explained || peakHz * spectrum.durationS < 2 * SKIRT_LINES) continue;
    const steadyHz = steadyFrequencyHz(spectrum, peakHz, shape);
    if (steadyHz) subtractSinusoid(spectrum, steadyHz);
    const tone = steadyHz
      ? { frequencyHz: steadyHz, reachHz: 1.5 / spectrum.durationS, shape, wanders: false }
      : wanderingTone(spectrum, peakHz, shape);
    if (tone && !tones.some((other) => covers(other, tone.frequencyHz))) tones.push(tone);
  }
  return tones.sort((a, b) => a.frequencyHz - b.frequencyHz);
}

export function covers(tone: Tone, frequencyHz: number): boolean {
  return Math.abs(frequencyHz - tone.frequencyHz) <= tone.reachHz;
}

/** The lines that top their surroundings and stand far above the local median, strongest first. */
function prominentLines(spectrum: Spectrum): { line: number; floor: number }[] {
  const power = totalPower(spectrum);
  const around = Math.ceil(SKIRT_LINES / (spectrum.durationS * spectrum.lineHz));
  const peaks: { line: number; floor: number }[] = [];
  for (let first = 1; first < power.length - 1; ) {
    const step = Math.ceil(Math.max(FLOOR.lines, FLOOR.share * first) / 2);
    const floor = median(power.subarray(Math.max(1, first - (step >> 1)), first + step + (step >> 1)));
    for (let line = first; line < Math.min(first + step, power.length - 1); line++) {
      if (power[line] <= PROMINENCE * floor) continue;
      const rivals = power.subarray(Math.max(0, line - around), line + around + 1);
      if (power[line] === Math.max(...rivals)) peaks.push({ line, floor });
    }
    first += step;
  }
  return peaks.sort((a, b) => power[b.line] - power[a.line]).slice(0, MOST_PEAKS);
}

function shapeAt({ channels }: Spectrum, line: number): ComplexVector {
  return {
    re: Float64Array.from(channels, ({ re }) => re[line]),
    im: Float64Array.from(channels, ({ im }) => im[line]),
  };
}

function linesAround(spectrum: Spectrum, centreHz: number, independentLines: number): LineRange {
  const reachHz = independentLines / spectrum.durationS;
  return linesBetween(spectrum, centreHz - reachHz, centreHz + reachHz);
}

/** Take the best sinusoid from a steady tone and level background is left; a mode leaves its skirt standing. */
function steadyFrequencyHz(spectrum: Spectrum, peakHz: number, shape: ComplexVector): number | undefined {
  const { lineHz, durationS } = spectrum;
  const range = linesAround(spectrum, peakHz, BACKGROUND_LINES);
  const signal = combine(linesOf(spectrum, range), shape);
  const capturedAt = (frequencyHz: number): number => {
    const sinusoid = phasorLines(spectrum, frequencyHz, range);
    const { re, im } = innerProduct(sinusoid, signal);
    return (re * re + im * im) / squaredNorm(sinusoid);
  };
  if (!dominatesSkirt(spectrum, peakHz, shape)) return undefined;
  const frequencyHz = maximise(capturedAt, peakHz - 0.6 * lineHz, peakHz + 0.6 * lineHz);
  const captured = capturedAt(frequencyHz) * lineHz * durationS;
  const sinusoid = phasorLines(spectrum, frequencyHz, range);
  subtractMultiple(signal, projection(signal, sinusoid), sinusoid);
  const rest = powers(signal);
  const offsetOf = (k: number): number => Math.abs((range.first + k) * lineHz - frequencyHz) * durationS;
  const [skirt, flank, background] = RING_EDGES.map((edge, i) =>
    mean(rest.filter((_, k) => offsetOf(k) < edge && offsetOf(k) >= (RING_EDGES[i - 1] ?? 0))),
  );
  const inner = Math.max(skirt, flank);
  const isLevel = inner < 2.5 * background && captured > PROMINENCE * Math.max(inner, background);
  const towers = skirt < 2.5 * flank && captured > 4 * PROMINENCE * inner;
  return isLevel || towers ? frequencyHz : undefined;
}

/** A cheap first look: the two lines nearest a sinusoid hold most of its power. */
function dominatesSkirt(spectrum: Spectrum, peakHz: number, shape: ComplexVector): boolean {
  const within = (lines: number): number =>
    squaredNorm(combine(linesOf(spectrum, linesAround(spectrum, peakHz, lines)), shape));
  return within(1.01) > 0.6 * within(SKIRT_LINES + 1);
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

function subtractSinusoid(spectrum: Spectrum, frequencyHz: number): void {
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

/**
 * A tone keeps its amplitude however its speed wanders, while a mode's power scatters as widely as its mean.
 * Ever wider bands are tried, until one holds the whole tone.
 */
function wanderingTone(spectrum: Spectrum, peakHz: number, shape: ComplexVector): Tone | undefined {
  const cycles = peakHz * spectrum.durationS;
  for (let reach = 16; reach <= Math.max(16, 2 * WIDEST_WANDER * cycles); reach *= 2) {
    const range = linesAround(spectrum, peakHz, reach);
    const signal = combine(linesOf(spectrum, range), shape);
    // The fewer times a mode could have died away and begun afresh, the more easily it stays level by chance.
    const lives = Math.min(2 * Math.PI * LOWEST_DAMPING * cycles, reach / 2);
    const limit = (0.5 * lives) / (lives + 30) + Math.min(0.1, scatterFromNoise(signal));
    if (powerScatter(spectrum, signal) < limit) return { ...extentOf(spectrum, range, signal), shape, wanders: true };
  }
  return undefined;
}

/** Variance over squared mean of the signal's instantaneous power. */
function powerScatter({ lineHz, durationS }: Spectrum, lines: ComplexVector): number {
  const count = lines.re.length;
  const softEdges = lines.re.map((_, k) => Math.min(1, (4 * Math.min(k + 0.5, count - k - 0.5)) / count));
  const size = nextPowerOfTwo(count);
  // The band's edges ring at both ends of the window.
  const ringing = Math.ceil((2 * size) / count);
  const power = powers(inverseTransformOfSize(size)(weighted(lines, softEdges)));
  const inside = power.subarray(ringing, Math.floor(size * lineHz * durationS) - ringing + 1);
  return (standardDeviation(inside) / mean(inside)) ** 2;
}

/** The scatter that the background alone, as the band's outer quarters show it, would give a steady tone. */
function scatterFromNoise(lines: ComplexVector): number {
  const power = powers(lines);
  const quarter = power.length >> 2;
  return (2 * Math.min(mean(power.subarray(0, quarter)), mean(power.subarray(-quarter)))) / mean(power);
}

function extentOf(
  { lineHz, durationS }: Spectrum,
  { first }: LineRange,
  lines: ComplexVector,
): Pick<Tone, "frequencyHz" | "reachHz"> {
  const power = powers(lines);
  const total = squaredNorm(lines);
  const quantileHz = (share: number): number => {
    let k = 0;
    for (let sum = power[0]; sum < share * total; sum += power[k]) k++;
    return (first + k) * lineHz;
  };
  const [lowHz, highHz] = [quantileHz(0.05), quantileHz(0.95)];
  return { frequencyHz: (lowHz + highHz) / 2, reachHz: 0.75 * (highHz - lowHz) + SKIRT_LINES / durationS };
}
