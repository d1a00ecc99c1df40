import { smoothSpeeds } from "./speed-signal.js";

/** A shaft's speed and angle over one window. */
export interface Shaft {
  meanHz: number;
  lowestHz: number;
  highestHz: number;
  turnsAt(timeS: number): number;
}

/** Half orders are those of a four-stroke engine. */
export const ORDER_STEP = 0.5;
/** The speed signal's scale may be off by this share. */
export const SPEED_TOLERANCE = 0.005;

/** `rpm` is evenly spaced over the window; a value that is missing takes the one before. */
export function shaftOf(rpm: Float64Array | undefined, durationS: number): Shaft | undefined {
  const first = rpm?.find(Number.isFinite);
  if (!rpm || first === undefined) return undefined;
  let held = first;
  const readingsHz = rpm.map((value) => {
    if (Number.isFinite(value)) held = value;
    return Math.abs(held) / 60;
  });
  const speedsHz = smoothSpeeds(readingsHz, durationS);
  const stepS = durationS / speedsHz.length;
  const turns = new Float64Array(speedsHz.length + 1);
  let [lowestHz, highestHz] = [Infinity, 0];
  for (const [step, hz] of speedsHz.entries()) {
    turns[step + 1] = turns[step] + hz * stepS;
    lowestHz = Math.min(lowestHz, hz);
    highestHz = Math.max(highestHz, hz);
  }
  const turnsAt = (timeS: number): number => {
    const step = Math.min(Math.floor(timeS / stepS), speedsHz.length - 1);
    return turns[step] + (timeS / stepS - step) * (turns[step + 1] - turns[step]);
  };
  return highestHz > 0 ? { meanHz: turns[speedsHz.length] / durationS, lowestHz, highestHz, turnsAt } : undefined;
}

export function orderOf(frequencyHz: number, { meanHz, lowestHz, highestHz }: Shaft): number | undefined {
  const order = ORDER_STEP * Math.round(frequencyHz / meanHz / ORDER_STEP);
  const shaftHz = frequencyHz / order;
  return shaftHz > lowestHz * (1 - SPEED_TOLERANCE) && shaftHz < highestHz * (1 + SPEED_TOLERANCE) ? order : undefined;
}
