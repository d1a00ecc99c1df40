import { expect, test } from "vitest";
import { InputError } from "../../../../models/files/input-error.js";
import {
  COAST_DOWNS,
  coastingRotor,
  edgeTimes,
  misplaced,
  toothAngles,
  withFaults,
} from "../../../support/encoder-rig.js";
import { seededRandom } from "../../../support/random.js";
import { coastDown, learn } from "./calibrated-wheel.js";

// The gap follows the first two teeth, so that these stand in the order of the file's angles.
const WHEEL = misplaced(toothAngles(60, [2, 3]), { eccentricDeg: 0.1, seed: 3 });
const PULSES = { 0.5: 0.05, 2: 1, 4: 0.25, 6: 0.06 };
const engine = (options) =>
  coastingRotor({ fromRpm: 3000, toRpm: 300, dragRpmPerS: (rpm) => 150 + rpm / 8, pulses: PULSES, ...options });

function errorRmsDeg({ anglesDeg }) {
  const missesDeg = anglesDeg.map((angleDeg, tooth) => angleDeg - WHEEL[tooth]);
  const meanDeg = missesDeg.reduce((sum, deg) => sum + deg) / WHEEL.length;
  return Math.sqrt(missesDeg.reduce((sum, deg) => sum + (deg - meanDeg) ** 2, 0) / WHEEL.length);
}

test.each([
  ["exponential", () => coastDown()],
  ["linear, to a stop", () => coastDown({ rpm: COAST_DOWNS.linear(3000, 0, 4), durationS: 4 })],
  ["quadratic, to a stop", () => coastDown({ rpm: COAST_DOWNS.quadratic(2000, 0, 6), durationS: 6 })],
  ["with half orders", () => coastDown({ orders: { 0.5: 0.1, 1.5: 0.05, 2.5: 0.05 } })],
  ["with a resonance", () => coastDown({ rpm: COAST_DOWNS.linear(3000, 600, 8), durationS: 8, tones: { 47: 0.1 } })],
  ["with compression pulses", () => engine({})],
  ["with pulses and a resonance", () => engine({ tones: { 70: 0.05 } })],
])("a coast-down, %s, gives the teeth to 0.0005° in spite of lost and doubled edges", (_, shaft) => {
  const { calibration, report } = learn("60-2", withFaults(edgeTimes(shaft(), WHEEL), 1 / 1000, 4));
  expect(errorRmsDeg(calibration)).toBeLessThan(0.0005);
  expect(report.warnings.join()).not.toMatch(/use a coast-down|uncertain/);
});

test("the orders of the pulses are named, and none in a smooth coast-down", () => {
  expect(learn("60-2", edgeTimes(engine({}), WHEEL)).report.vibratingOrders).toEqual([2, 4, 6]);
  expect(learn("60-2", edgeTimes(coastDown(), WHEEL)).report.vibratingOrders).toEqual([]);
});

test("the driven part before the coast-down is left out", () => {
  const rpm = (timeS) => 2400 - 400 * Math.max(0, timeS - 3);
  const [driven, free] = [{ 2: 0.3 }, {}].map((orders) => coastDown({ rpm, durationS: 7, orders }));
  const shaft = { durationS: 7, angleDegAt: (timeS) => (timeS < 3 ? driven : free).angleDegAt(timeS) };
  expect(errorRmsDeg(learn("60-2", edgeTimes(shaft, WHEEL)).calibration)).toBeLessThan(0.0005);
});

test("a small range of speed adds no noise, and the stated uncertainty is about right", () => {
  const shaft = coastDown({ rpm: COAST_DOWNS.linear(1800, 1500, 4), durationS: 4 });
  const random = seededRandom(5);
  const jitterS = 1e-6;
  const timesS = edgeTimes(shaft, WHEEL).map((timeS) => timeS + jitterS * random.normal());
  const { calibration, report } = learn("60-2", timesS);
  const plainMeanDeg = (jitterS * 6 * 1650) / Math.sqrt(report.turns);
  expect(errorRmsDeg(calibration)).toBeLessThan(1.5 * plainMeanDeg);
  expect(report.uncertaintyDeg / errorRmsDeg(calibration)).toBeGreaterThan(0.5);
  expect(report.uncertaintyDeg / errorRmsDeg(calibration)).toBeLessThan(2);
});

test.each([
  ["a steady speed", 1777, /speed hardly changes/],
  ["a run-up", (timeS) => 900 + 500 * timeS, /speed rises/],
])("%s is learned from, with a warning", (_, rpm, warning) => {
  const { calibration, report } = learn("60-2", edgeTimes(coastDown({ rpm }), WHEEL));
  expect(errorRmsDeg(calibration)).toBeLessThan(0.0005);
  expect(report.warnings).toEqual([expect.stringMatching(warning)]);
});

test("an edge that the pickup moves into the gap gets no angle", () => {
  const { anglesDeg } = learn("60-2", edgeTimes(coastDown(), WHEEL.with(2, 18.4))).calibration;
  expect(anglesDeg.filter((angleDeg) => angleDeg === null)).toHaveLength(1);
});

const edgesOf = (anglesDeg, options = {}) => edgeTimes(coastDown(options), anglesDeg);
const plain = (teeth) => misplaced(toothAngles(teeth), { whiteDeg: 0.05 });
const jittered = (timesS, random = seededRandom(6)) => timesS.map((timeS) => timeS + 4e-6 * random.normal());

test.each([
  ["no edges", "60-2", () => new Float64Array(), /needs 16 turns.*has 0/],
  ["ten turns", "60-2", () => edgesOf(WHEEL).subarray(0, 600), /needs 16 turns.*has (9|10)/],
  ["another gapped wheel", "36-1", () => edgesOf(WHEEL), /as on a 60-2 wheel/],
  ["a plain wheel with more teeth", "60", () => edgesOf(plain(64)), /repeats every 64 edges/],
  ["a plain wheel with fewer", "90", () => edgesOf(plain(36)), /repeats every 36 edges/],
  ["a plain wheel with twice as many", "40", () => edgesOf(plain(80)), /repeats every 80 edges/],
  ["nothing but jitter", "60", () => jittered(edgesOf(toothAngles(60))), /does not repeat from turn to turn/],
  ["one tooth", "1", () => edgesOf([0]), /no spacing to learn/],
])("a record with %s is refused", (_, teeth, timesS, reason) => {
  const learning = () => learn(teeth, timesS());
  expect(learning).toThrow(InputError);
  expect(learning).toThrow(reason);
});
