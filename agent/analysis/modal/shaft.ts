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
  let held = rpm?.find(Number.isFinite);
  if (!rpm || held === undefined) return undefined;
  const stepS = durationS / rpm.length;
  const turns = new Float64Array(rpm.length + 1);
  let [lowestHz, highestHz] = [Infinity, 0];
  for (const [step, value] of rpm.entries()) {
    if (Number.isFinite(value)) held = value;
    const hz = Math.abs(held) / 60;
    turns[step + 1] = turns[step] + hz * stepS;
    lowestHz = Math.min(lowestHz, hz);
    highestHz = Math.max(highestHz, hz);
  }
  const turnsAt = (timeS: number): number => {
    const step = Math.min(Math.floor(timeS / stepS), rpm.length - 1);
    return turns[step] + (timeS / stepS - step) * (turns[step + 1] - turns[step]);
  };
  return highestHz > 0 ? { meanHz: turns[rpm.length] / durationS, lowestHz, highestHz, turnsAt } : undefined;
}

export function orderOf(frequencyHz: number, { meanHz, lowestHz, highestHz }: Shaft): number | undefined {
  const order = ORDER_STEP * Math.round(frequencyHz / meanHz / ORDER_STEP);
  const shaftHz = frequencyHz / order;
  return shaftHz > lowestHz * (1 - SPEED_TOLERANCE) && shaftHz < highestHz * (1 + SPEED_TOLERANCE) ? order : undefined;
}
