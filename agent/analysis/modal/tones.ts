import { alignment, type ComplexVector, squaredNorm } from "../../../numerics/complex.js";
import { median } from "../../../numerics/statistics.js";
import { subtractSidebands } from "./sidebands.js";
import { type Line, lineAt, SKIRT_LINES, type Spectrum, totalPower } from "./spectrum.js";
import { steadyFrequencyHz, subtractSinusoid } from "./steady-tone.js";
import { type Extent, WIDEST_WANDER, wanderingExtent } from "./wandering-tone.js";

/** A machine's forced vibration, with the lines that it spoils. */
export interface Tone extends Extent {
  shape: ComplexVector;
  /** A wandering tone cannot be subtracted; it stays in the spectrum. */
  wanders: boolean;
}

/** The local median is taken over this many lines, or over this share of the frequency if that is more. */
const FLOOR = { lines: 96, share: 4 * WIDEST_WANDER };
/** Times the local median. Noise gets there about once in a long window; a wandering tone spreads its power thin. */
const WORTH_A_LOOK = 15;
const MOST_PEAKS = 200;
/** What is left of a subtracted tone lies within this many independent lines. */
const STEADY_REACH = 1.5;
const SAME_SOURCE_MAC = 0.9;

/** Finds the machine tones, lowest first, and subtracts the steady ones from the spectrum in place. */
export function extractTones(spectrum: Spectrum): Tone[] {
  const tones: Tone[] = [];
  const tried: Line[] = [];
  const refits: (() => Line)[] = [];
  for (const { line, floor } of prominentLines(spectrum)) {
    const peak = lineAt(spectrum, line);
    const wasLeakage = squaredNorm(peak.shape) < WORTH_A_LOOK * floor;
    if (wasLeakage || tones.some((tone) => covers(tone, peak.frequencyHz))) continue;
    const steadyHz = steadyFrequencyHz(spectrum, peak);
    if (steadyHz) {
      const tone = { ...peak, frequencyHz: steadyHz, reachHz: STEADY_REACH / spectrum.durationS, wanders: false };
      tones.push(tone);
      refits.push(subtractSinusoid(spectrum, tone));
    } else if (!tried.some((other) => shareSource(other, peak))) {
      tried.push(peak);
      const extent = wanderingExtent(spectrum, peak);
      const isKnown = extent && tones.some((tone) => tone.wanders && covers(extent, tone.frequencyHz));
      if (extent && !isKnown) tones.push({ ...peak, ...extent, wanders: true });
    }
  }
  for (const sinusoid of refits.map((refit) => refit())) subtractSidebands(spectrum, sinusoid);
  return tones.sort((a, b) => a.frequencyHz - b.frequencyHz);
}

export function covers(extent: Extent, frequencyHz: number): boolean {
  return Math.abs(frequencyHz - extent.frequencyHz) <= extent.reachHz;
}

function shareSource(a: Line, b: Line): boolean {
  return Math.abs(a.frequencyHz / b.frequencyHz - 1) < WIDEST_WANDER && alignment(a.shape, b.shape) > SAME_SOURCE_MAC;
}

/** The lines that top their surroundings and stand far above the local median, strongest first. */
function prominentLines(spectrum: Spectrum): { line: number; floor: number }[] {
  const power = totalPower(spectrum);
  const around = Math.ceil(SKIRT_LINES / (spectrum.durationS * spectrum.lineHz));
  const peaks: { line: number; floor: number }[] = [];
  for (let first = 2 * around; first < power.length - 1; ) {
    const step = Math.ceil(Math.max(FLOOR.lines, FLOOR.share * first) / 2);
    const floor = median(power.subarray(Math.max(1, first - (step >> 1)), first + step + (step >> 1)));
    for (let line = first; line < Math.min(first + step, power.length - 1); line++) {
      if (power[line] <= WORTH_A_LOOK * floor) continue;
      if (power[line] === Math.max(...power.subarray(line - around, line + around + 1))) peaks.push({ line, floor });
    }
    first += step;
  }
  return peaks.sort((a, b) => power[b.line] - power[a.line]).slice(0, MOST_PEAKS);
}
