import { InputError } from "../../../models/files/input-error.js";
import { powers } from "../../../numerics/complex.js";
import { complexTransformsOfSize, nextPowerOfTwo } from "../../../numerics/fourier.js";
import { median } from "../../../numerics/statistics.js";
import { stepsOf } from "../../../numerics/steps.js";
import { anglesAtPulses } from "./index-pulse.js";
import type { Run } from "./rotation.js";
import type { Stretch } from "./stretches.js";
import { toothCount, type Wheel } from "./wheel.js";

/** Fewer steps between index pulses, or a smaller share of equal ones, could be strays. */
const TELLING_STEPS = { count: 4, share: 0.6 };
/** A count is off if it misses by more than this many times the pulses' own wander. */
const WANDERS = 3;
/** Patterns with a correlation above the first are the same, and below the second are not. */
const CORRELATION = { same: 0.8, other: 0.4 };
/** From this many teeth on, orders up to 8 move neighbours alike, which spacing errors do not. */
const FINE_TEETH = 32;
/** A pattern must come this often to be the wheel's. */
const TELLING_REPEATS = 8;

/** Even teeth do not show how many make a turn, but an index does. Throws if that is not the wheel's count. */
export function refuseWrongCount(wheel: Wheel, runs: Run[], indexS: Float64Array): void {
  const teeth = toothCount(wheel);
  const steps = runs.flatMap((run) => Array.from(stepsOf(anglesAtPulses(run, indexS)), (deg) => (deg * teeth) / 360));
  const usual = median(steps);
  const alike = steps.filter((step) => Math.abs(step - usual) < Math.max(0.5, usual / 100));
  if (alike.length < Math.max(TELLING_STEPS.count, TELLING_STEPS.share * steps.length) || usual < 1) return;
  const wander = median(alike.map((step) => Math.abs(step - usual)));
  const miss = Math.abs(usual - teeth * Math.max(1, Math.round(usual / teeth)));
  if (miss <= Math.max(0.5, WANDERS * wander)) return;
  throw new InputError(
    `the edges do not fit wheel ${wheel.name}: the index comes every ${Math.round(usual)} edges; ` +
      "give that as the teeth, or half of it if the pulse is a cam's",
  );
}

/**
 * Throws if the small errors of even teeth repeat after another count than the wheel's. The speed must change in the
 * stretch, or vibration and the timer's steps would repeat too.
 */
export function refuseOtherPeriod(wheel: Wheel, stretch: Stretch): void {
  const teeth = toothCount(wheel);
  const correlations = autocorrelation(roughnessByTooth(stretch, 360 / teeth));
  const mayBeHalfOrders = correlations[2 * teeth] > CORRELATION.other && (correlations[1] > 0 || teeth < FINE_TEETH);
  if (correlations[teeth] > CORRELATION.other || mayBeHalfOrders) return;
  const lags = correlations.subarray(0, Math.floor(correlations.length / TELLING_REPEATS));
  const period = lags.findIndex(
    (_, lag) => lag > 2 && [1, 2, 3, 4].every((times) => correlations[times * lag] > CORRELATION.same),
  );
  if (period < 0) return;
  throw new InputError(
    `the edges do not fit wheel ${wheel.name}: their spacing repeats every ${period} edges; give that as the teeth`,
  );
}

/** The third difference of the times over the interval, which is blind to smooth motion; 0 beside a lost edge. */
function roughnessByTooth({ timesS, anglesDeg }: Stretch, pitchDeg: number): Float64Array {
  const countAt = (i: number): number => Math.round((anglesDeg[i] - anglesDeg[0]) / pitchDeg);
  const roughness = new Float64Array(countAt(timesS.length - 1));
  const stepsS = stepsOf(timesS);
  for (let i = 0; i + 3 < timesS.length; i++) {
    if (countAt(i + 3) - countAt(i) === 3) roughness[countAt(i)] = (stepsS[i] + stepsS[i + 2]) / stepsS[i + 1] - 2;
  }
  return roughness;
}

function autocorrelation(values: Float64Array): Float64Array {
  const { forward, inverse } = complexTransformsOfSize(nextPowerOfTwo(2 * values.length));
  const spectrum = powers(forward({ re: values, im: new Float64Array(values.length) }));
  const sums = inverse({ re: spectrum, im: new Float64Array(spectrum.length) }).re;
  return values.map((_, lag) => (sums[lag] / sums[0]) * (values.length / (values.length - lag)));
}
