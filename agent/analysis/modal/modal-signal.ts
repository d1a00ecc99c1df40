import {
  type ComplexVector,
  combine,
  innerProduct,
  powers,
  projection,
  subtractMultiple,
  weighted,
} from "../../../numerics/complex.js";
import { solvePositiveDefinite, tabulate } from "../../../numerics/dense.js";
import type { Cells } from "./peak-fit.js";
import { type LineRange, linesBetween, linesOf, type Spectrum } from "./spectrum.js";
import type { Pole } from "./ssi.js";
import { covers, type Tone } from "./tones.js";

/** A peak is seen with this many half-widths to either side, or this many independent lines if that is more. */
const REACH = { halfWidths: 10, lines: 40 };
const CELLS_PER_HALF_WIDTH = 3;
/** Keeps the filter from carving peaks of its own out of noise-free channels. */
const DIAGONAL_LOADING = 0.05;

/**
 * The spectrum around a pole, of the one combination of channels that shows the pole best. What moves in step with
 * a twin (a pole at the same frequency but of another shape) is taken out, and so are the lines that tones spoil.
 */
export function modalSpectrum(
  spectrum: Spectrum,
  pole: Pole,
  others: { twins: Pick<Pole, "shape">[]; tones: Tone[] },
): Cells {
  const { frequencyHz, halfWidthHz } = pole;
  const reachHz = Math.max(REACH.halfWidths * halfWidthHz, REACH.lines / spectrum.durationS);
  const range = linesBetween(spectrum, Math.max(frequencyHz / 3, frequencyHz - reachHz), frequencyHz + reachHz);
  const lines = linesOf(spectrum, range);
  const bell = new Float64Array(range.end - range.first).map(
    (_, k) => 1 / (1 + (((range.first + k) * spectrum.lineHz - frequencyHz) / halfWidthHz) ** 2),
  );
  const filterFor = spatialFilter(lines, bell);
  const signal = combine(lines, filterFor(pole.shape));
  for (const twin of others.twins) {
    const twinSignal = combine(lines, filterFor(twin.shape));
    subtractMultiple(signal, projection(weighted(signal, bell), weighted(twinSignal, bell)), twinSignal);
  }
  return inCells(spectrum, powers(signal), { range, halfWidthHz, tones: others.tones });
}

/** Capon's filter: passes a shape, and as little as it can of what lies beside the peak. */
function spatialFilter(lines: ComplexVector[], bell: Float64Array): (shape: ComplexVector) => ComplexVector {
  const count = lines.length;
  const besidePeak = bell.map((height) => (1 - height) ** 2);
  const flanks = lines.map((channel) => weighted(channel, besidePeak));
  const cross = flanks.map((a, i) => flanks.slice(0, i + 1).map((b) => innerProduct(b, a)));
  // The Hermitian matrix as a real one of twice the size; the solver reads its lower triangle.
  const embedded = tabulate(2 * count, 2 * count, (i, j) => {
    const [a, b] = [i % count, j % count];
    const { re, im } = a >= b ? cross[a][b] : cross[b][a];
    if (i >= count && j < count) return a >= b ? im : -im;
    return i === j ? re * (1 + DIAGONAL_LOADING) : re;
  });
  return (shape) => {
    const filter = solvePositiveDefinite(embedded, Float64Array.of(...shape.re, ...shape.im));
    return filter ? { re: filter.subarray(0, count), im: filter.subarray(count) } : shape;
  };
}

function inCells(
  { lineHz, durationS }: Spectrum,
  power: Float64Array,
  { range, halfWidthHz, tones }: { range: LineRange; halfWidthHz: number; tones: Tone[] },
): Cells {
  const perCell = Math.max(1, Math.round(halfWidthHz / CELLS_PER_HALF_WIDTH / lineHz));
  const cells: { frequencyHz: number; power: number; count: number }[] = [];
  for (let start = 0; start < power.length; start += perCell) {
    const cell = { frequencyHz: 0, power: 0, count: 0 };
    for (let k = start; k < Math.min(power.length, start + perCell); k++) {
      const frequencyHz = (range.first + k) * lineHz;
      if (tones.some((tone) => covers(tone, frequencyHz))) continue;
      cell.frequencyHz += frequencyHz;
      cell.power += power[k];
      cell.count++;
    }
    if (cell.count > 0) cells.push(cell);
  }
  return {
    frequencyHz: Float64Array.from(cells, (cell) => cell.frequencyHz / cell.count),
    power: Float64Array.from(cells, (cell) => cell.power / cell.count),
    weight: Float64Array.from(cells, (cell) => cell.count * lineHz * durationS),
    widthHz: perCell * lineHz,
  };
}
