import { median } from "../../../numerics/statistics.js";
import type { Running } from "./firing-work.js";

/** Over the inertia, in rad/s². */
interface Bounds {
  least: number;
  most: number;
}

/** Noise or spacing error rarely puts more than this many times its median into one order. */
const DOUBT_IN_MEDIANS = 2;
/** The pistons' inertia is strong in order 2, weaker in order 3 and slight above. */
const TOP_INERTIA_ORDER = 3;
/** The spectrum of a half sine, the smoothest likely push, is about this at order 1.5 and then fades as 1/(k² - 1). */
const HALF_SINE_AT_LOW_ORDERS = 0.6;

/**
 * Bounds on the engine's mean torque. Compression and the pistons' inertia add to both, but the inertia, the wheel's
 * error or a zero in the spectrum of a push may also cancel a whole firing order, so twice that order backs it up.
 */
export function meanTorqueOf(running: Running): Bounds {
  const firingOrder = (360 * running.cylinders) / running.cycleDeg;
  const first = boundsFrom(running, firingOrder);
  if (!Number.isInteger(firingOrder)) return first;
  const isHigh = firingOrder > TOP_INERTIA_ORDER;
  const least = isHigh ? first.least : 0;
  const atZero = isNearZero(running, firingOrder);
  const resolvesSecond = 2 * firingOrder + 360 / running.cycleDeg <= running.orders.length / 2;
  if (!resolvesSecond || (atZero && isHigh)) return { least, most: Infinity };
  const second = boundsFrom(running, 2 * firingOrder);
  const mayBeCancelled = atZero || firingOrder < TOP_INERTIA_ORDER || first.least < first.most / 2;
  return { least, most: Math.max(first.most, mayBeCancelled ? second.most : second.least) };
}

/** A multiple of the firing order holds twice the mean torque times the spectrum of one push. */
function boundsFrom(running: Running, order: number): Bounds {
  const { torque } = running.orders[2 * order - 1];
  const doubt = doubtAt(running, order);
  const smoothest = Math.min(HALF_SINE_AT_LOW_ORDERS, 1 / Math.abs(order ** 2 - 1));
  const shown = Math.min(1, pushSpectrumAt(running, order));
  // A real push is sharper: its spectrum fades about as 1/k.
  const sharpest = Math.max(smoothest, shown > 0 ? shown : 1 / order);
  return {
    least: Math.max(0, torque - doubt) / (2 * sharpest),
    most: Math.hypot(torque, doubt) / (2 * Math.max(smoothest, shown)),
  };
}

/** The lowest order, and those just below and above `order`. Unequal cylinders excite all three alike. */
function witnessesOf({ orders, cycleDeg }: Running, order: number): Running["orders"] {
  const lowest = 360 / cycleDeg;
  return [lowest, order - lowest, order + lowest].map((at) => orders[2 * at - 1]);
}

/** Relative to the lowest order; 0 where noise hides it. */
function pushSpectrumAt(running: Running, order: number): number {
  const [lowest, ...sides] = witnessesOf(running, order);
  const [below, above] = sides.map((side) => {
    const certain = side.torque - doubtAt(running, side.order);
    return certain > side.torque / 2 ? certain : 0;
  });
  return below * above > 0 ? Math.sqrt(below * above) / lowest.torque : 0;
}

/** A zero of the spectrum between the two sides turns one of them by half a period. */
function isNearZero(running: Running, order: number): boolean {
  const [lowest, below, above] = witnessesOf(running, order).map((line) => line.order * line.troughDeg);
  return Math.cos((Math.PI / 180) * (above - below - 2 * lowest)) < 0;
}

/** What noise may put into a half order, or the wheel into a whole one. Both are level in the angle, up to the top. */
function doubtAt({ orders }: Running, order: number): number {
  const alike = orders.slice(orders.length >> 1).filter((high) => Number.isInteger(high.order - order));
  return DOUBT_IN_MEDIANS * order ** 2 * median(alike.map((high) => high.torque / high.order ** 2));
}
