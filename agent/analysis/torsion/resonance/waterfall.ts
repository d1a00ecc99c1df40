import { powers } from "../../../../numerics/complex.js";
import { nextPowerOfTwo } from "../../../../numerics/fourier.js";
import type { TorsionWindow } from "../motion.js";
import { extent, total } from "../rotation.js";
import { steps } from "./even-signal.js";
import { HOPS_PER_FRAME, orderMap } from "./order-map.js";
import { signalsOf } from "./signals.js";

/** The order spectrum of some turns. */
export interface WaterfallFrame {
  timeS: number;
  rpm: number;
  /** The squared amplitude in degrees at each step of order from 0, as far as the encoder resolves. */
  power: Float64Array;
}

export interface Waterfall {
  orderStep: number;
  frames: WaterfallFrame[];
}

const HIGHEST_ORDER = 16;
/** Frames are as long as leaves about this many, within these bounds. */
const FRAMES = { wanted: 200, fewestTurns: 8, mostTurns: 32 };

/** Of the twist if there are two encoders, else of the torsional angle. The wheels' own errors stay in it. */
export function waterfallOf(window: TorsionWindow): Waterfall {
  const turning = signalsOf(window).flatMap(({ turns, ...signal }) => (turns ? [{ ...signal, turns }] : []));
  const wantedTurns = (HOPS_PER_FRAME * total(turning, ({ turns }) => extent(turns))) / FRAMES.wanted;
  const frameTurns = Math.min(FRAMES.mostTurns, nextPowerOfTwo(Math.max(FRAMES.fewestTurns, wantedTurns)));
  const frames = turning.flatMap(({ timesS, turns, valuesDeg, lockedDeg }) => {
    const map = orderMap({ timesS, turns, valuesDeg: valuesDeg.map((deg, i) => deg + lockedDeg[i]) }, frameTurns);
    const hopsS = map.timesAt(steps(0, map.hopTurns, map.frames.length + HOPS_PER_FRAME));
    const highest = Math.min(HIGHEST_ORDER, turns.length / extent(turns) / 2);
    return map.frames.map((lines, frame) => ({
      timeS: hopsS[frame + HOPS_PER_FRAME / 2],
      rpm: (60 * frameTurns) / (hopsS[frame + HOPS_PER_FRAME] - hopsS[frame]),
      power: powers(lines).slice(0, Math.floor(highest * frameTurns) + 1),
    }));
  });
  return { orderStep: 1 / frameTurns, frames };
}
