import { mean, median } from "../../../numerics/statistics.js";
import { linesBetween, type Spectrum, totalPower } from "./spectrum.js";

/** With fewer cycles than this, a mode of 1 % damping is placed no better than to 0.4 %. */
const FEWEST_CYCLES = 100;
/** With fewer cycles than this a mode may not be found at all. Under six, only its sharpness tells it from drift. */
const HIDDEN_CYCLES = { least: 6, most: 20 };
/** A line this many times the median of the lowest hundred is no noise. */
const PEAK_OVER_MEDIAN = 30;
/**
 * A swing holds a fair share of all power in the lines around it, and the spectrum falls by this factor just above
 * it: either to within `level` times its median, or on top of the 1 / f² with which drift falls.
 * Distances are in cycles per record.
 */
const SWING = { leastCycles: 1.5, mostCycles: 7, leastShare: 0.02, fall: 12, level: 8, above: { from: 1.5, to: 7 } };

/** Says so if the window is too short for its lowest mode, or for a peak below it that gave no mode. */
export function shortWindowWarnings(
  spectrum: Spectrum,
  { lowest, fromHz }: { lowest?: { frequencyHz: number }; fromHz: number },
): string[] {
  const power = totalPower(spectrum);
  const peakHz = Math.min(
    lowest?.frequencyHz ?? Infinity,
    hiddenPeakHz(spectrum, power, fromHz),
    slowestSwingHz(spectrum, power, fromHz),
  );
  if (peakHz * spectrum.durationS >= FEWEST_CYCLES) return [];
  const neededS = Number((FEWEST_CYCLES / peakHz).toPrecision(2));
  return [`The record is too short for its lowest peak, near ${peakHz.toPrecision(2)} Hz; use ${neededS} s or more.`];
}

function hiddenPeakHz(spectrum: Spectrum, allPower: Float64Array, fromHz: number): number {
  const { first, end } = linesBetween(spectrum, 0, FEWEST_CYCLES / spectrum.durationS);
  const power = allPower.subarray(first, end);
  const highest = Math.max(...power);
  const peakHz = (first + power.indexOf(highest)) * spectrum.lineHz;
  const cycles = peakHz * spectrum.durationS;
  const isHidden = cycles >= HIDDEN_CYCLES.least && cycles <= HIDDEN_CYCLES.most;
  return isHidden && peakHz >= fromHz && highest > PEAK_OVER_MEDIAN * median(power) ? peakHz : Infinity;
}

/** The lowest strong peak among those so slow that removing the trend weakens them. */
function slowestSwingHz(spectrum: Spectrum, power: Float64Array, fromHz: number): number {
  const { durationS, lineHz } = spectrum;
  const between = (lowCycles: number, highCycles: number): Float64Array => {
    const { first, end } = linesBetween(spectrum, lowCycles / durationS, highCycles / durationS);
    return power.subarray(first, end);
  };
  const sumOf = (lines: Float64Array): number => mean(lines) * lines.length;
  const [floor, total] = [median(between(0, FEWEST_CYCLES)), sumOf(power)];
  const lowHz = Math.max(fromHz, SWING.leastCycles / durationS);
  const { first, end } = linesBetween(spectrum, lowHz, SWING.mostCycles / durationS);
  for (let line = first; line < end; line++) {
    const cycles = line * lineHz * durationS;
    const around = between(cycles - SWING.above.from, cycles + SWING.above.from);
    const above = between(cycles + SWING.above.from, cycles + SWING.above.to);
    const isPeak = power[line] >= Math.max(...around, SWING.fall * Math.max(floor, median(above)));
    if (!isPeak || sumOf(around) < SWING.leastShare * total) continue;
    const driftFall = (1 + (SWING.above.from + SWING.above.to) / 2 / cycles) ** 2;
    const isLevelAbove = median(above) < SWING.level * floor;
    if (isLevelAbove || power[line] > SWING.fall * driftFall * median(above)) return line * lineHz;
  }
  return Infinity;
}
