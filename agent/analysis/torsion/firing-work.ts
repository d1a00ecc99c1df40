import { resample } from "../../../numerics/interpolation.js";
import { dot, mean } from "../../../numerics/statistics.js";
import { fitHarmonics } from "../../../numerics/trigonometric-fit.js";
import type { Motion } from "./motion.js";
import { extent, RPM_PER_DEG_PER_S, type Run, turnMarks } from "./rotation.js";

/** A stretch in which an engine runs, with rising angles. Torque is known only over the inertia, so it is in rad/s². */
export interface Running extends Run {
  cylinders: number;
  cycleDeg: number;
  /** Orders 0.5, 1, 1.5 and so on of the torque, each with an angle at which it is lowest. */
  orders: { order: number; torque: number; troughDeg: number }[];
  /** The torque that one degree of order 1 in the angle stands for. */
  torquePerDeg: number;
  /** As a share of the speed. */
  slowingPerS: number;
}

/** Where the torque falls short, once in `everyDeg`. */
export interface Dip {
  atDeg: number;
  everyDeg: number;
  /** The mean torque of an engine whose every cylinder did the work that is missing here. */
  depth: number;
  /** The depth that the wheel's error could make or hide. It has been taken off `depth`. */
  doubt: number;
}

const RAD_PER_DEG = Math.PI / 180;
/** Fewer turns cannot tell a weak cylinder from a change of load. */
const MIN_TURNS = 12;
/** A starter turns an engine more slowly than this. */
const MIN_RPM = 400;
/** A 60-2 wheel's pitch, and fine enough for every order that is fitted. */
const STEP_DEG = 6;
/** In firings. Speed is read over a span, at several offsets: wider quiets the timer, but blurs the cylinders. */
const READING = { span: 0.6, offsets: [-0.2, -0.1, 0, 0.1, 0.2] };

/** The longest stretch, if it is long and fast enough and resolves the firings. */
export function runningOf(motion: Motion, engine: Pick<Running, "cylinders" | "cycleDeg">): Running | undefined {
  const [longest] = motion.vibrations
    .flatMap((vibrations, i) => vibrations.map((vibration) => ({ ...vibration, run: motion.rotation.runs[i] })))
    .sort((a, b) => b.turns - a.turns);
  if (!longest || longest.turns < MIN_TURNS) return undefined;
  const { run, first, angleDeg, orders } = longest;
  if (orders.length < ((engine.cylinders + 1) * 720) / engine.cycleDeg) return undefined;
  const signedDeg = run.anglesDeg.subarray(first, first + angleDeg.length);
  const stretch = {
    timesS: run.timesS.subarray(first, first + angleDeg.length),
    anglesDeg: extent(signedDeg) < 0 ? signedDeg.map((deg) => -deg) : signedDeg,
  };
  const rpms = rpmsOverTwoTurns(stretch);
  if (rpms.some((rpm) => rpm < MIN_RPM)) return undefined;
  const slowingPerS = Math.log(rpms[0] / rpms[rpms.length - 1]) / extent(stretch.timesS);
  return { ...engine, ...stretch, ...torqueOrders(stretch, orders.length), slowingPerS };
}

function rpmsOverTwoTurns({ timesS, anglesDeg }: Run): number[] {
  const marks = turnMarks(anglesDeg);
  return marks
    .slice(2)
    .map((end, i) => (RPM_PER_DEG_PER_S * (anglesDeg[end] - anglesDeg[marks[i]])) / (timesS[end] - timesS[marks[i]]));
}

/**
 * Torque is the slope of the kinetic energy over the crank angle. Unlike the torsional angle, it stays linear in each
 * cylinder's work when the speed swings widely, as at idle.
 */
function torqueOrders(stretch: Run, count: number): Pick<Running, "orders" | "torquePerDeg"> {
  const length = Math.floor(extent(stretch.anglesDeg) / STEP_DEG) - 1;
  const anglesDeg = Float64Array.from({ length: length + 1 }, (_, i) => stretch.anglesDeg[0] + (i + 0.5) * STEP_DEG);
  const energies = energiesAt(stretch, anglesDeg, STEP_DEG);
  const values = energies.subarray(1).map((energy, i) => (energy - energies[i]) / (RAD_PER_DEG * STEP_DEG));
  const weights = values.map((_, i) => Math.sin((Math.PI * (i + 0.5)) / length) ** 2);
  const cycles = values.map((_, i) => (anglesDeg[i] + STEP_DEG / 2) / 720);
  const { cos, sin } = fitHarmonics({ cycles, values, weights }, count);
  const orders = Array.from(cos.subarray(1), (_, i) => {
    const order = (i + 1) / 2;
    const troughDeg = Math.atan2(-sin[i + 1], -cos[i + 1]) / RAD_PER_DEG / order;
    return { order, torque: Math.hypot(cos[i + 1], sin[i + 1]), troughDeg };
  });
  return { orders, torquePerDeg: (2 * RAD_PER_DEG * dot(weights, energies)) / (length * mean(weights)) };
}

/** Half the square of the mean speed over `spanDeg` around each angle. */
function energiesAt({ timesS, anglesDeg }: Run, centresDeg: Float64Array, spanDeg: number): Float64Array {
  const [startsS, endsS] = [-spanDeg / 2, spanDeg / 2].map((offsetDeg) => {
    const boundsDeg = centresDeg.map((deg) => deg + offsetDeg);
    return resample({ xs: anglesDeg, ys: timesS }, boundsDeg);
  });
  return startsS.map((startS, i) => ((RAD_PER_DEG * spanDeg) / (endsS[i] - startS)) ** 2 / 2);
}

/** A short push that is missing once in `everyDeg` puts twice its mean torque into that order. */
export function dipOf(running: Running, everyDeg: number, wheelErrorDeg: number): Dip {
  const { order, torque, troughDeg } = running.orders[720 / everyDeg - 1];
  const pushes = (running.cylinders * everyDeg) / running.cycleDeg;
  const doubt = (pushes / 2) * order ** 2 * running.torquePerDeg * wheelErrorDeg;
  return { atDeg: troughDeg, everyDeg, depth: Math.max(0, (pushes / 2) * torque - doubt), doubt };
}

/** The mean torque over each firing, by cylinder and then by cycle. The first cylinder is the one at `pushDeg`. */
export function torquesByCylinder(running: Running, pushDeg: number): Float64Array[] {
  const { cylinders, cycleDeg, anglesDeg } = running;
  const firingDeg = cycleDeg / cylinders;
  const earliestDeg = anglesDeg[0] + firingDeg;
  const firstDeg = pushDeg + cycleDeg * Math.ceil((earliestDeg - pushDeg) / cycleDeg);
  const cycles = Math.floor((anglesDeg[anglesDeg.length - 1] - firstDeg) / cycleDeg);
  const boundsDeg = Float64Array.from({ length: cycles * cylinders + 1 }, (_, i) => firstDeg + (i - 0.5) * firingDeg);
  const readings = READING.offsets.map((offset) => {
    const centresDeg = boundsDeg.map((deg) => deg + offset * firingDeg);
    return energiesAt(running, centresDeg, READING.span * firingDeg);
  });
  const energies = boundsDeg.map((_, i) => mean(readings.map((reading) => reading[i])));
  return Array.from({ length: cylinders }, (_, place) =>
    Float64Array.from({ length: cycles }, (_, cycle) => {
      const firing = cycle * cylinders + place;
      return (energies[firing + 1] - energies[firing]) / (RAD_PER_DEG * firingDeg);
    }),
  );
}
