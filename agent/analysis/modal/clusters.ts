import { alignment } from "../../../numerics/complex.js";
import { median } from "../../../numerics/statistics.js";
import { type Band, octaveBands } from "./bands.js";
import type { Spectrum } from "./spectrum.js";
import { type Pole, polesByOrder, type Resonance } from "./ssi.js";

/** The centre of a group of like poles from different model orders. */
interface StablePole extends Pole {
  /** The share of the orders that have it. */
  support: number;
  members: Pole[];
}

/** A pole must return at this many orders to be worth testing against the spectrum. */
const FEWEST_ORDERS = 3;
/** Poles are alike up to a distance of 1: half a half-width apart, say, or a MAC of 0.8. */
const WEIGHT = { frequency: 2, width: 1, shape: 5 };

/** Bands answer for a little more than their share, or each of two could place a pole in the other's. */
const OVERLAP = 0.04;

/** The poles of all bands that return as the model order grows, the steadiest first. */
export function candidatePoles(spectrum: Spectrum): Pole[] {
  const resolutionHz = 1 / spectrum.durationS;
  const bands = octaveBands(spectrum);
  const byBand = bands.map((band) => stablePoles(polesByOrder(spectrum, band), resolutionHz));
  // The band above sees a pole too, over half the time span. Their errors partly differ, so the mean is nearer.
  const refined = (pole: StablePole, above: Pole[] = []): StablePole => {
    const [again = pole] = nearestAlike(pole, above, resolutionHz);
    return { ...pole, frequencyHz: (pole.frequencyHz + again.frequencyHz) / 2 };
  };
  const found = bands.flatMap((band, i) =>
    byBand[i].filter((pole) => answersFor(band, pole)).map((pole) => ({ pole: refined(pole, byBand[i + 1]), band })),
  );
  found.sort((a, b) => b.pole.support - a.pole.support);
  const isRepeat = ({ pole, band }: (typeof found)[number], rank: number): boolean =>
    found.slice(0, rank).some((other) => other.band !== band && distance(pole, other.pole, resolutionHz) < 1);
  return found.filter((entry, rank) => !isRepeat(entry, rank)).map(({ pole }) => pole);
}

/** Every pole that each band's model has at each order, with the centre of its group if it returns at others. */
export function stabilisationDiagram(spectrum: Spectrum): { frequencyHz: number; order: number; group?: Resonance }[] {
  return octaveBands(spectrum).flatMap((band) => {
    const byOrder = polesByOrder(spectrum, band);
    const groups = stablePoles(byOrder, 1 / spectrum.durationS);
    return byOrder.flatMap((poles, i) =>
      poles
        .filter((pole) => answersFor(band, pole))
        .map((pole) => ({
          frequencyHz: pole.frequencyHz,
          order: 2 * (i + 1),
          group: groups.find(({ members }) => members.includes(pole)),
        })),
    );
  });
}

function answersFor({ lowHz, highHz }: Band, { frequencyHz }: Pole): boolean {
  return frequencyHz > lowHz * (1 - OVERLAP) && frequencyHz < highHz * (1 + OVERLAP);
}

function stablePoles(byOrder: Pole[][], resolutionHz: number): StablePole[] {
  const poles = byOrder.flat();
  const near = poles.map((pole) => byOrder.flatMap((rivals) => nearestAlike(pole, rivals, resolutionHz)));
  const free = new Set(poles);
  const stable: StablePole[] = [];
  for (;;) {
    const groups = near.map((group, i) => (free.has(poles[i]) ? group.filter((pole) => free.has(pole)) : []));
    const largest = groups.reduce((best, group) => (group.length >= best.length ? group : best), []);
    if (largest.length < FEWEST_ORDERS) return stable;
    for (const pole of largest) free.delete(pole);
    stable.push({
      frequencyHz: median(largest.map((pole) => pole.frequencyHz)),
      halfWidthHz: median(largest.map((pole) => pole.halfWidthHz)),
      shape: largest[largest.length >> 1].shape,
      members: largest,
      support: largest.length / byOrder.length,
    });
  }
}

function nearestAlike(pole: Pole, rivals: Pole[], resolutionHz: number): Pole[] {
  const distances = rivals.map((rival) => distance(pole, rival, resolutionHz));
  const least = Math.min(...distances);
  return least < 1 ? [rivals[distances.indexOf(least)]] : [];
}

/** Frequencies count in half-widths, so the same limits serve 0.1 % and 10 % damping. */
function distance(a: Pole, b: Pole, resolutionHz: number): number {
  const scaleHz = (a.halfWidthHz + b.halfWidthHz) / 2 + resolutionHz;
  const apart = (WEIGHT.frequency * Math.abs(a.frequencyHz - b.frequencyHz)) / scaleHz;
  if (apart >= 1) return apart;
  return Math.hypot(
    apart,
    (WEIGHT.width * (a.halfWidthHz - b.halfWidthHz)) / scaleHz,
    WEIGHT.shape * (1 - alignment(a.shape, b.shape)),
  );
}
