import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyzeTorsion, analyzeTorsionWithSeries } from "../../../../agent/analysis/torsion/analyze.js";
import { parseWheel } from "../../../../agent/analysis/torsion/wheel.js";
import { edgeTimes, runUp, sampled, simulatedShaft, toothAngles, wrapped } from "../../../support/encoder-rig.js";
import { seededRandom } from "../../../support/random.js";
import { ENGINE_ORDERS, expectOrders } from "./expect-orders.js";

function record(angleDegAt, { rateHz = 1000, durationS = 2 } = {}) {
  const { timesS, values } = sampled(angleDegAt, rateHz, durationS);
  return { kind: "angles", timesS, anglesDeg: values };
}

const shaft = simulatedShaft({ rpm: runUp(900, 3000, 2), durationS: 2, orders: ENGINE_ORDERS, seed: 201 });

test.each([
  ["cumulative", (angleDeg) => angleDeg + 8e8],
  ["wrapping at 360", wrapped],
  ["wrapping at 180", (angleDeg) => wrapped(angleDeg) - 180],
  ["falling", (angleDeg) => -angleDeg],
  ["falling and wrapping", (angleDeg) => wrapped(-angleDeg)],
])("a %s angle gives speed and orders in a run-up", (_, encode) => {
  const torsion = analyzeTorsion({ first: record((timeS) => encode(shaft.angleDegAt(timeS))) });
  expectOrders(torsion, ENGINE_ORDERS);
  expect(torsion.meanRpm).toBeCloseTo(1949.5, 0);
  expect(torsion.finalRpm).toBeCloseTo(2988.4, -1);
  const squaresDeg2 = Object.values(ENGINE_ORDERS).reduce((sum, amplitudeDeg) => sum + amplitudeDeg ** 2, 0);
  expect(torsion.angleRmsDeg).toBeCloseTo(Math.sqrt(squaresDeg2 / 2), 2);
  expect(torsion.warnings).toEqual([]);
});

test("no order reaches half the sample rate at the top speed", () => {
  const slow = simulatedShaft({ rpm: runUp(900, 3000, 2), durationS: 2, orders: { 2: 0.3 } });
  const { orders } = analyzeTorsion({ first: record(slow.angleDegAt, { rateHz: 400 }) });
  expect(orders.at(-1).order).toBe(3.5);
  expect(orders[3].amplitudeDeg).toBeCloseTo(0.3, 3);
});

test.each([
  ["cumulative", (angleDeg) => angleDeg],
  ["wrapping", wrapped],
])("empty cells, a hole and a garbled value in a %s angle are no vibration", (_, encode) => {
  const first = record((timeS) => encode(shaft.angleDegAt(timeS)));
  first.anglesDeg.fill(NaN, 300, 302).fill(NaN, 900, 1100);
  first.anglesDeg[1600] = encode(first.anglesDeg[1600] + 170);
  const torsion = analyzeTorsion({ first });
  expectOrders(torsion, ENGINE_ORDERS);
  expect(torsion.anglePeakToPeakDeg).toBeLessThan(1.8);
  expect(torsion.warnings.join()).toMatch(/jumps in the angle/);
});

test("a flickering last digit at standstill is 0 rpm, also across the wrap", () => {
  const random = seededRandom(3);
  const first = record(() => wrapped(0.02 * Math.round(random.normal())));
  expect(analyzeTorsion({ first })).toMatchObject({ meanRpm: 0, finalRpm: 0, angleRmsDeg: 0, orders: [] });
});

test.each([
  ["a standstill before a start", (timeS) => Math.max(0, 900 * (timeS - 1))],
  ["a standstill after a stop", (timeS) => Math.max(0, 2400 - 800 * timeS)],
  ["a reversal", (timeS) => 1000 * (timeS - 2)],
])("%s is no vibration", (_, rpm) => {
  const { angleDegAt } = simulatedShaft({ rpm, durationS: 4, orders: ENGINE_ORDERS });
  const torsion = analyzeTorsion({ first: record(angleDegAt, { rateHz: 2000, durationS: 4 }) });
  expectOrders(torsion, ENGINE_ORDERS);
  expect(torsion.anglePeakToPeakDeg).toBeLessThan(1.8);
});

test("any angles give finite numbers", () => {
  const step = fc.oneof({ weight: 30, arbitrary: fc.constant(100) }, fc.constantFrom(0, -100, 130, 5000, NaN));
  const property = fc.property(fc.array(step, { maxLength: 200, size: "max" }), fc.boolean(), (stepsDeg, wraps) => {
    let sumDeg = 0;
    const anglesDeg = Float64Array.from(stepsDeg, (stepDeg) => {
      sumDeg += stepDeg || 0;
      return (wraps ? wrapped(sumDeg) : sumDeg) + 0 * stepDeg;
    });
    const first = { kind: "angles", timesS: anglesDeg.map((_, i) => i / 100), anglesDeg };
    return !JSON.stringify(analyzeTorsion({ first, second: first })).includes("null");
  });
  fc.assert(property, { seed: 12, numRuns: 500 });
});

describe("twist", () => {
  const twistDegAt = (timeS) => -3 + 0.5 * Math.sin(2 * Math.PI * 20 * timeS);
  const driven = (ratio) => (timeS) => (shaft.angleDegAt(timeS) - twistDegAt(timeS)) / ratio;

  test.each([1, 3, 1 / 4, 2.5, -2, 47 / 13])("is right at ratio %f wherever two wrapping angles start", (ratio) => {
    for (const startS of [0, 0.137, 0.41, 0.777]) {
      const from = (angleDegAt) =>
        record((timeS) => wrapped(angleDegAt(startS + timeS)), { rateHz: 2000, durationS: 1 });
      const window = { first: from(shaft.angleDegAt), second: from(driven(ratio)), ratio };
      const { torsion, series } = analyzeTorsionWithSeries(window);
      expect(torsion.twistMeanDeg).toBeCloseTo(-3, 4);
      expect(series.twistDeg[333]).toBeCloseTo(twistDegAt(startS + series.timeS[333]), 4);
      expect(torsion.warnings.join().includes("multiple of 27.7°")).toBe(ratio === 47 / 13);
    }
  });

  test("of cumulative angles is their plain difference", () => {
    const second = record((timeS) => shaft.angleDegAt(timeS) - 400);
    expect(analyzeTorsion({ first: record(shaft.angleDegAt), second }).twistMeanDeg).toBeCloseTo(400, 6);
  });

  test("is measured between two toothed wheels", () => {
    const edges = (angleDegAt) => ({
      kind: "edges",
      timesS: edgeTimes({ angleDegAt, durationS: 2 }, toothAngles(60, [58, 59])),
      wheel: parseWheel("60-2"),
    });
    const torsion = analyzeTorsion({ first: edges(shaft.angleDegAt), second: edges(driven(2)), ratio: 2 });
    expect(torsion.twistMeanDeg).toBeCloseTo(-3, 1);
  });

  test("with a wrong ratio is an error that gives the right one", () => {
    expect(() => analyzeTorsion({ first: record(shaft.angleDegAt), second: record(driven(3)) })).toThrow(
      /turns 3 times for each turn of the second, not 1/,
    );
  });
});
