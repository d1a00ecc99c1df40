import { powers } from "../../../../numerics/complex.js";
import { nextPowerOfTwo } from "../../../../numerics/fourier.js";
import type { Mode } from "../../modal/identify.js";
import { ORDER_STEP } from "../../modal/shaft.js";
import { extent } from "../rotation.js";
import { speedsOf, steps, type TurningSignal } from "./even-signal.js";
import { groupsOf, pooled } from "./merge.js";
import { HOPS_PER_FRAME, orderMap } from "./order-map.js";
import { FIT_SPAN, fitPassage, type OrderTrack, type Passage, STEPS_PER_HOP, splitSmooth } from "./passage.js";

/** The top speed over the lowest, under which an order cannot cross a resonance and both its flanks. */
const LEAST_SWEEP = 1.1;
const HIGHEST_ORDER = 16;
/** Hann's window over four turns is blind to the neighbouring half orders. Long records get longer frames. */
const FRAMES = { fewestTurns: 4, most: 512 };
const PEAKS_PER_ORDER = 3;
/** The share that a resonance must explain in one order alone, or in each of several that agree. */
const LEAST_EXPLAINED = { alone: 0.95, together: 0.75 };
const DAMPING = { least: 0.001, most: 0.15 };
/** A large swing modulates the other orders, which then peak at the same speed, but far lower. */
const ECHO = { size: 0.2, speed: 0.04 };

/** The resonances that the half orders cross as the speed changes. */
export function runUpModes(signal: TurningSignal, bandHz: [number, number]): Mode[] {
  const { lowestHz, highestHz } = speedsOf(signal);
  if (highestHz < LEAST_SWEEP * lowestHz) return [];
  const passages = tracksOf(signal)
    .flatMap((track) => peaksHz(track, bandHz).flatMap((hz) => fitPassage(track, hz, bandHz) ?? []))
    .filter(({ explained }) => explained > LEAST_EXPLAINED.together);
  const credible = passages
    .filter((passage) => !passages.some((other) => isEcho(passage, other)))
    .filter(({ dampingRatio }) => dampingRatio > DAMPING.least && dampingRatio < DAMPING.most);
  return groupsOf(credible)
    .map((group) => group.filter(({ order }, i) => group.findIndex((other) => other.order === order) === i))
    .filter((group) => group.length > 1 || group[0].explained > LEAST_EXPLAINED.alone)
    .map(pooled);
}

function tracksOf({ rateHz, turns, valuesDeg }: TurningSignal): OrderTrack[] {
  const frameTurns = Math.max(FRAMES.fewestTurns, nextPowerOfTwo((HOPS_PER_FRAME * extent(turns)) / FRAMES.most));
  const { frames, hopTurns, timesAt } = orderMap(
    { timesS: steps(0, 1 / rateHz, turns.length), turns, valuesDeg },
    frameTurns,
  );
  if (frames.length === 0) return [];
  const stepTurns = hopTurns / STEPS_PER_HOP;
  const timesS = timesAt(steps(0, stepTurns, (frames.length - 1 + HOPS_PER_FRAME) * STEPS_PER_HOP + 1));
  const stepsS = timesS.subarray(1).map((timeS, step) => timeS - timesS[step]);
  const frameS = (frame: number): number =>
    timesS[(frame + HOPS_PER_FRAME) * STEPS_PER_HOP] - timesS[frame * STEPS_PER_HOP];
  const highest = Math.min(HIGHEST_ORDER, (frames[0].re.length - 1) / frameTurns);
  return Array.from(steps(ORDER_STEP, ORDER_STEP, highest / ORDER_STEP), (order) => {
    // A half order turns by a whole number of half cycles in a hop.
    const sign = (frame: number): number => Math.cos(2 * Math.PI * order * hopTurns * frame);
    const [re, im] = (["re", "im"] as const).map((part) =>
      Float64Array.from(frames, (lines, frame) => sign(frame) * lines[part][order * frameTurns]),
    );
    const frequenciesHz = re.map((_, frame) => (order * frameTurns) / frameS(frame));
    return { order, amplitudes: { re, im }, frequenciesHz, stepsS, stepCycles: order * stepTurns };
  });
}

/** Where the order strays furthest from a smooth curve. */
function peaksHz(track: OrderTrack, [lowHz, highHz]: [number, number]): number[] {
  const { frequenciesHz } = track;
  const frames = [...frequenciesHz.keys()].filter((n) => frequenciesHz[n] >= lowHz && frequenciesHz[n] <= highHz);
  const power = powers(splitSmooth(track, frames).rough);
  const found: number[] = [];
  for (const i of [...frames.keys()].sort((a, b) => power[b] - power[a])) {
    const hz = frequenciesHz[frames[i]];
    if (found.every((other) => Math.max(hz / other, other / hz) > Math.sqrt(FIT_SPAN))) found.push(hz);
  }
  return found.slice(0, PEAKS_PER_ORDER);
}

function isEcho(passage: Passage, other: Passage): boolean {
  const speedRatio = passage.frequencyHz / passage.order / (other.frequencyHz / other.order);
  return passage.peakDeg < ECHO.size * other.peakDeg && Math.abs(speedRatio - 1) < ECHO.speed + other.dampingRatio;
}
