/** What an encoder of any kind tells of its shaft. */
export interface Rotation {
  /** In order of time. Between two runs the count of turns is unknown. */
  runs: Run[];
  /** At the highest speed; it bounds the orders. */
  samplesPerTurn: number;
  /** The angles are known only up to a multiple of this; 0 where they are absolute. */
  ambiguityDeg: number;
  /** An estimate for a record too short to hold a run. */
  roughRpm?: number;
  /** Whether the wheel's spacing error has been taken out of the angles. */
  calibrated?: boolean;
  warnings: string[];
}

/** At least two samples of the cumulative angle, with none of doubtful origin. Times rise strictly. */
export interface Run {
  timesS: Float64Array;
  anglesDeg: Float64Array;
  /** From edges only: the tooth that gave each sample, counted as in the wheel's layout. */
  teeth?: Int32Array;
}

/** One degree per second is this many turns per minute. */
export const RPM_PER_DEG_PER_S = 60 / 360;
/** A tooth must count as one turn from itself, whatever the sums behind the two angles have lost. */
const ROUNDING_DEG = 1e-6;

/** Last minus first. */
export function extent(values: Float64Array): number {
  return values[values.length - 1] - values[0];
}

export function total<Item>(items: Item[], amount: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + amount(item), 0);
}

/** The index of the first sample, then of each that lies a whole turn from the one before, in either direction. */
export function turnMarks(anglesDeg: Float64Array): number[] {
  const marks = [0];
  let markDeg = anglesDeg[0];
  for (let i = 1; i < anglesDeg.length; i++) {
    if (!isWholeTurn(anglesDeg[i] - markDeg)) continue;
    marks.push(i);
    markDeg += 360 * Math.trunc((anglesDeg[i] - markDeg) / (360 - ROUNDING_DEG));
  }
  return marks;
}

export function isWholeTurn(travelDeg: number): boolean {
  return Math.abs(travelDeg) >= 360 - ROUNDING_DEG;
}
