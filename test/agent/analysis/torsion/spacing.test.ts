import { describe, expect, test } from "vitest";
import { analyzeTorsion } from "../../../../agent/analysis/torsion/analyze.js";
import { rotationOfEdges } from "../../../../agent/analysis/torsion/edges.js";
import { checkCalibration } from "../../../../agent/analysis/torsion/spacing.js";
import { parseWheel } from "../../../../agent/analysis/torsion/wheel.js";
import { edgeTimes, misplaced, runUp, simulatedShaft, toothAngles, withFaults } from "../../../support/encoder-rig.js";
import { seededRandom } from "../../../support/random.js";
import { calibrationOf, coastDown, learn } from "./calibrated-wheel.js";
import { ENGINE_ORDERS, expectOrders } from "./expect-orders.js";

const SIXTY_TWO = toothAngles(60, [58, 59]);
const ZEBRA_TAPE = Array.from({ length: 47 }, (_, stripe) => 7.6 * stripe);
const NEARLY_EVEN = toothAngles(40).with(7, 63.2);
const engine = (options = {}) => simulatedShaft({ rpm: 1800, durationS: 1, orders: ENGINE_ORDERS, ...options });
const recordOf = (teeth, timesS, more = {}) => ({ kind: "edges", timesS, wheel: parseWheel(teeth), ...more });

function expectCalibrated(record, orders = ENGINE_ORDERS) {
  expect(rotationOfEdges(record).calibrated).toBe(true);
  expectOrders(analyzeTorsion({ first: record }), orders);
}

describe.each([
  ["60-2", "60-2", SIXTY_TWO, 0.15],
  ["60-2 with an edge in its gap", "60-2", SIXTY_TWO.with(0, -5.6), 0.15],
  ["36-2-1", "36-2-1", toothAngles(36, [3, 4, 21]), 0.15],
  ["with two gaps alike", "36-1-1", toothAngles(36, [3, 21]), 0.15],
  ["listed", ZEBRA_TAPE, ZEBRA_TAPE, 0.15],
  ["listed and nearly even", NEARLY_EVEN, NEARLY_EVEN, 0.15],
  ["plain", "24", toothAngles(24), 0.15],
  ["plain and fine", "360", toothAngles(360), 0.025],
])("a wheel, %s,", (_, teeth, nominalDeg, whiteDeg) => {
  const anglesDeg = misplaced(nominalDeg, { whiteDeg, eccentricDeg: 0.1 });
  const calibration = calibrationOf(teeth, anglesDeg);

  test("is compensated wherever in the turn a record starts", () => {
    const timesS = edgeTimes(engine(), anglesDeg);
    for (const share of [0, 0.2, 0.45, 0.7, 0.95]) {
      expectCalibrated(recordOf(teeth, timesS.subarray(Math.round(share * anglesDeg.length)), { calibration }));
    }
  });

  test("is counted without a calibration", () => {
    const { runs, warnings, calibrated } = rotationOfEdges(recordOf(teeth, edgeTimes(engine(), anglesDeg)));
    expect([runs.length, warnings, calibrated]).toEqual([1, [], undefined]);
  });

  test("is not compensated once it has been changed", () => {
    const timesS = edgeTimes(engine(), misplaced(nominalDeg, { whiteDeg, eccentricDeg: 0.1, seed: 9 }));
    const rotation = rotationOfEdges(recordOf(teeth, timesS, { calibration }));
    expect(rotation.calibrated).toBe(false);
    expect(rotation.warnings).toEqual([expect.stringMatching(/^calibration not applied/)]);
    expect(rotation.runs).toEqual(rotationOfEdges(recordOf(teeth, timesS)).runs);
  });
});

