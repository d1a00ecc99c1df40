import { type ComplexVector, complexZeros, powers, subtractMultiple, weighted } from "../../../numerics/complex.js";
import { complexTransformsOfSize, nextPowerOfTwo } from "../../../numerics/fourier.js";
import { mean } from "../../../numerics/statistics.js";
import { alongShape, turnedBack } from "./envelope.js";
import { type Line, linesOf, type Spectrum } from "./spectrum.js";

/** Sidebands are sought up to about this share of the tone's frequency from it, and in this many lines at most. */
const BAND = { share: 0.25, mostLines: 2048, fewestLines: 32 };
/** Within this many independent lines the sidebands outweigh the modes that are to be cancelled. */
const CORE_LINES = 12;
/** Levels are means over this many independent lines to either side, or over this share of the offset. */
const SMOOTHING = { lines: 4, share: 0.3 };
/** The two parts differ by chance, the more the fewer lines are averaged. */
const LEAST_STANDARD_ERRORS = 3;

/**
 * Takes a changing amplitude's sidebands out of the spectrum, in place, once the tone itself is gone. They are in phase
 * with the tone, whereas noise or a mode beneath has as much 90° from it. So the one part is cut to the other's level.
 * The tone's shape must be its complex amplitude at the start of the window.
 */
export function subtractSidebands(spectrum: Spectrum, { frequencyHz, shape }: Line): void {
  const { lineHz, nyquistHz, durationS } = spectrum;
  const reachHz = Math.min(BAND.share * frequencyHz, (nyquistHz - frequencyHz) / 2);
  const size = Math.min(BAND.mostLines, nextPowerOfTwo((2 * reachHz) / lineHz));
  if (!(size >= BAND.fewestLines)) return;
  const first = Math.round(frequencyHz / lineHz) - size / 2;
  const lines = linesOf(spectrum, { first, end: first + size });
  const { forward, inverse } = complexTransformsOfSize(size);
  const turns = new Float64Array(size).map((_, n) => ((frequencyHz / lineHz - first) * n) / size);
  const beside = turns.map((_, k) => Number(Math.abs(k - size / 2) * lineHz * durationS > CORE_LINES));
  const [still] = turnedBack([inverse(alongShape(lines, shape, beside))], turns);
  const [inPhase, across] = [still.re, still.im].map((re) => forward({ ...complexZeros(size), re }));
  const excess = inverse(weighted(inPhase, excessShares(inPhase, across, lineHz * durationS)));
  const [turning] = turnedBack(
    [excess],
    turns.map((turn) => -turn),
  );
  const sidebands = forward(turning);
  for (const [c, channel] of lines.entries())
    subtractMultiple(channel, { re: shape.re[c], im: shape.im[c] }, sidebands);
}

/** By line, the share of the part in phase that must go, out to the last offset at which it clearly stands higher. */
function excessShares(inPhase: ComplexVector, across: ComplexVector, independentPerLine: number): Float64Array {
  const size = inPhase.re.length;
  const [high, low] = [powers(inPhase), powers(across)];
  const levels = Array.from({ length: size / 2 }, (_, offset) => {
    const reach = Math.round(Math.max(SMOOTHING.lines / independentPerLine, SMOOTHING.share * offset));
    const [from, to] = [Math.max(0, offset - reach), Math.min(size / 2, offset + reach + 1)];
    const ratio = mean(high.subarray(from, to)) / mean(low.subarray(from, to));
    return {
      ratio,
      isClear: Math.log(ratio) > LEAST_STANDARD_ERRORS * Math.sqrt(2 / ((to - from) * independentPerLine)),
    };
  });
  const lastClear = levels.findLastIndex(({ isClear }) => isClear);
  return new Float64Array(size).map((_, k) => {
    const offset = Math.min(k, size - k);
    return offset <= lastClear ? 1 - 1 / Math.sqrt(Math.max(1, levels[offset].ratio)) : 0;
  });
}
