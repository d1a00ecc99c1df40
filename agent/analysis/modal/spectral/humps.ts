import type { ComplexVector } from "../../../../numerics/complex.js";
import type { Spectrum } from "../spectrum.js";
import type { Resonance } from "../ssi.js";
import type { Tone } from "../tones.js";
import { densityIn, smoothingBands } from "./density.js";

/** What a method plots of the spectral density matrix. */
export type Curve = (rows: ComplexVector[]) => number;

interface Point {
  frequencyHz: number;
  reachHz: number;
  level: number;
  averages: number;
}

interface Hump extends Resonance {
  /** Over the higher of its two valleys, in standard deviations. */
  rise: number;
}

/** From the sharpest modes to the broadest. Each shows best where the smoothing is about as wide as itself. */
const RESOLUTIONS = [
  { lines: 2, share: 0.002 },
  { lines: 5, share: 0.005 },
  { lines: 12, share: 0.015 },
  { lines: 30, share: 0.045 },
];
/** The valleys beside a hump are sought this many points away. */
const VALLEY_REACH = 6;
/** In standard deviations of the curve's scatter. Noise often rises to the first, and the bell fit refuses it. */
const RISE = { possible: 2.5, certain: 4.5 };
/** With thousands of averages every ripple is significant. */
const LEAST_RATIO = 1.3;

/** First guesses of the peaks, the most doubtful first: the humps that stand out of a curve's scatter. */
export function findHumps(spectrum: Spectrum, tones: Tone[], curve: Curve): Resonance[] {
  const humps = RESOLUTIONS.flatMap((resolution) => {
    const points = smoothingBands(spectrum, resolution).flatMap((band) => {
      const { rows, averages } = densityIn(spectrum, band, tones);
      return averages > 0 ? [{ ...band, averages, level: curve(rows) }] : [];
    });
    return points.map((_, k) => humpAt(points, k)).filter(({ rise }) => rise > RISE.possible);
  });
  // A hump shows at several resolutions. The finest that is certain of it counts, or else the one that shows it best.
  humps.sort((a, b) => Math.min(b.rise, RISE.certain) - Math.min(a.rise, RISE.certain));
  const distinct: Hump[] = [];
  for (const hump of humps) if (!distinct.some((other) => overlap(hump, other))) distinct.push(hump);
  return distinct.sort((a, b) => a.rise - b.rise);
}

function humpAt(points: Point[], k: number): Hump {
  const top = points[k];
  const sides = [points.slice(Math.max(0, k - VALLEY_REACH), k).reverse(), points.slice(k + 1, k + 1 + VALLEY_REACH)];
  const slopes = sides.map((side) => {
    const higher = side.findIndex(({ level }) => level >= top.level);
    return higher < 0 ? side : side.slice(0, higher);
  });
  const pointsOverHalf = Math.min(...slopes.map((slope) => slope.filter(({ level }) => level > top.level / 2).length));
  return {
    frequencyHz: top.frequencyHz,
    halfWidthHz: (pointsOverHalf + 1) * top.reachHz,
    rise: Math.min(...slopes.map((slope) => Math.max(0, ...slope.map((valley) => riseOver(top, valley))))),
  };
}

function riseOver(top: Point, valley: Point): number {
  const ratio = top.level / valley.level;
  return ratio > LEAST_RATIO ? Math.log(ratio) / Math.sqrt(1 / top.averages + 1 / valley.averages) : 0;
}

function overlap(a: Resonance, b: Resonance): boolean {
  return Math.abs(a.frequencyHz - b.frequencyHz) < Math.max(a.halfWidthHz, b.halfWidthHz);
}
