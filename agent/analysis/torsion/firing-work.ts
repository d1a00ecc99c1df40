import { resample } from "../../../numerics/interpolation.js";
import { median } from "../../../numerics/statistics.js";
import type { Motion } from "./motion.js";
import { extent, RPM_PER_DEG_PER_S, turnMarks } from "./rotation.js";
import type { Vibration } from "./vibration.js";

/** A stretch in which an engine runs. Its torques are known only over its inertia, so all work here is in rad/s². */
export interface Cycles {
  cylinders: number;
  cycleDeg: number;
  timesS: Float64Array;
  /** Rising. */
  anglesDeg: Float64Array;
  orders: Vibration["orders"];
  squaredSpeed: number;
  /** As a share of the speed. */
  slowingPerS: number;
}

/** Where the torque falls short, once in `everyDeg`. */
export interface Dip {
  atDeg: number;
  everyDeg: number;
  /** The mean torque of an engine whose every cylinder did the work that is missing here. */
  depthRadPerS2: number;
}

const RAD_PER_DEG = Math.PI / 180;
/** Fewer turns cannot tell a weak cylinder from a change of load. */
const MIN_TURNS = 12;
/** A starter turns an engine more slowly than this. */
const MIN_RPM = 400;
/** Above this order, the whole orders of a wheel's reading are mostly its own error. */
const WHEEL_ERROR_FROM_ORDER = 7;

/** The longest stretch, if it is long and fast enough. */
export function cyclesOf(motion: Motion, engine: Pick<Cycles, "cylinders" | "cycleDeg">): Cycles | undefined {
  const [longest] = motion.vibrations
    .flatMap((vibrations, i) => vibrations.map((vibration) => ({ ...vibration, run: motion.rotation.runs[i] })))
    .sort((a, b) => b.turns - a.turns);
  if (!longest || longest.turns < MIN_TURNS || longest.orders.length <= engine.cylinders * (720 / engine.cycleDeg)) {
    return undefined;
  }
  const { run, first, angleDeg, orders } = longest;
  const timesS = run.timesS.subarray(first, first + angleDeg.length);
  const signedDeg = run.anglesDeg.subarray(first, first + angleDeg.length);
  const anglesDeg = extent(signedDeg) < 0 ? signedDeg.map((deg) => -deg) : signedDeg;
  const marks = turnMarks(anglesDeg);
  const degPerS = marks
    .slice(2)
    .map((end, i) => (anglesDeg[end] - anglesDeg[marks[i]]) / (timesS[end] - timesS[marks[i]]));
  if (degPerS.some((speed) => RPM_PER_DEG_PER_S * speed < MIN_RPM)) return undefined;
  const squaredSpeed = (RAD_PER_DEG * median(degPerS)) ** 2;
  const slowingPerS = Math.log(degPerS[0] / degPerS[degPerS.length - 1]) / extent(timesS);
  return { ...engine, timesS, anglesDeg, orders, squaredSpeed, slowingPerS };
}

/** Acceleration opposes the angle, so the shaft is furthest ahead in the middle of the missing push. */
export function dipAt(cycles: Cycles, everyDeg: number, doubtDeg: number): Dip {
  const { order, amplitudeDeg, phaseDeg } = cycles.orders[720 / everyDeg - 1];
  const pushes = (cycles.cylinders * everyDeg) / cycles.cycleDeg;
  const depthRadPerS2 = (pushes / 2) * accelerationOf(cycles, order, Math.max(0, amplitudeDeg - doubtDeg));
  return { atDeg: -phaseDeg / order, everyDeg, depthRadPerS2 };
}

function accelerationOf({ squaredSpeed }: Cycles, order: number, amplitudeDeg: number): number {
  return order ** 2 * squaredSpeed * RAD_PER_DEG * amplitudeDeg;
}

export function firingScale(cycles: Cycles): number {
  const { cylinders, cycleDeg, orders } = cycles;
  const step = 720 / cycleDeg;
  const at = (harmonic: number): number => {
    const { order, amplitudeDeg } = orders[harmonic * step - 1];
    return accelerationOf(cycles, order, amplitudeDeg);
  };
  const highWhole = orders.filter(({ order }) => order >= WHEEL_ERROR_FROM_ORDER && Number.isInteger(order));
  const wheelErrorDeg = highWhole.length > 0 ? median(highWhole.map(({ amplitudeDeg }) => amplitudeDeg)) : 0;
  const scales = [cylinders, 2 * cylinders]
    .filter((harmonic) => (harmonic + 1) * step <= orders.length)
    .map((harmonic) => {
      const shape = Math.min(1, Math.sqrt(at(harmonic - 1) * at(harmonic + 1)) / at(1));
      const doubt = accelerationOf(cycles, (harmonic * step) / 2, wheelErrorDeg);
      return Math.hypot(at(harmonic), doubt) / (2 * shape);
    });
  return Math.max(...scales);
}

/** The gain in kinetic energy over each firing, by cylinder and then by cycle. The first pushes at `pushDeg`. */
export function workByCylinder({ cylinders, cycleDeg, timesS, anglesDeg }: Cycles, pushDeg: number): Float64Array[] {
  const firingDeg = cycleDeg / cylinders;
  const spanDeg = firingDeg / 3;
  const openingDeg = pushDeg - firingDeg / 2 - spanDeg / 2;
  const firstDeg = openingDeg + cycleDeg * Math.ceil((anglesDeg[0] - openingDeg) / cycleDeg);
  const count = Math.floor((anglesDeg[anglesDeg.length - 1] - spanDeg - firstDeg) / cycleDeg);
  const startsDeg = Float64Array.from({ length: count * cylinders + 1 }, (_, i) => firstDeg + i * firingDeg);
  const [startsS, endsS] = [0, spanDeg].map((deg) =>
    resample(
      { xs: anglesDeg, ys: timesS },
      startsDeg.map((start) => start + deg),
    ),
  );
  const energies = startsS.map((startS, i) => ((RAD_PER_DEG * spanDeg) / (endsS[i] - startS)) ** 2 / 2);
  return Array.from({ length: cylinders }, (_, place) =>
    Float64Array.from({ length: count }, (_, cycle) => {
      const firing = cycle * cylinders + place;
      return (energies[firing + 1] - energies[firing]) / (RAD_PER_DEG * firingDeg);
    }),
  );
}
