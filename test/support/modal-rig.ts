import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { seededRandom } from "./random.js";

/** Steps per sample. The force is white at this finer rate, so the samples are those of a continuous system. */
const SUBSTEPS = 4;

/**
 * Accelerations of modes { frequencyHz, dampingRatio, shape } under the modal forces that `forces(random)` gives at
 * each step, integrated exactly for a force that is held. `modesAt(timeS)` may change the modes on the way.
 */
function respond({ modesAt, forces, rateHz, durationS, feedThrough = false, velocityChannels = [] }, random) {
  const stepS = 1 / (rateHz * SUBSTEPS);
  const count = Math.round(rateHz * durationS);
  const first = modesAt(0);
  const settling = Math.ceil(rateHz * Math.max(...first.map((mode) => 0.5 / (mode.frequencyHz * mode.dampingRatio))));
  const channels = first[0].shape.map(() => new Float64Array(count));
  const states = first.map(() => ({ x: 0, v: 0 }));
  let modes: unknown;
  let steppers = [];
  for (let n = -settling; n < count; n++) {
    if (modes !== modesAt(n / rateHz)) {
      modes = modesAt(n / rateHz);
      steppers = modes.map((mode) => stepper(mode, stepS));
    }
    const meanForce = first.map(() => 0);
    for (let step = 0; step < SUBSTEPS; step++) {
      for (const [m, force] of forces(random, modes).entries()) {
        steppers[m](states[m], force);
        meanForce[m] += force / SUBSTEPS;
      }
    }
    if (n < 0) continue;
    for (const [m, { frequencyHz, dampingRatio, shape }] of modes.entries()) {
      const omega = 2 * Math.PI * frequencyHz;
      const { x, v } = states[m];
      const acceleration = (feedThrough ? meanForce[m] : 0) - 2 * dampingRatio * omega * v - omega ** 2 * x;
      for (let c = 0; c < shape.length; c++) {
        channels[c][n] += shape[c] * (velocityChannels.includes(c) ? v : acceleration);
      }
    }
  }
  return channels;
}

function stepper({ frequencyHz, dampingRatio }, stepS) {
  const omega = 2 * Math.PI * frequencyHz;
  const [decay, damped] = [dampingRatio * omega, omega * Math.sqrt(1 - dampingRatio ** 2)];
  const cos = Math.exp(-decay * stepS) * Math.cos(damped * stepS);
  const sin = (Math.exp(-decay * stepS) * Math.sin(damped * stepS)) / damped;
  return (state, force) => {
    const [x, v] = [state.x - force / omega ** 2, state.v];
    state.x = x * (cos + decay * sin) + v * sin + force / omega ** 2;
    state.v = v * (cos - decay * sin) - x * omega ** 2 * sin;
  };
}

export function rms(samples) {
  return Math.sqrt(samples.reduce((sum, value) => sum + value * value, 0) / samples.length);
}

function addNoise(channels, share, random) {
  for (const samples of channels) {
    const level = share * rms(samples);
    for (let n = 0; n < samples.length; n++) samples[n] += level * random.normal();
  }
}

export function windowOf(channels, rateHz) {
  return { rateHz, channels, names: channels.map((_, c) => `a${c + 1}`) };
}

export function whiteNoise({ seed, channelCount, rateHz, durationS }) {
  const random = seededRandom(seed);
  const noise = () => Float64Array.from({ length: rateHz * durationS }, random.normal);
  return windowOf(Array.from({ length: channelCount }, noise), rateHz);
}

/** A gain around 1 that varies at random by the share `depth`, and forgets its past in five seconds. */
export function randomGain(seed, depth, rateHz = 100) {
  const random = seededRandom(seed + 0xa0000);
  const memory = Math.exp(-1 / (5 * rateHz));
  let deviation = random.normal();
  return () => {
    deviation = memory * deviation + Math.sqrt(1 - memory ** 2) * random.normal();
    return 1 + depth * deviation;
  };
}

/**
 * Adds shaft orders, each `strength` times the channel's rms or so, times `gain(timeS)`. The speed swings slowly by
 * the share `wander`. Gives the speed at each sample, as a share of the nominal one.
 */
export function addTones({ channels, rateHz }, { seed, frequenciesHz, strength = 1, wander = 0, gain = (_) => 1 }) {
  const random = seededRandom(seed);
  const swings = [0, 1, 2].map(() => ({ periodS: random.between(20, 200), phase: random.between(0, 7) }));
  const speeds = channels[0].map((_, n) => {
    const swing = swings.reduce((sum, s) => sum + Math.sin((2 * Math.PI * n) / rateHz / s.periodS + s.phase), 0);
    return 1 + (wander * swing) / 2;
  });
  let shaftS = 0;
  const shaftTime = speeds.map((speed) => {
    shaftS += speed / rateHz;
    return shaftS;
  });
  const gains = speeds.map((_, n) => gain(n / rateHz));
  for (const samples of channels) {
    const level = strength * rms(samples);
    for (const frequencyHz of frequenciesHz) {
      const [amplitude, phase] = [level * random.between(0.5, 1.5), random.between(0, 7)];
      for (const [n, timeS] of shaftTime.entries()) {
        samples[n] += gains[n] * amplitude * Math.sin(2 * Math.PI * frequencyHz * timeS + phase);
      }
    }
  }
  return speeds;
}

/** Given modes, each driven by its own force to about the same acceleration. */
export function modalRig({ seed, modes, noise = 0.2, ...settings }) {
  const random = seededRandom(seed);
  const gains = modes.map((mode) => Math.sqrt(mode.dampingRatio / mode.frequencyHz));
  const forces = () => gains.map((gain) => gain * random.normal());
  const channels = respond({ modesAt: () => modes, forces, ...settings }, random);
  addNoise(channels, noise, random);
  return { modes, window: windowOf(channels, settings.rateHz) };
}

