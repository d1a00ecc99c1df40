import { type ComplexVector, complexZeros } from "../../../numerics/complex.js";
import { type Rows, tabulate } from "../../../numerics/dense.js";
import { inverseTransformOfSize, nextPowerOfTwo } from "../../../numerics/fourier.js";
import { type LineRange, linesBetween, linesOf, type Spectrum } from "./spectrum.js";

/** The window, decimated to suit one octave. */
export interface Band {
  /** The frequencies that this band answers for. */
  lowHz: number;
  highHz: number;
  /** The lines that it keeps. They become zero to half the rate of the decimated signal. */
  lines: LineRange;
}

/** Fewer independent lines than this do not carry a state-space model of several modes. */
const FEWEST_LINES = 64;
/** Poles near the cut are biased, so a band reaches this much higher than it answers for. */
const HEADROOM = 1.5;
const ZOOM_MARGIN = 0.3;
/** Cross-spectra are gathered on a coarser grid, which costs the longest lag under 0.1 % of its correlation. */
const NODES_PER_LAG = 32;

/** Octaves from the Nyquist frequency down, and one band for all that is left; lowest first. */
export function octaveBands(spectrum: Spectrum): Band[] {
  const bands: Band[] = [];
  for (let highHz = spectrum.nyquistHz; highHz > 0; ) {
    const lowHz = (highHz / 2) * spectrum.durationS >= FEWEST_LINES ? highHz / 2 : 0;
    bands.unshift({ lowHz, highHz, lines: { ...linesBetween(spectrum, 0, HEADROOM * highHz), first: 0 } });
    highHz = lowHz;
  }
  return bands;
}

/** The band with little more than its own octave. It scatters more, but leaves the model fewer modes to hold. */
export function zoomed(spectrum: Spectrum, { lowHz, highHz }: Band): Band {
  const marginHz = ZOOM_MARGIN * (highHz - lowHz);
  return { lowHz, highHz, lines: linesBetween(spectrum, lowHz - marginHz, highHz + marginHz) };
}

/**
 * R[lag][a][b] = E[a(t + lag) b(t)] at the band's rate, up to a common factor, by the Wiener-Khinchin theorem.
 * Leaving out the other lines decimates without aliases, and loses no samples to a filter's run-in.
 */
export function bandCorrelations(spectrum: Spectrum, band: Band, lagCount: number): Rows[] {
  const channels = linesOf(spectrum, band.lines);
  const size = 2 * nextPowerOfTwo(NODES_PER_LAG * lagCount);
  const inverseTransform = inverseTransformOfSize(size);
  const nodesPerLine = size / 2 / (band.lines.end - band.lines.first);
  const byLag = channels.map((a, i) =>
    channels.slice(0, i + 1).map((b) => inverseTransform(crossPowerOnGrid(a, b, nodesPerLine)).re),
  );
  return Array.from({ length: lagCount }, (_, lag) =>
    tabulate(channels.length, channels.length, (a, b) =>
      a >= b ? byLag[a][b][lag] : byLag[b][a][(size - lag) % size],
    ),
  );
}

/** Each line is shared between its two nearest nodes, so that a sharp peak keeps its frequency. */
function crossPowerOnGrid(a: ComplexVector, b: ComplexVector, nodesPerLine: number): ComplexVector {
  const { re, im } = complexZeros(Math.floor((a.re.length - 1) * nodesPerLine) + 2);
  for (let k = 0; k < a.re.length; k++) {
    const crossRe = a.re[k] * b.re[k] + a.im[k] * b.im[k];
    const crossIm = a.im[k] * b.re[k] - a.re[k] * b.im[k];
    const node = Math.floor(k * nodesPerLine);
    const beyond = k * nodesPerLine - node;
    re[node] += (1 - beyond) * crossRe;
    im[node] += (1 - beyond) * crossIm;
    re[node + 1] += beyond * crossRe;
    im[node + 1] += beyond * crossIm;
  }
  return { re, im };
}
