import { identifyShaftModes } from "../../../../agent/analysis/torsion/resonance/shaft-modes.js";
import { parseWheel } from "../../../../agent/analysis/torsion/wheel.js";
import { driveTrain, trainFrequenciesHz } from "../../../support/drive-train-rig.js";
import { edgeTimes, runUp, toothAngles, withFaults } from "../../../support/encoder-rig.js";
import { seededRandom } from "../../../support/random.js";

const ENGINE_NM = { 0.5: 8, 1: 15, 1.5: 6, 2: 120, 3: 8, 4: 50, 6: 20, 8: 8 };

/** Two or three inertias whose first mode lies between the given frequencies. */
function randomTrain(random, [lowHz, highHz]) {
  const inertiasKgM2 = Array.from({ length: random.uniform() < 0.5 ? 2 : 3 }, () => random.between(0.15, 0.6));
  const shares = inertiasKgM2.slice(1).map((_, i) => (i === 0 ? 1e4 : random.between(2e4, 5e4)));
  const scale =
    (random.between(lowHz, highHz) / trainFrequenciesHz({ inertiasKgM2, stiffnessesNmPerRad: shares })[0]) ** 2;
  return { inertiasKgM2, stiffnessesNmPerRad: shares.map((k) => k * scale), dampingRatio: random.between(0.008, 0.04) };
}

/** A wheel with teeth up to 0.15° out of place, and one edge in 2,000 lost or doubled. */
function wheelRecord(shaft, teeth, random) {
  const nominal = teeth === "60-2" ? toothAngles(60, [58, 59]) : toothAngles(Number(teeth));
  const timesS = edgeTimes(
    shaft,
    nominal.map((angleDeg) => angleDeg + random.between(-0.15, 0.15)),
  );
  return { kind: "edges", timesS: withFaults(timesS, 1 / 2000, 1e9 * random.uniform()), wheel: parseWheel(teeth) };
}

function angleRecord(train, station, random, ratio = 1) {
  const [phase, countsPerTurn] = [random.between(0, 7), [4096, 20000, 2 ** 17][Math.floor(3 * random.uniform())]];
  const errorDeg = (deg) => 0.05 * Math.sin((deg * Math.PI) / 180 + phase) + 0.01 * Math.sin((deg * Math.PI) / 10);
  return train.angles(station, {
    rateHz: 1000,
    countsPerTurn,
    ratio,
    errorDeg,
    wraps: ratio === 1 && random.uniform() < 0.5,
  });
}

export const SENSORS = {
  "one wheel": (train, random) => ({ first: wheelRecord(train.shaft(0), "60-2", random) }),
  "two wheels": (train, random) => ({
    first: wheelRecord(train.shaft(0), "60-2", random),
    second: wheelRecord(train.shaft(1), "48", random),
  }),
  "one angle": (train, random) => ({ first: angleRecord(train, 0, random) }),
  "two angles, geared": (train, random) => ({
    first: angleRecord(train, 0, random),
    second: angleRecord(train, 1, random, 47 / 13),
    ratio: 47 / 13,
  }),
};

function wandering(random, share) {
  const [rpm, a, b] = [random.between(900, 2400), random.between(0.3, 1), random.between(1, 2.5)];
  return (timeS) => rpm * (1 + share * (Math.sin(a * timeS) + 0.5 * Math.sin(b * timeS + 1)));
}

/** A load that swells and fades at random, within about 1 Hz. */
function unevenLoad(random) {
  const waves = Array.from({ length: 12 }, () => [random.between(0.2, 7), random.between(0, 7)]);
  return (timeS) => waves.reduce((load, [radPerS, phase]) => load + 0.05 * Math.sin(radPerS * timeS + phase), 1);
}

const RIGID = {
  inertiasKgM2: [0.3, 0.3],
  stiffnessesNmPerRad: [9e6],
  dampingRatio: 0.1,
  durationS: 10,
  randomTorqueNm: 0.5,
};

/** An engine's orders, and one of a geared shaft that has no encoder. */
const geared = (random) => ({ ...ENGINE_NM, [random.between(0.6, 5)]: 25 });
const sweep = (random, durationS) => ({
  durationS,
  rpm: random.uniform() < 0.5 ? runUp(800, 3000, durationS) : runUp(3000, 800, durationS),
});

/** Each gives the settings of a train. A rigid one has no mode in the band that its encoders can show. */
export const DUTIES = {
  steady: (random) => ({ rpm: wandering(random, 0), orderTorquesNm: geared(random) }),
  "steady, 5 s": (random) => ({ rpm: wandering(random, 0), durationS: 5, orderTorquesNm: geared(random) }),
  wandering: (random) => ({ rpm: wandering(random, random.between(0.001, 0.03)), orderTorquesNm: geared(random) }),
  "uneven load": (random) => ({
    rpm: wandering(random, 0.001),
    load: unevenLoad(random),
    orderTorquesNm: geared(random),
  }),
  "two speeds": (random) => {
    const [rpm, change] = [random.between(1200, 2000), random.between(-400, 400)];
    return { rpm: (timeS) => rpm + change * Math.min(1, Math.max(0, timeS - 8)), orderTorquesNm: geared(random) };
  },
  "run-up, 20 s": (random) => ({ ...sweep(random, 20), randomTorqueNm: 2, orderTorquesNm: geared(random) }),
  "run-up, 5 s": (random) => ({ ...sweep(random, 5), randomTorqueNm: 0.5, orderTorquesNm: ENGINE_NM }),
  "run-up, no orders": (random) => sweep(random, 20),
  "rigid, steady": (random) => ({
    ...RIGID,
    rpm: wandering(random, 0.01 * random.uniform() ** 4),
    orderTorquesNm: geared(random),
  }),
  "rigid, uneven load": (random) => ({ ...DUTIES["rigid, steady"](random), load: unevenLoad(random) }),
  "rigid, run-up": (random) => ({ ...RIGID, ...sweep(random, 10), orderTorquesNm: geared(random) }),
};

export function shaftCase(seed, duty, sensors) {
  const random = seededRandom(seed);
  const settings = DUTIES[duty](random);
  const chain = randomTrain(random, [30, 90]);
  const train = driveTrain({ ...chain, durationS: 20, randomTorqueNm: 15, ...settings, seed });
  return {
    window: SENSORS[sensors](train, random),
    frequenciesHz: train.frequenciesHz,
    dampingRatio: chain.dampingRatio,
  };
}

/** The first mode counts as found within 2.5 %. A mode is false if it is over 2.5 % and three errors from all true ones. */
export function judge({ window, frequenciesHz, dampingRatio }) {
  const { modes } = identifyShaftModes(window);
  const first = modes.find(({ frequencyHz }) => Math.abs(frequencyHz / frequenciesHz[0] - 1) < 0.025);
  const isTrue = ({ frequencyHz, frequencyStdHz }) =>
    frequenciesHz.some((hz) => Math.abs(frequencyHz - hz) < Math.max(0.025 * hz, 3 * frequencyStdHz));
  return {
    falseModes: modes.filter((mode) => !isTrue(mode)),
    first: first && {
      error: first.frequencyHz / frequenciesHz[0] - 1,
      errors: (first.frequencyHz - frequenciesHz[0]) / first.frequencyStdHz,
      dampingError: first.dampingRatio / dampingRatio - 1,
    },
  };
}
