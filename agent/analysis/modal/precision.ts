import { alignment } from "../../../numerics/complex.js";
import type { WeighedPole } from "./evidence.js";
import type { Pole } from "./ssi.js";

/** The estimator's scatter over the bound below, as measured on simulated structures. */
const INEFFICIENCY = 1.1;

/**
 * The standard error of a pole's frequency, which is also that of its half-width. It is the Cramér-Rao bound of a
 * lone, noise-free resonance, times one factor for the background and one for each neighbour, as in an ARMA model.
 */
export function standardErrorHz(pole: WeighedPole, poles: Pole[], durationS: number): number {
  const loneHz = Math.sqrt(pole.halfWidthHz / (2 * Math.PI * durationS));
  // The peak sinks into the background this many half-widths from its centre.
  const reach = Math.sqrt(1 + pole.prominence);
  const crowding = poles.reduce((product, other) => (other === pole ? product : product * crowdingBy(other, pole)), 1);
  return INEFFICIENCY * loneHz * (1 + 2 / (reach - 1)) * crowding;
}

/** A neighbour blurs a pole only as far as the sensors see the same shape in both. */
function crowdingBy(other: Pole, pole: Pole): number {
  const squaredSpan = (other.frequencyHz - pole.frequencyHz) ** 2 + (other.halfWidthHz + pole.halfWidthHz) ** 2;
  const overlap = (4 * other.halfWidthHz * pole.halfWidthHz) / squaredSpan;
  return 1 / Math.sqrt(1 - overlap * alignment(other.shape, pole.shape));
}

/** The half-width that a window of finite length adds to every peak. */
export function leakageHz(durationS: number): number {
  return 1 / (2 * Math.PI * durationS);
}
