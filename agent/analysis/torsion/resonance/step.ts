/** What differs by less than this share of the largest value differs by the computer's rounding alone. */
const FLOAT_ERROR = 1e-14;
/** A step under this share of the usual one comes from the digits with which the values were written. */
const PRINT_ERROR = 0.05;
const PILE_SHARE = 0.1;
/** Of rounded values, this share lies so many steps or fewer from a whole number of steps. The rest were mended. */
const LATTICE = { share: 0.8, leewaySteps: 0.2 };

/** The step to which angles, or the times of these teeth, were rounded; next to 0 if they were not. */
export function stepOf(values: Float64Array, teeth?: Int32Array): number {
  const noise = FLOAT_ERROR * Math.max(Math.abs(values[0]), Math.abs(values[values.length - 1]), 1);
  const ascending = (sizes: Float64Array): Float64Array => sizes.filter((size) => size > noise).sort();
  const strides = differences(values);
  const bends = (teeth ? sinceLastTurn(differences(strides), teeth) : differences(strides)).map(Math.abs);
  const pile = commonestLeast(ascending(bends));
  // The least gap between two strides is a step, or the last digit with which the values were written.
  const [leastGap = 0] = ascending(differences(strides.toSorted()));
  return Math.max(leastGap, isLattice(bends, pile) ? pile : 0);
}

/** Each tooth is compared with itself alone, since the wheel's spacing errors pile up as steps do. */
function sinceLastTurn(values: Float64Array, teeth: Int32Array): Float64Array {
  const last = new Map<number, number>();
  const changes: number[] = [];
  for (const [i, value] of values.entries()) {
    const before = last.get(teeth[i]);
    if (before !== undefined) changes.push(value - before);
    last.set(teeth[i], value);
  }
  return Float64Array.from(changes);
}

/** The least of the ascending sizes on which many pile up, or 0. */
function commonestLeast(sizes: Float64Array): number {
  const least = PRINT_ERROR * sizes[Math.floor((1 - PILE_SHARE) * sizes.length)];
  const pile = Math.ceil(PILE_SHARE * sizes.length);
  const first = sizes.findIndex((size, i) => size > least && sizes[i + pile] < size * (1 + PRINT_ERROR));
  return first < 0 ? 0 : sizes[first + (pile >> 1)];
}

/** The crests of a steady order pile up too, but with all sizes below them. */
function isLattice(sizes: Float64Array, step: number): boolean {
  const fitting = sizes.filter((size) => Math.abs(size / step - Math.round(size / step)) < LATTICE.leewaySteps);
  return fitting.length > LATTICE.share * sizes.length;
}

function differences(values: Float64Array): Float64Array {
  return values.subarray(1).map((value, i) => value - values[i]);
}
