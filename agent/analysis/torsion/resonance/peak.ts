import { powers, squaredNorm } from "../../../../numerics/complex.js";
import { inverseTransformOfSize, nextPowerOfTwo } from "../../../../numerics/fourier.js";
import { mean } from "../../../../numerics/statistics.js";
import type { Mode } from "../../modal/identify.js";
import { type LineRange, linesBetween, linesOf, type Spectrum } from "../../modal/spectrum.js";

/** A peak is judged over this many half-widths to either side, which hold 80 % of it, or so many lines if more. */
const REACH = { halfWidths: 3, lines: 12 };
/** A randomly driven mode spends this share of the time above three times its mean power. */
const CREST_SHARE = 0.05;

function linesOfPeak(mode: Mode, spectrum: Spectrum): LineRange {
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

/** The peak's power at even steps through the record, on no particular scale. */
export function envelopeOf(mode: Mode, spectrum: Spectrum): Float64Array {
  const [lines] = linesOf(spectrum, linesOfPeak(mode, spectrum));
  const size = nextPowerOfTwo(2 * lines.re.length);
  const count = Math.floor(size * spectrum.lineHz * spectrum.durationS);
  return powers(inverseTransformOfSize(size)(lines)).subarray(0, count);
}

/** The power that the peak reaches when it swells, over its mean. */
export function crestFactorOf(mode: Mode, spectrum: Spectrum): number {
  const envelope = envelopeOf(mode, spectrum).sort();
  return envelope[Math.floor((1 - CREST_SHARE) * envelope.length)] / mean(envelope);
}
