import { describe, expect, test } from "vitest";
import { risingEdgesS } from "../../../../agent/analysis/torsion/pickup.js";
import { identifyShaftModes } from "../../../../agent/analysis/torsion/resonance/shaft-modes.js";
import { parseWheel } from "../../../../agent/analysis/torsion/wheel.js";
import { readRecording } from "../../../../agent/sources/recordings/recording.js";
import { driveTrain, trainFrequenciesHz } from "../../../support/drive-train-rig.js";
import { edgeTimes, runUp, sampled, simulatedShaft, toothAngles } from "../../../support/encoder-rig.js";
import { sharedData } from "../../../support/shared-data.js";
import { judge, SENSORS, shaftCase } from "./shaft-cases.js";

const TRAIN = { inertiasKgM2: [0.2, 0.5], stiffnessesNmPerRad: [8000], randomTorqueNm: 10, durationS: 15 };
const TRAIN_HZ = Math.sqrt(8000 * (1 / 0.2 + 1 / 0.5)) / (2 * Math.PI);
const ENCODER = { rateHz: 500, countsPerTurn: 20_000 };

function twistWindow(settings) {
  const train = driveTrain({ ...TRAIN, ...settings });
  return { first: train.angles(0, ENCODER), second: train.angles(1, ENCODER) };
}

function expectOnly({ modes }, frequencyHz) {
  expect(modes).toHaveLength(1);
  expect(Math.abs(modes[0].frequencyHz - frequencyHz)).toBeLessThan(3 * modes[0].frequencyStdHz);
  expect(modes[0].frequencyStdHz).toBeLessThan(0.01 * frequencyHz);
  expect(modes[0].shape).toEqual([1]);
}

test("the rig's Holzer table gives the closed form, and OpenTorsion's chain of five", () => {
  expect(trainFrequenciesHz(TRAIN)).toEqual([expect.closeTo(TRAIN_HZ, 5)]);
  const chain = { inertiasKgM2: [0.0035, 0.0035, 0.0035, 0.15, 0.05], stiffnessesNmPerRad: [12e3, 12e3, 14e3, 10e3] };
  expect(trainFrequenciesHz(chain)).toEqual([81.21, 141.21, 378.95, 536.36].map((hz) => expect.closeTo(hz, 1)));
});

describe.each(Object.keys(SENSORS))("%s", (sensors) => {
  test("a fast run-up gives frequency and damping with no bias from the sweep", () => {
    const { first, falseModes } = judge(shaftCase(1, "run-up, 5 s", sensors));
    expect(Math.abs(first.error)).toBeLessThan(0.002);
    expect(Math.abs(first.dampingError)).toBeLessThan(0.1);
    expect(falseModes).toEqual([]);
  });

  test("random torque shows the mode among strong orders", () => {
    const { first, falseModes } = judge(shaftCase(2, "steady, 5 s", sensors));
    expect(Math.abs(first.errors)).toBeLessThan(3);
    expect(falseModes).toEqual([]);
  });
});

test.each([
  ["rigid, uneven load", "one wheel"],
  ["rigid, steady", "one angle"],
  ["rigid, run-up", "one wheel"],
  ["rigid, run-up", "two angles, geared"],
])("a train with no mode in the band gives none: %s, %s", (duty, sensors) => {
  const { modes, warnings } = identifyShaftModes(shaftCase(3, duty, sensors).window);
  expect(modes).toEqual([]);
  expect(warnings).toEqual([expect.stringMatching(/can show those from/)]);
});

test("a coupling that softens by 10 % shows in the next window", () => {
  const change = { atS: 15, stiffnessesNmPerRad: [7200] };
  const { first, second } = twistWindow({
    rpm: 1620,
    orderTorquesNm: { 1: 20, 2: 60, 2.7: 20 },
    durationS: 30,
    change,
  });
  const half = ({ timesS, anglesDeg }, which) => {
    const [from, to] = [which, which + 1].map((n) => (n * timesS.length) / 2);
    return { kind: "angles", timesS: timesS.slice(from, to), anglesDeg: anglesDeg.slice(from, to) };
  };
  const [before, after] = [0, 1].map((which) =>
    identifyShaftModes({ first: half(first, which), second: half(second, which) }),
  );
  expectOnly(before, TRAIN_HZ);
  expectOnly(after, Math.sqrt(0.9) * TRAIN_HZ);
  expect(before.harmonics).toContainEqual({ frequencyHz: expect.closeTo(2.7 * 27, 1) });
});

