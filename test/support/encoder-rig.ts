import { seededRandom } from "./random.js";

/**
 * A shaft whose angle in degrees is its mean rotation plus `orders` of that rotation ({ 2: 0.3 } is 0.3° at order 2,
 * with seeded phases) plus `tones` at fixed frequencies. `rpm` is a number or a function of time.
 */
export function simulatedShaft({ rpm, durationS, orders = {}, tones = {}, seed = 1 }) {
  const random = seededRandom(seed);
  const speedAt = typeof rpm === "function" ? rpm : () => rpm;
  const withPhases = (lines) => Object.entries(lines).map(([at, size]) => [Number(at), size, random.between(0, 7)]);
  const [orderLines, toneLines] = [withPhases(orders), withPhases(tones)];
  const simpson = (from, to) => (to - from) * (speedAt(from) + 4 * speedAt((from + to) / 2) + speedAt(to));
  const stepS = 1e-3;
  const table = [random.between(0, 360)];
  for (let i = 0; i * stepS <= durationS; i++) table.push(table[i] + simpson(i * stepS, (i + 1) * stepS));
  const meanDegAt = (timeS) => {
    const step = Math.floor(timeS / stepS);
    return table[step] + simpson(step * stepS, timeS);
  };
  const vibrationDegAt = (timeS) => {
    const meanRad = (meanDegAt(timeS) * Math.PI) / 180;
    let sum = 0;
    for (const [order, size, phase] of orderLines) sum += size * Math.sin(order * meanRad + phase);
    for (const [hz, size, phase] of toneLines) sum += size * Math.sin(2 * Math.PI * hz * timeS + phase);
    return sum;
  };
  return { durationS, vibrationDegAt, angleDegAt: (timeS) => meanDegAt(timeS) + vibrationDegAt(timeS) };
}

export function runUp(fromRpm, toRpm, durationS) {
  return (timeS) => fromRpm + ((toRpm - fromRpm) * timeS) / durationS;
}

/** The angles of a wheel with `slots` places, of which those in `missing` have no tooth. */
export function toothAngles(slots, missing = []) {
  return Array.from({ length: slots }, (_, slot) => slot)
    .filter((slot) => !missing.includes(slot))
    .map((slot) => (360 * slot) / slots);
}

/** The times at which the teeth pass the pickup, as a timer of `tickHz` reads them. */
export function edgeTimes(shaft, anglesDeg, tickHz = 16e6) {
  const times = [];
  const [startDeg, endDeg] = [shaft.angleDegAt(0), shaft.angleDegAt(shaft.durationS)];
  for (let turn = Math.floor(startDeg / 360) - 1; 360 * turn < endDeg + 360; turn++) {
    for (const toothDeg of anglesDeg) {
      const targetDeg = 360 * turn + toothDeg;
      if (targetDeg > startDeg && targetDeg < endDeg) times.push(timeAt(shaft, targetDeg, times.at(-1) ?? 0));
    }
  }
  return Float64Array.from(times, (timeS) => Math.round(timeS * tickHz) / tickHz);
}

function timeAt({ angleDegAt, durationS }, targetDeg, afterS) {
  let [low, high] = [afterS, afterS];
  for (let stepS = 1e-3; angleDegAt(high) < targetDeg; stepS *= 2)
    [low, high] = [high, Math.min(durationS, high + stepS)];
  while (high - low > 1e-6) {
    const middle = (low + high) / 2;
    if (angleDegAt(middle) < targetDeg) low = middle;
    else high = middle;
  }
  const [lowDeg, highDeg] = [angleDegAt(low), angleDegAt(high)];
  return low + ((high - low) * (targetDeg - lowDeg)) / (highDeg - lowDeg);
}

