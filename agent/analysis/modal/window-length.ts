import { median } from "../../../numerics/statistics.js";
import { linesBetween, type Spectrum, totalPower } from "./spectrum.js";

/** With fewer cycles than this, a mode of 1 % damping is placed no better than to 0.4 %. */
const FEWEST_CYCLES = 100;
/** With fewer cycles than this a mode may not be found at all. Under six, it cannot be told from drift. */
const HIDDEN_CYCLES = { least: 6, most: 20 };
/** A line this many times the median of the lowest hundred is no noise. */
const PEAK_OVER_MEDIAN = 30;

/** Says so if the window is too short for its lowest mode, or for a peak below it that gave no mode. */
export function shortWindowWarnings(
  spectrum: Spectrum,
  { lowest, fromHz }: { lowest?: { frequencyHz: number }; fromHz: number },
): string[] {
  const peakHz = Math.min(lowest?.frequencyHz ?? Infinity, hiddenPeakHz(spectrum, fromHz));
  if (peakHz * spectrum.durationS >= FEWEST_CYCLES) return [];
  const neededS = Number((FEWEST_CYCLES / peakHz).toPrecision(2));
  return [`The record is too short for its lowest peak, near ${peakHz.toPrecision(2)} Hz; use ${neededS} s or more.`];
}

function hiddenPeakHz(spectrum: Spectrum, fromHz: number): number {
  const { first, end } = linesBetween(spectrum, 0, FEWEST_CYCLES / spectrum.durationS);
  const power = totalPower(spectrum).subarray(first, end);
  const highest = Math.max(...power);
  const peakHz = (first + power.indexOf(highest)) * spectrum.lineHz;
  const cycles = peakHz * spectrum.durationS;
  const isHidden = cycles >= HIDDEN_CYCLES.least && cycles <= HIDDEN_CYCLES.most;
  return isHidden && peakHz >= fromHz && highest > PEAK_OVER_MEDIAN * median(power) ? peakHz : Infinity;
}
