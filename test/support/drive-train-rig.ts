import { sampled, wrapped } from "./encoder-rig.js";
import { seededRandom } from "./random.js";

/** The governor holds the train to its set speed with this bandwidth, critically damped. */
const GOVERNOR_RAD_S = 2;
const STEPS_PER_CYCLE = 20;

/** By Holzer's table: a free chain needs no torque at its far end only at a natural frequency. Lowest first. */
export function trainFrequenciesHz({ inertiasKgM2, stiffnessesNmPerRad }) {
  const endTorque = (hz) => {
    let [angle, torque] = [1, 0];
    for (const [i, inertia] of inertiasKgM2.entries()) {
      torque += inertia * (2 * Math.PI * hz) ** 2 * angle;
      angle -= torque / (stiffnessesNmPerRad[i] ?? Infinity);
    }
    return torque;
  };
  const found = [];
  for (let hz = 0.01; found.length < stiffnessesNmPerRad.length && hz < 1e5; hz *= 1.002) {
    let [low, high] = [hz, hz * 1.002];
    if (endTorque(low) * endTorque(high) > 0) continue;
    while (high - low > 1e-9 * hz) {
      const middle = (low + high) / 2;
      if (endTorque(low) * endTorque(middle) > 0) low = middle;
      else high = middle;
    }
    found.push(low);
  }
  return found;
}

/**
 * A chain of inertias and couplings that turns at `rpm`, a number or a function of time, and is integrated by
 * Runge-Kutta. Stations count from 0.
 * - `dampingRatio` is that of the first mode; the couplings damp in proportion to their stiffness.
 * - `randomTorqueNm` is the rms in each 100 Hz of a white torque on every inertia.
 * - `orderTorquesNm` act on station 0: { 2: 50 } is 50 N·m at order 2, times `load(timeS)`.
 * - `change`, as { atS, stiffnessesNmPerRad }, sets in part-way.
 */
export function driveTrain(settings) {
  const { durationS } = settings;
  const { stepS, states, meanRad } = integrate(settings);
  const count = settings.inertiasKgM2.length;
  const width = 2 * count + 1;
  /** For `edgeTimes` of the encoder rig. Behind a gear, the station turns once in `ratio` turns of the train. */
  const shaft = (station, ratio = 1) => ({
    durationS,
    angleDegAt: (timeS) => {
      const step = Math.floor(timeS / stepS);
      const [at, x] = [step * width + station, timeS / stepS - step];
      const [from, to] = [meanRad[step] + states[at], meanRad[step + 1] + states[at + width]];
      const slope = (n) => stepS * (states[n * width + count + station] + states[n * width + 2 * count]);
      const hermite = x * (1 - x) * ((1 - x) * (slope(step) - to + from) - x * (slope(step + 1) - to + from));
      return ((from + x * (to - from) + hermite) * 180) / Math.PI / ratio;
    },
  });
  /** An encoder record of sampled angles. `errorDeg` is the encoder's own error, as a function of the angle. */
  const angles = (station, { rateHz, countsPerTurn, wraps = false, ratio = 1, errorDeg = (_angleDeg) => 0 }) => {
    const { timesS, values } = sampled(shaft(station, ratio).angleDegAt, rateHz, durationS);
    const anglesDeg = values
      .map((deg) => deg + errorDeg(deg))
      .map((deg) => (countsPerTurn ? (Math.floor((deg * countsPerTurn) / 360) * 360) / countsPerTurn : deg));
    return { kind: "angles", timesS, anglesDeg: wraps ? anglesDeg.map(wrapped) : anglesDeg };
  };
  return { frequenciesHz: trainFrequenciesHz(settings), shaft, angles };
}

