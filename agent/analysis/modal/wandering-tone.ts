import { type ComplexVector, combine, powers, squaredNorm, weighted } from "../../../numerics/complex.js";
import { inverseTransformOfSize, nextPowerOfTwo } from "../../../numerics/fourier.js";
import { mean, standardDeviation } from "../../../numerics/statistics.js";
import { type Line, type LineRange, linesAround, linesOf, SKIRT_LINES, type Spectrum } from "./spectrum.js";

/** The frequencies up to `reachHz` on either side of a centre. */
export interface Extent {
  frequencyHz: number;
  reachHz: number;
}

/** How far a shaft's speed may wander to either side within a window, as a share. */
export const WIDEST_WANDER = 0.04;
/** Structures have more damping than this, so a mode's amplitude cannot stay constant for long. */
const LOWEST_DAMPING = 0.001;
/** In independent lines. A narrower band holds too few samples of the amplitude. */
const NARROWEST_REACH = 16;
/** A mode's power scatters by 1 in the long run. The limit nears half of that as the mode's lives add up. */
const SCATTER_LIMIT = { final: 0.5, livesToHalf: 30, forNoise: 0.15 };
/** From here on a band is not twice as high as its surroundings. It holds no tone, only a slice of a broad peak. */
const LEVEL_BAND_SCATTER = 2 / 3;

/**
 * A tone keeps its amplitude however its speed wanders, while a mode's power scatters as widely as its mean.
 * Ever wider bands are tried, until one holds the whole tone.
 */
export function wanderingExtent(spectrum: Spectrum, { frequencyHz, shape }: Line): Extent | undefined {
  const cycles = frequencyHz * spectrum.durationS;
  for (let reach = NARROWEST_REACH; reach <= Math.max(NARROWEST_REACH, 2 * WIDEST_WANDER * cycles); reach *= 2) {
    const range = linesAround(spectrum, frequencyHz, reach);
    const signal = combine(linesOf(spectrum, range), shape);
    // The fewer times a mode could have died away and begun afresh, the more easily it stays level by chance.
    const lives = Math.min(2 * Math.PI * LOWEST_DAMPING * cycles, reach / 2);
    const limit = (SCATTER_LIMIT.final * lives) / (lives + SCATTER_LIMIT.livesToHalf);
    const surroundings = combine(linesOf(spectrum, linesAround(spectrum, frequencyHz, 3 * reach)), shape);
    const fromNoise = scatterFromNoise(signal, surroundings);
    if (fromNoise > LEVEL_BAND_SCATTER) continue;
    const allowance = Math.min(fromNoise, Math.max(SCATTER_LIMIT.forNoise, limit));
    if (powerScatter(spectrum, signal) < limit + allowance) return extentOf(spectrum, range, signal);
  }
  return undefined;
}

/** Variance over squared mean of the signal's instantaneous power. */
export function powerScatter({ lineHz, durationS }: Spectrum, lines: ComplexVector): number {
  const count = lines.re.length;
  const softEdges = lines.re.map((_, k) => Math.min(1, (4 * Math.min(k + 0.5, count - k - 0.5)) / count));
  const size = nextPowerOfTwo(count);
  const power = powers(inverseTransformOfSize(size)(weighted(lines, softEdges)));
  // The band's edges ring at both ends of the window.
  const ringing = Math.ceil((2 * size) / count);
  const inside = power.subarray(ringing, Math.floor(size * lineHz * durationS) - ringing + 1);
  return (standardDeviation(inside) / mean(inside)) ** 2;
}

/** The scatter that the background alone would give a tone. It is measured far out, clear of a mode's own skirts. */
function scatterFromNoise(lines: ComplexVector, surroundings: ComplexVector): number {
  const power = powers(surroundings);
  const quarter = power.length >> 2;
  const background = Math.min(mean(power.subarray(0, quarter)), mean(power.subarray(-quarter)));
  // The band's soft edges pass two thirds of it.
  return (2 * (2 / 3) * background) / mean(powers(lines));
}

/** Half as wide again as the middle 90 % of the power, and a skirt. */
function extentOf({ lineHz, durationS }: Spectrum, { first }: LineRange, lines: ComplexVector): Extent {
  const [power, total] = [powers(lines), squaredNorm(lines)];
  const quantileHz = (share: number): number => {
    let k = 0;
    for (let sum = power[0]; sum < share * total; sum += power[k]) k++;
    return (first + k) * lineHz;
  };
  const [lowHz, highHz] = [quantileHz(0.05), quantileHz(0.95)];
  return { frequencyHz: (lowHz + highHz) / 2, reachHz: (1.5 * (highHz - lowHz)) / 2 + SKIRT_LINES / durationS };
}