/**
 * 300 s at 100 Hz of six sensors on six modes between 1.5 and 38 Hz, with 20 % noise.
 * Every second seed adds three shaft harmonics, and every third puts two modes 3 % apart.
 */
export function sixModeCase(seed, wander = 0, modulation = 0) {
  const random = seededRandom(seed + 0x5eed0000);
  const edgesHz = [1.5, 4, 8, 14, 21, 29, 38];
  const modes = edgesHz.slice(1).map((highHz, m) => ({
    frequencyHz: random.between(1.04 * edgesHz[m], 0.96 * highHz),
    dampingRatio: random.between(0.005, 0.025),
    shape: edgesHz.slice(1).map(random.normal),
  }));
  if (seed % 3 === 0) {
    const lower = Math.floor(random.between(0, 5));
    modes[lower + 1].frequencyHz = 1.03 * modes[lower].frequencyHz;
  }
  const { window } = modalRig({ seed, modes, rateHz: 100, durationS: 300 });
  const shaftHz = random.between(5, 13);
  const tonesHz = seed % 2 === 0 ? [shaftHz, 2 * shaftHz, 3 * shaftHz] : [];
  const gain = randomGain(seed, modulation);
  const speeds = addTones(window, { seed: seed + 1, frequenciesHz: tonesHz, wander, gain });
  return { modes, tonesHz, window, trueRpm: speeds.map((speed) => 60 * shaftHz * speed) };
}

/** What instruments make of a true speed in rpm at 100 Hz. */
export const TACHOMETERS = {
  noisy(trueRpm, seed) {
    const random = seededRandom(seed + 0x7ac0);
    return trueRpm.map((rpm) => rpm * (1 + 0.003 * random.normal()));
  },
  held: (trueRpm) => trueRpm.map((_, n) => Math.round(trueRpm[n - (n % 100)])),
};

/** Modes of a chain of unit masses on springs, the first spring to the ground. */
function chainModes(springs, dampingRatio) {
  const stiffness = springs.map((k, i) =>
    springs.map((other, j) => (i === j ? k + (springs[i + 1] ?? 0) : Math.abs(i - j) === 1 ? -(j > i ? other : k) : 0)),
  );
  const eigen = new EigenvalueDecomposition(new Matrix(stiffness));
  return eigen.realEigenvalues.map((value, m) => {
    const floors = eigen.eigenvectorMatrix.getColumn(m);
    const sign = Math.sign(floors[0]);
    return { frequencyHz: Math.sqrt(value) / (2 * Math.PI), dampingRatio, floors: floors.map((v) => sign * v) };
  });
}

/**
 * A shear building, shaken at its base or on every floor, with sensors on the floors `sensors` (from 0).
 * `damage: { atS, storey, loss }` takes a share of one storey's stiffness away at once.
 */
export function buildingRig({ seed, storeys, firstHz, dampingRatio, sensors, base, noise, damage, ...settings }) {
  const random = seededRandom(seed);
  const spring = ((Math.PI * firstHz) / Math.sin(Math.PI / (4 * storeys + 2))) ** 2;
  const modesWith = (loss) =>
    chainModes(
      Array.from({ length: storeys }, (_, i) => spring * (i === damage?.storey ? 1 - loss : 1)),
      dampingRatio,
    ).map((mode) => ({ ...mode, shape: sensors.map((floor) => mode.floors[floor]) }));
  const [modes, damagedModes] = [modesWith(0), modesWith(damage?.loss ?? 0)];
  const forces = (_, current) => {
    const ground = base ? random.normal() : 0;
    return current.map(({ floors }) => (base ? ground * floors.reduce((a, b) => a + b) : random.normal()));
  };
  const modesAt = (timeS) => (timeS >= (damage?.atS ?? Infinity) ? damagedModes : modes);
  const channels = respond({ modesAt, forces, ...settings }, random);
  addNoise(channels, noise, random);
  return { modes, damagedModes, window: windowOf(channels, settings.rateHz) };
}

/** 10 s at 200 Hz of three storeys with modes at 9, 25 and 36 Hz and 1 % damping. */
export function briefCase(seed) {
  const excitation = { base: seed % 2 === 1, feedThrough: seed % 4 > 1, noise: [0, 0.05, 0.2][seed % 3] };
  const frame = { storeys: 3, firstHz: 9, dampingRatio: 0.01, sensors: [0, 1, 2] };
  return buildingRig({ seed, ...frame, ...excitation, rateHz: 200, durationS: 10 });
}

/** Three to five storeys with modes between 2 and 30 Hz, as a logger gives them: with gravity, to four decimals. */
export function buildingCase(seed, { durationS, sensorCount = 5 }) {
  const random = seededRandom(seed + 0xb0000);
  const pick = (choices) => choices[Math.floor(random.uniform() * choices.length)];
  const storeys = pick([3, 4, 5]);
  const rig = buildingRig({
    seed,
    storeys,
    firstHz: random.between(2, 4.4),
    dampingRatio: pick([0.005, 0.01, 0.02, 0.05]),
    sensors: [storeys - 1, ...Array(storeys - 1).keys()].slice(0, sensorCount),
    base: pick([true, false]),
    feedThrough: pick([true, false]),
    noise: pick([0, 0.02, 0.1, 0.2]),
    rateHz: pick([100, 128, 200]),
    durationS,
  });
  const gain = 0.05 / rms(rig.window.channels[0]);
  const logged = (value) => Math.round((9.81 + gain * value) * 1e4) / 1e4;
  rig.window.channels = rig.window.channels.map((samples) => samples.map(logged));
  return rig;
}