describe("a calibrated 60-2 wheel", () => {
  const anglesDeg = misplaced(SIXTY_TWO, { seed: 2 });
  const calibration = calibrationOf("60-2", anglesDeg);
  const rising = (shape) => (timeS) => 900 + 2100 * shape(timeS / 5);

  test.each([
    ["linear", runUp(900, 3000, 5)],
    ["cosine", rising((u) => (1 - Math.cos(Math.PI * u)) / 2)],
    ["settling", rising((u) => 1 - Math.exp(-4 * u))],
    ["steep in the middle", rising((u) => (1 + Math.tanh(8 * u - 4)) / 2)],
  ])("gives the orders in a run-up, %s, whole and in 2 s windows, with faults", (_, rpm) => {
    const timesS = withFaults(edgeTimes(engine({ rpm, durationS: 5 }), anglesDeg), 1 / 2000, 8);
    const windows = [0, 1, 2, 3].map((fromS) => timesS.filter((timeS) => timeS >= fromS && timeS < fromS + 2));
    for (const part of [timesS, ...windows]) expectCalibrated(recordOf("60-2", part, { calibration }));
  });

  test("gives all 16 orders at 0.3° at once, which swing the speed by a quarter", () => {
    const orders = Object.fromEntries(Array.from({ length: 16 }, (_, i) => [(i + 1) / 2, 0.3]));
    for (let seed = 500; seed < 520; seed++) {
      expectCalibrated(recordOf("60-2", edgeTimes(engine({ orders, seed }), anglesDeg), { calibration }), orders);
    }
  });

  test("is reported when a perfect one has taken its place", () => {
    const { warnings } = rotationOfEdges(recordOf("60-2", edgeTimes(engine(), SIXTY_TWO), { calibration }));
    expect(warnings.join()).toMatch(/not spaced as it says/);
  });

  test("has no warning at standstill", () => {
    expect(rotationOfEdges(recordOf("60-2", new Float64Array(), { calibration })).warnings).toEqual([]);
  });
});

test("each part of a plain wheel's broken record is matched by itself", () => {
  const anglesDeg = misplaced(toothAngles(60));
  const timesS = edgeTimes(engine({ durationS: 2 }), anglesDeg).filter((timeS) => timeS < 0.8 || timeS > 1.11);
  expectCalibrated(recordOf("60", timesS, { calibration: calibrationOf("60", anglesDeg) }));
});

describe("a plain wheel that is only off centre, so that order 1 hides its pattern,", () => {
  const anglesDeg = misplaced(toothAngles(60), { whiteDeg: 0, eccentricDeg: 0.2 });
  const pulsesOf = (shaft) => edgeTimes(shaft, [anglesDeg[17]]);
  const { calibration } = learn("60", edgeTimes(coastDown(), anglesDeg), pulsesOf(coastDown()));
  const shaft = engine({ seed: 12 });
  const timesS = edgeTimes(shaft, anglesDeg);
  const random = seededRandom(13);

  test.each([
    ["on an edge", pulsesOf(shaft)],
    ["that jitters about an edge", pulsesOf(shaft).map((timeS) => timeS + 5e-5 * random.normal())],
    ["from a cam", pulsesOf(shaft).filter((_, turn) => turn % 2 === 1)],
    ["that is often missing", pulsesOf(shaft).filter(() => random.uniform() < 0.6)],
    ["with strays", Float64Array.from([...pulsesOf(shaft), 0.111, 0.52, 0.777]).sort()],
    ["that comes once", pulsesOf(shaft).subarray(4, 5)],
  ])("is placed by an index %s", (_, indexS) => {
    expectCalibrated(recordOf("60", timesS, { calibration, indexS }));
  });

  test.each([undefined, new Float64Array()])("is left as it is without one", (indexS) => {
    const { calibrated, warnings } = rotationOfEdges(recordOf("60", timesS, { calibration, indexS }));
    expect([calibrated, warnings]).toEqual([false, [expect.stringMatching(/not found in the edges; add an index/)]]);
  });

  test.each(["59", "64", "120"])("shows by its index that it has not %s teeth", (teeth) => {
    expect(() => rotationOfEdges(recordOf(teeth, timesS, { indexS: pulsesOf(shaft) }))).toThrow(/every 60 edges/);
  });
});

test("a calibration for another wheel is an error that names both", () => {
  const calibration = calibrationOf("36-2-1", toothAngles(36, [3, 4, 21]));
  expect(() => checkCalibration(calibration, parseWheel("36-1-2"))).not.toThrow();
  expect(() => checkCalibration(calibration, parseWheel("33"))).toThrow(/for wheel 36-2-1, not for wheel 33/);
  const cut = { ...calibration, anglesDeg: calibration.anglesDeg.slice(1) };
  expect(() => checkCalibration(cut, parseWheel("36-2-1"))).toThrow(/32 angles.*33 teeth/);
});