/** Each row of `states` holds the angles and speeds relative to the set rotation, and then the set speed. */
function integrate(settings) {
  const { inertiasKgM2, rpm, durationS, randomTorqueNm = 0, orderTorquesNm = {}, seed = 1 } = settings;
  const random = seededRandom(seed);
  const radPerSAt = (timeS) => ((typeof rpm === "function" ? rpm(timeS) : rpm) * Math.PI) / 30;
  const orders = Object.entries(orderTorquesNm).map(([order, size]) => [Number(order), size, random.between(0, 7)]);
  const topRadPerS = Math.max(...Array.from({ length: 101 }, (_, i) => Math.abs(radPerSAt((durationS * i) / 100))));
  const topOrderHz = (Math.max(0, ...orders.map(([order]) => order)) * topRadPerS) / (2 * Math.PI);
  const stepS = 1 / (STEPS_PER_CYCLE * Math.max(topOrderHz, ...trainFrequenciesHz(settings)));
  const [count, steps] = [inertiasKgM2.length, Math.ceil(durationS / stepS) + 2];
  const [states, meanRad] = [new Float64Array(steps * (2 * count + 1)), new Float64Array(steps + 1)];
  const [state, noiseNm] = [new Float64Array(2 * count), new Float64Array(count)];
  const advance = rungeKutta(equationsOfMotion(settings, noiseNm), state, stepS);
  const orderTorque = (timeS, angleRad) =>
    (settings.load?.(timeS) ?? 1) *
    orders.reduce((sum, [order, size, phase]) => sum + size * Math.sin(order * angleRad + phase), 0);
  // The first second is run and dropped, so that the record does not begin with a jolt.
  let angleRad = random.between(0, 7);
  for (let step = -Math.round(1 / stepS); step < steps; step++) {
    const timeS = Math.max(0, step * stepS);
    if (step >= 0) {
      states.set(state, step * (2 * count + 1));
      states[step * (2 * count + 1) + 2 * count] = radPerSAt(timeS);
      meanRad[step] = angleRad;
    }
    for (let i = 0; i < count; i++) noiseNm[i] = (randomTorqueNm * random.normal()) / Math.sqrt(200 * stepS);
    const travelRad = stepS * radPerSAt(Math.max(0, (step + 0.5) * stepS));
    const fadeIn = Math.min(1, 1 + step * stepS);
    advance(timeS, (share, aheadRad) => fadeIn * orderTorque(timeS, angleRad + share * travelRad + aheadRad));
    angleRad += travelRad;
  }
  return { stepS, states, meanRad };
}

function equationsOfMotion(settings, noiseNm) {
  const { inertiasKgM2, stiffnessesNmPerRad, dampingRatio = 0.02, change } = settings;
  const count = inertiasKgM2.length;
  const dampingS = dampingRatio / (Math.PI * trainFrequenciesHz(settings)[0]);
  const totalKgM2 = inertiasKgM2.reduce((sum, inertia) => sum + inertia);
  return (timeS, driveNm, state, rates) => {
    const stiffnesses = change && timeS >= change.atS ? change.stiffnessesNmPerRad : stiffnessesNmPerRad;
    let governor = 0;
    for (let i = 0; i < count; i++) {
      governor += (inertiasKgM2[i] / totalKgM2) * GOVERNOR_RAD_S * (GOVERNOR_RAD_S * state[i] + 2 * state[count + i]);
    }
    for (let i = 0, inNm = driveNm; i < count; i++) {
      const isLast = i + 1 === count;
      const twist = isLast ? 0 : state[i] - state[i + 1] + dampingS * (state[count + i] - state[count + i + 1]);
      const outNm = twist * (stiffnesses[i] ?? 0);
      rates[i] = state[count + i];
      rates[count + i] = (inNm - outNm + noiseNm[i]) / inertiasKgM2[i] - governor;
      inNm = outNm;
    }
  };
}

function rungeKutta(equations, state, stepS) {
  const [trial, rates, sum] = [state.slice(), state.slice(), state.slice()];
  const [shares, weights] = [Float64Array.of(0, 0.5, 0.5, 1), Float64Array.of(1, 2, 2, 1)];
  return (timeS, driveNmAt) => {
    sum.fill(0);
    for (let stage = 0; stage < 4; stage++) {
      for (let i = 0; i < state.length; i++) trial[i] = state[i] + shares[stage] * stepS * rates[i];
      equations(timeS, driveNmAt(shares[stage], trial[0]), trial, rates);
      for (let i = 0; i < state.length; i++) sum[i] += weights[stage] * rates[i];
    }
    for (let i = 0; i < state.length; i++) state[i] += (stepS * sum[i]) / 6;
  };
}
