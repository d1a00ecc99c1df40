import { Decimator, PASSBAND_OF_RATE } from "../../../../numerics/decimator.js";
import { resample } from "../../../../numerics/interpolation.js";
import { extent } from "../rotation.js";
import type { ShaftSignal } from "./signals.js";

/** A shaft's signal at even steps of time, twice as many as its band needs, so that it interpolates well. */
export interface EvenSignal {
  rateHz: number;
  valuesDeg: Float64Array;
  /** The mean rotation at each step. There is none at standstill. */
  turns?: Float64Array;
}

export type TurningSignal = Required<EvenSignal>;

/** The grid of the interpolation is this much finer than the samples, so that its images fall outside the band. */
const FINER = 1.5;

export function evenSignal({ timesS, valuesDeg, turns, bandHz }: ShaftSignal): EvenSignal {
  const rateHz = (2 * bandHz[1]) / PASSBAND_OF_RATE;
  const factor = Math.ceil((FINER * timesS.length) / extent(timesS) / rateHz);
  const decimator = new Decimator(factor);
  const fineS = steps(timesS[0], 1 / (factor * rateHz), Math.floor(extent(timesS) * factor * rateHz));
  const evenDeg = decimator.push(resample({ xs: timesS, ys: valuesDeg }, fineS));
  const evenS = steps(fineS[decimator.span >> 1], 1 / rateHz, evenDeg.length);
  return { rateHz, valuesDeg: evenDeg, turns: turns && resample({ xs: timesS, ys: turns }, evenS) };
}

export function isTurning(signal: EvenSignal): signal is TurningSignal {
  return signal.turns !== undefined;
}

/** In turns per second. */
export function speedsOf({ turns, rateHz }: TurningSignal): { lowestHz: number; meanHz: number; highestHz: number } {
  let [least, most] = [Infinity, 0];
  for (let n = 1; n < turns.length; n++) {
    least = Math.min(least, turns[n] - turns[n - 1]);
    most = Math.max(most, turns[n] - turns[n - 1]);
  }
  return { lowestHz: least * rateHz, meanHz: (extent(turns) * rateHz) / (turns.length - 1), highestHz: most * rateHz };
}

export function steps(from: number, step: number, count: number): Float64Array {
  const values = new Float64Array(Math.max(0, count));
  for (let n = 0; n < values.length; n++) values[n] = from + n * step;
  return values;
}
