import { type ComplexVector, combine, powers } from "../../../../numerics/complex.js";
import { mean } from "../../../../numerics/statistics.js";
import { linesBetween, linesOf, type Spectrum } from "../spectrum.js";
import type { Resonance } from "../ssi.js";
import { covers, type Tone } from "../tones.js";

/** A window's spectrum, with the tones whose lines are to be left out. */
export interface Response {
  spectrum: Spectrum;
  tones: Tone[];
}

/** The power spectrum of one signal around a peak, averaged in cells that are narrow beside the peak. */
export interface Slice {
  frequencyHz: Float64Array;
  power: Float64Array;
  /** The number of independent lines in each cell. */
  averages: Float64Array;
  durationS: number;
}

/** A slice reaches this many half-widths to either side, or this many independent lines if that is more. */
const REACH = { halfWidths: 10, lines: 30 };
/** Drift and the sensor's high-pass filter rule the spectrum far below a peak. */
const LOWEST_SHARE = 0.4;
/** Such cells widen a bell by under 1 %. */
const CELLS_PER_HALF_WIDTH = 4;

/** The slice of wᴴ G w: the spectrum of the channels' sum with the weights w. */
export function sliceAround({ spectrum, tones }: Response, peak: Resonance, weights: ComplexVector): Slice {
  const { lineHz, durationS } = spectrum;
  const reachHz = Math.max(REACH.halfWidths * peak.halfWidthHz, REACH.lines / durationS);
  const lowHz = Math.max(LOWEST_SHARE * peak.frequencyHz, peak.frequencyHz - reachHz);
  const range = linesBetween(spectrum, lowHz, peak.frequencyHz + reachHz);
  const power = powers(combine(linesOf(spectrum, range), weights));
  const perCell = Math.max(1, Math.round(peak.halfWidthHz / CELLS_PER_HALF_WIDTH / lineHz));
  const cells: number[][] = [];
  for (let first = range.first; first < range.end; first += perCell) {
    const lines = Array.from({ length: Math.min(perCell, range.end - first) }, (_, k) => first + k);
    const clean = lines.filter((line) => !tones.some((tone) => covers(tone, line * lineHz)));
    if (clean.length > 0) cells.push(clean);
  }
  return {
    frequencyHz: Float64Array.from(cells, (lines) => mean(lines) * lineHz),
    power: Float64Array.from(cells, (lines) => mean(lines.map((line) => power[line - range.first]))),
    averages: Float64Array.from(cells, (lines) => lines.length * lineHz * durationS),
    durationS,
  };
}
