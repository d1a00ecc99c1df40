import { squaredNorm } from "../../../../numerics/complex.js";
import type { Mode } from "../../modal/identify.js";
import { type LineRange, linesBetween, linesOf, type Spectrum } from "../../modal/spectrum.js";

/** A peak is judged over this many half-widths to either side, which hold 80 % of it, or so many lines if more. */
const REACH = { halfWidths: 3, lines: 12 };

export function linesOfPeak(mode: Mode, spectrum: Spectrum): LineRange {
  const reachHz = reachOfPeakHz(mode, spectrum.durationS);
  return linesBetween(spectrum, mode.frequencyHz - reachHz, mode.frequencyHz + reachHz);
}

export function halfWidthHz({ frequencyHz, dampingRatio }: Mode): number {
  return frequencyHz * dampingRatio;
}

export function reachOfPeakHz(mode: Mode, durationS: number): number {
  return Math.max(REACH.halfWidths * halfWidthHz(mode), REACH.lines / durationS);
}

export function meanSquareOf(mode: Mode, spectrum: Spectrum): number {
  const [lines] = linesOf(spectrum, linesOfPeak(mode, spectrum));
  return (2 * spectrum.lineHz * squaredNorm(lines)) / ((2 * spectrum.nyquistHz) ** 2 * spectrum.durationS);
}
