import { type ComplexVector, complexZeros } from "../../../numerics/complex.js";
import { type Rows, tabulate } from "../../../numerics/dense.js";
import { dot } from "../../../numerics/statistics.js";
import { type LineRange, linesBetween, type Spectrum } from "./spectrum.js";

/** A part of the spectrum that is analysed as a signal of its own: shifted down to zero and decimated. */
export interface Band {
  /** The frequencies that this band answers for. Its lines reach further, because its edges distort. */
  lowHz: number;
  highHz: number;
  lines: LineRange;
}

/** Fewer independent lines than this do not carry a state-space model of several modes. */
const FEWEST_LINES = 64;
const MARGIN_OF_WIDTH = 0.25;
/** Lines are summed into at most this many cells, still far finer than the longest lag resolves. */
const MOST_CELLS = 384;

/** Octaves from the Nyquist frequency down, then one band for all that is left. */
export function octaveBands(spectrum: Spectrum): Band[] {
  const bands: Band[] = [];
  for (let highHz = spectrum.nyquistHz; highHz > 0; ) {
    const lowHz = (highHz / 2) * spectrum.durationS >= FEWEST_LINES ? highHz / 2 : 0;
    const marginHz = MARGIN_OF_WIDTH * (highHz - lowHz);
    bands.unshift({ lowHz, highHz, lines: linesBetween(spectrum, lowHz - marginHz, highHz + marginHz) });
    highHz = lowHz;
  }
  return bands;
}

/** R[lag][a][b] = E[a(t + lag) b(t)] of the band's signal, by the Wiener-Khinchin theorem. */
export function bandCorrelations({ channels }: Spectrum, lines: LineRange, lagCount: number): Rows[] {
  const count = lines.end - lines.first;
  const perCell = Math.ceil(count / MOST_CELLS);
  const cellCount = Math.ceil(count / perCell);
  const angle = (cell: number): number => (Math.PI * (cell + 0.5) * perCell) / count;
  const cosines = tabulate(lagCount, cellCount, (lag, cell) => Math.cos(lag * angle(cell)));
  const sines = tabulate(lagCount, cellCount, (lag, cell) => Math.sin(lag * angle(cell)));
  const correlations = cosines.map(() => tabulate(channels.length, channels.length, () => 0));
  for (let a = 0; a < channels.length; a++) {
    for (let b = 0; b <= a; b++) {
      const cross = crossPowerByCell([channels[a], channels[b]], lines, perCell);
      for (const [lag, correlation] of correlations.entries()) {
        const [even, odd] = [dot(cross.re, cosines[lag]), dot(cross.im, sines[lag])];
        correlation[a][b] = even - odd;
        correlation[b][a] = even + odd;
      }
    }
  }
  return correlations;
}

function crossPowerByCell([a, b]: ComplexVector[], { first, end }: LineRange, perCell: number): ComplexVector {
  const cells = complexZeros(Math.ceil((end - first) / perCell));
  for (let cell = 0, k = first; k < end; cell++) {
    let re = 0;
    let im = 0;
    for (const stop = Math.min(end, k + perCell); k < stop; k++) {
      re += a.re[k] * b.re[k] + a.im[k] * b.im[k];
      im += a.im[k] * b.re[k] - a.re[k] * b.im[k];
    }
    cells.re[cell] = re;
    cells.im[cell] = im;
  }
  return cells;
}
