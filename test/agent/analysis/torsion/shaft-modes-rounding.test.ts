import { expect, test } from "vitest";
import { identifyShaftModes } from "../../../../agent/analysis/torsion/resonance/shaft-modes.js";
import { stepOf } from "../../../../agent/analysis/torsion/resonance/step.js";
import { parseWheel } from "../../../../agent/analysis/torsion/wheel.js";
import { driveTrain } from "../../../support/drive-train-rig.js";
import { edgeTimes, sampled, simulatedShaft, toothAngles } from "../../../support/encoder-rig.js";
import { seededRandom } from "../../../support/random.js";

const seeds = (count) => Array.from({ length: count }, (_, i) => i + 1);
const TRAIN = { inertiasKgM2: [0.5, 1.5], stiffnessesNmPerRad: [6000], rpm: 1800, randomTorqueNm: 15, durationS: 20 };

function unevenWheel(seed, nominalDeg = toothAngles(60, [58, 59])) {
  const random = seededRandom(seed);
  return nominalDeg.map((angleDeg) => angleDeg + random.between(-0.15, 0.15));
}

function expectMode({ modes }, { frequenciesHz }) {
  expect(modes).toHaveLength(1);
  expect(Math.abs(modes[0].frequencyHz - frequenciesHz[0])).toBeLessThan(3 * modes[0].frequencyStdHz);
}

test.each([1e6, 16e6])("the step of a %d Hz timer is found on any wheel, and through a mended edge", (tickHz) => {
  const shaft = simulatedShaft({ rpm: 1811, durationS: 1, orders: { 2: 0.1 } });
  for (const nominalDeg of [toothAngles(60, [58, 59]), toothAngles(12, [11]), toothAngles(8)]) {
    for (let seed = 1; seed <= 20; seed++) {
      const timesS = edgeTimes(shaft, unevenWheel(seed, nominalDeg), tickHz);
      const teeth = Int32Array.from(timesS, (_, i) => i % nominalDeg.length);
      timesS[100] += 0.01 / tickHz;
      expect(stepOf(timesS, teeth) * tickHz).toBeCloseTo(1, 1);
    }
  }
});

test("the crests of an order are no step", () => {
  expect(stepOf(Float64Array.from({ length: 2000 }, (_, i) => 9 * i + Math.sin(i)))).toBeLessThan(1e-3);
});

/** A train's twist, to lay on a speed that holds exactly, so that nothing moves the alias of the rounding about. */
function randomTwist(seed, rmsDeg) {
  const train = driveTrain({ ...TRAIN, seed });
  const [first, second] = [0, 1].map((station) => train.shaft(station).angleDegAt);
  const twistAt = (timeS) => first(timeS) - second(timeS);
  const { timesS, values } = sampled(twistAt, 1000, TRAIN.durationS);
  const scale = rmsDeg / Math.sqrt(values.reduce((sum, deg) => sum + deg ** 2, 0) / values.length);
  return { train, timesS, twistDegAt: (timeS) => scale * twistAt(timeS) };
}

test.each(seeds(24))("uneven teeth hide no mode at steady speed: wheel %d", (seed) => {
  const { train, twistDegAt } = randomTwist(1, 0.02);
  const shaft = { durationS: 10, angleDegAt: (timeS) => 10_800 * timeS + twistDegAt(timeS) };
  const first = { kind: "edges", timesS: edgeTimes(shaft, unevenWheel(seed)), wheel: parseWheel("60-2") };
  expectMode(identifyShaftModes({ first }), train);
});

function coarseTwist({ seed, rmsDeg, countsPerTurn }) {
  const { train, timesS, twistDegAt } = randomTwist(seed, rmsDeg);
  const stepDeg = 360 / countsPerTurn;
  const [first, second] = [0.75, -0.25].map((share) => ({
    kind: "angles",
    timesS,
    anglesDeg: timesS.map((timeS) => {
      const swingDeg = twistDegAt(timeS) + 0.1 * Math.sin(2 * Math.PI * 50 * timeS);
      return stepDeg * Math.floor((9000 * timeS + share * swingDeg) / stepDeg);
    }),
  }));
  return { train, window: { first, second } };
}

test.each(seeds(3))("a mode weaker than the rounding of two counts shows by its random envelope: seed %d", (seed) => {
  const { train, window } = coarseTwist({ seed, rmsDeg: 0.1, countsPerTurn: 1024 });
  expectMode(identifyShaftModes(window), train);
});

test("the warning says when the resolution hides a mode", () => {
  const { window } = coarseTwist({ seed: 1, rmsDeg: 0.04, countsPerTurn: 1024 });
  expect(identifyShaftModes(window)).toMatchObject({
    modes: [],
    warnings: [expect.stringMatching(/steps of 0.35°.* peak at (19|20)\.\d Hz: use more counts/)],
  });
});

test.each(seeds(8))("the dithered rounding of a rigid shaft's count is no mode: seed %d", (seed) => {
  const random = seededRandom(seed);
  const rigid = { inertiasKgM2: [0.3, 0.3], stiffnessesNmPerRad: [6e5], dampingRatio: 0.1, durationS: 10, seed };
  const duty = { rpm: random.between(600, 2400), randomTorqueNm: 1, orderTorquesNm: { 1: 100, 2: 400 } };
  const first = driveTrain({ ...rigid, ...duty }).angles(0, { rateHz: 400, countsPerTurn: 1024 });
  expect(identifyShaftModes({ first }).modes).toEqual([]);
});