test.each([
  ["at rest", 0],
  ["in reverse", -1300],
  ["that changes from one speed to another", (timeS) => 1300 + 400 * Math.min(1, Math.max(0, timeS - 7))],
  ["that starts half-way", (timeS) => Math.min(1400, Math.max(0, 900 * (timeS - 6)))],
  ["that stops half-way", (timeS) => Math.min(1400, Math.max(0, 900 * (7 - timeS)))],
])("a shaft %s gives its mode, from one encoder or two", (_, rpm) => {
  const window = twistWindow({ rpm });
  expectOnly(identifyShaftModes(window), TRAIN_HZ);
  expectOnly(identifyShaftModes({ first: window.first }), TRAIN_HZ);
});

test("a hole in the samples splits the record", () => {
  const { timesS, anglesDeg } = twistWindow({ rpm: 1300 }).first;
  const kept = (_, i) => timesS[i] < 7 || timesS[i] > 8;
  const first = { kind: "angles", timesS: timesS.filter(kept), anglesDeg: anglesDeg.filter(kept) };
  expectOnly(identifyShaftModes({ first }), TRAIN_HZ);
});

test("one order alone, with no noise, gives the mode that it crosses; a band leaves it out", () => {
  const window = twistWindow({ rpm: runUp(3000, 600, 8), durationS: 8, randomTorqueNm: 0, orderTorquesNm: { 1: 50 } });
  expectOnly(identifyShaftModes(window), TRAIN_HZ);
  expect(identifyShaftModes({ ...window, bandHz: [45, 100] }).modes).toEqual([]);
});

test.each([1234.5, 1500])("the rounding of a count or a timer is no mode at %d rpm", (rpm) => {
  const shaft = simulatedShaft({ rpm, durationS: 6, orders: { 0.5: 0.05, 2: 0.3 } });
  const { timesS, values } = sampled(shaft.angleDegAt, 1000, 5.9);
  const anglesDeg = values.map((deg) => (Math.floor((deg * 1024) / 360) * 360) / 1024);
  const edges = { kind: "edges", timesS: edgeTimes(shaft, toothAngles(60), 1e6), wheel: parseWheel(60) };
  for (const first of [{ kind: "angles", timesS, anglesDeg }, edges])
    expect(identifyShaftModes({ first }).modes).toEqual([]);
});

test.each([0, 1, 100, 300])("%d samples give no modes, and a warning", (length) => {
  const timesS = Float64Array.from({ length }, (_, i) => i / 1000);
  const first = { kind: "angles", timesS, anglesDeg: timesS.map((timeS) => 9000 * timeS) };
  expect(identifyShaftModes({ first })).toMatchObject({ modes: [], warnings: [expect.stringMatching(/12 turns/)] });
});

test("a wrong ratio is refused", () => {
  expect(() => identifyShaftModes({ ...twistWindow({ rpm: 900, durationS: 2 }), ratio: 2 })).toThrow(
    /correct the ratio/,
  );
});

// Every peak of this record is an order of the propeller shaft, which turns once in 12 and strikes ice in bursts.
test.for([{}, { column: 2, ratio: 1 }, { column: 3, ratio: 3 }])(
  "the thruster's orders are no modes: %o",
  ({ column, ratio }, context) => {
    const { columns } = readRecording(sharedData(context, "shafts/thruster.csv"));
    const record = (index) => ({ kind: "angles", timesS: columns[0], anglesDeg: columns[index] });
    const { modes, harmonics } = identifyShaftModes({ first: record(1), second: column && record(column), ratio });
    expect(modes).toEqual([]);
    expect(harmonics).toContainEqual({ frequencyHz: expect.closeTo((5 * 3227.4) / 60 / 12, 1) });
  },
);

test.for([
  ["crank-60-2.csv", "60-2"],
  ["crank-36-2-1.csv", "36-2-1"],
  ["crank-analogue.csv", "60-2"],
])("an engine's firing orders are no modes: %s", ([name, teeth], context) => {
  const { columns } = readRecording(sharedData(context, `shafts/${name}`));
  const first = { kind: "edges", timesS: risingEdgesS(columns[0], columns[1]), wheel: parseWheel(teeth) };
  expect(identifyShaftModes({ first })).toMatchObject({ modes: [], warnings: [expect.stringMatching(/can show/)] });
});