/** Loses `share` of the edges or doubles them: by a bounce just after, or anywhere before the next. */
export function withFaults(times, share, seed) {
  const random = seededRandom(seed);
  return Float64Array.from(
    [...times].flatMap((timeS, i) => {
      if (random.uniform() >= share || i + 1 === times.length) return [timeS];
      const kind = random.uniform();
      if (kind < 0.5) return [];
      return [timeS, timeS + (times[i + 1] - timeS) * (kind < 0.65 ? 0.01 : random.uniform())];
    }),
  );
}

export function sampled(valueAt, rateHz, durationS) {
  const timesS = Float64Array.from({ length: Math.floor(rateHz * durationS) }, (_, i) => i / rateHz);
  return { timesS, values: timesS.map((timeS) => valueAt(timeS)) };
}

export function wrapped(angleDeg) {
  return angleDeg - 360 * Math.floor(angleDeg / 360);
}

/** Each tooth up to `whiteDeg` out of place, on a wheel that is off centre by `eccentricDeg`. */
export function misplaced(anglesDeg, { whiteDeg = 0.15, eccentricDeg = 0, seed = 1 } = {}) {
  const random = seededRandom(seed);
  const phase = random.between(0, 7);
  return anglesDeg.map(
    (angleDeg) =>
      angleDeg + random.between(-whiteDeg, whiteDeg) + eccentricDeg * Math.sin((angleDeg * Math.PI) / 180 + phase),
  );
}

/** Speed against time under viscous drag, dry friction, or a drag that fades to nothing at the end. */
export const COAST_DOWNS = {
  exponential: (fromRpm, toRpm, durationS) => (timeS) => fromRpm * (toRpm / fromRpm) ** (timeS / durationS),
  linear: runUp,
  quadratic: (fromRpm, toRpm, durationS) => (timeS) => toRpm + (fromRpm - toRpm) * (1 - timeS / durationS) ** 2,
};

/**
 * A rigid rotor under a drag and torque pulses that depend on its angle, integrated by Runge-Kutta until it has slowed
 * to `toRpm`. `pulses` gives the swing in degrees that each order causes at 1000 rpm; `tones` are added to the angle.
 */
export function coastingRotor({ fromRpm, toRpm, dragRpmPerS, pulses, tones = {}, seed = 1 }) {
  const random = seededRandom(seed);
  const radians = Math.PI / 180;
  const lines = Object.entries(pulses).map(([order, size]) => [Number(order), size, random.between(0, 7)]);
  const acceleration = (angle, speed) =>
    lines.reduce(
      (sum, [order, size, phase]) =>
        sum + size * (order * 6000 * radians) ** 2 * Math.sin(order * angle * radians + phase),
      -6 * dragRpmPerS(speed / 6),
    );
  const h = 1e-4;
  const [angles, speeds] = [[random.between(0, 360)], [6 * fromRpm]];
  for (let [x, v] = [angles[0], speeds[0]]; v > 6 * toRpm; angles.push(x), speeds.push(v)) {
    const a1 = acceleration(x, v);
    const a2 = acceleration(x + (h / 2) * v, v + (h / 2) * a1);
    const a3 = acceleration(x + (h / 2) * (v + (h / 2) * a1), v + (h / 2) * a2);
    const a4 = acceleration(x + h * (v + (h / 2) * a2), v + h * a3);
    [x, v] = [x + h * v + (h * h * (a1 + a2 + a3)) / 6, v + (h * (a1 + 2 * a2 + 2 * a3 + a4)) / 6];
  }
  const toneLines = Object.entries(tones);
  const angleDegAt = (timeS) => {
    const i = Math.floor(timeS / h);
    const [u, rise] = [timeS / h - i, angles[i + 1] - angles[i]];
    const bend = (1 - u) * (h * speeds[i] - rise) - u * (h * speeds[i + 1] - rise);
    const rigidDeg = angles[i] + u * rise + u * (1 - u) * bend;
    return toneLines.reduce((sum, [hz, size]) => sum + size * Math.sin(2 * Math.PI * Number(hz) * timeS), rigidDeg);
  };
  return { durationS: (angles.length - 3) * h, angleDegAt };
}
