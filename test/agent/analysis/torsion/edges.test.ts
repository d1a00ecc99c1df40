import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyzeTorsionWithSeries } from "../../../../agent/analysis/torsion/analyze.js";
import { rotationOfEdges } from "../../../../agent/analysis/torsion/edges.js";
import { parseWheel } from "../../../../agent/analysis/torsion/wheel.js";
import { InputError } from "../../../../models/files/input-error.js";
import { edgeTimes, runUp, simulatedShaft, toothAngles, withFaults } from "../../../support/encoder-rig.js";
import { seededRandom } from "../../../support/random.js";
import { analyzeEdges, ENGINE_ORDERS, expectOrders } from "./expect-orders.js";

const SIXTY_TWO = toothAngles(60, [58, 59]);
const UNEVEN = [
  0, 10, 20, 35, 45, 60, 70, 95, 110, 120, 135, 150, 160, 175, 190, 215, 225, 240, 260, 285, 300, 325, 340,
];
const moved = (anglesDeg, fromDeg, toDeg) => anglesDeg.map((angleDeg) => (angleDeg === fromDeg ? toDeg : angleDeg));
const WHEELS = [
  { name: "plain", teeth: 24, anglesDeg: toothAngles(24) },
  { name: "60-2", teeth: "60-2", anglesDeg: SIXTY_TWO },
  { name: "60-2 with an edge in its gap", teeth: "60-2", anglesDeg: moved(toothAngles(60, [1, 2]), 18, 12.4) },
  { name: "36-1", teeth: "36-1", anglesDeg: toothAngles(36, [7]) },
  { name: "36-2-1 with opposite gaps", teeth: "36-2-1", anglesDeg: moved(toothAngles(36, [3, 4, 21]), 50, 48.5) },
  { name: "36-2-1 with close gaps", teeth: "36-2-1", anglesDeg: toothAngles(36, [3, 10, 11]) },
  { name: "36-2-2-2", teeth: "36-2-2-2", anglesDeg: toothAngles(36, [13, 14, 31, 32, 34, 35]) },
  { name: "listed", teeth: UNEVEN, anglesDeg: UNEVEN },
];
const engine = (options) => simulatedShaft({ rpm: 1800, durationS: 2, orders: ENGINE_ORDERS, ...options });
const peakToPeak = (values) => Math.max(...values) - Math.min(...values);

describe.each(WHEELS)("a wheel, $name,", ({ teeth, anglesDeg }) => {
  test("gives speed and orders in 2 s at 600 rpm", () => {
    const torsion = analyzeEdges(edgeTimes(engine({ rpm: 600, seed: 101 }), anglesDeg), teeth);
    expect(torsion.meanRpm).toBeCloseTo(600, 0);
    expectOrders(torsion, ENGINE_ORDERS);
    expect(torsion.warnings).toEqual([expect.stringMatching(/whole orders include the wheel's own/)]);
  });

  test("gives them in a run-up with lost and doubled edges", () => {
    const shaft = engine({ rpm: runUp(900, 3000, 5), durationS: 5, seed: 102 });
    const clean = edgeTimes(shaft, anglesDeg);
    const torsion = analyzeEdges(withFaults(clean, 1 / 500, 103), teeth);
    expectOrders(torsion, ENGINE_ORDERS);
    expect(torsion.anglePeakToPeakDeg).toBeCloseTo(peakToPeak(clean.map(shaft.vibrationDegAt)), 1);
    expect(torsion.meanRpm / 1950).toBeCloseTo(1, 2);
    expect(torsion.finalRpm / 2996).toBeCloseTo(1, 2);
    expect(torsion.warnings.join()).toMatch(/lost or doubled/);
  });

  test("shows no vibration from a fault at any tooth", () => {
    const clean = [...edgeTimes(engine({ durationS: 0.35, orders: {} }), anglesDeg)];
    for (let edge = 5 * anglesDeg.length; edge < 6 * anglesDeg.length; edge++) {
      const lost = [1, 2, 9].map((count) => clean.toSpliced(edge, count));
      const addedAt = (share) => clean.toSpliced(edge + 1, 0, clean[edge] + share * (clean[edge + 1] - clean[edge]));
      for (const timesS of [...lost, ...[0, 0.1, 0.33, 0.5, 0.8, 0.98].map(addedAt)]) {
        const torsion = analyzeEdges(timesS, teeth);
        expect(torsion.anglePeakToPeakDeg, `edge ${edge}`).toBeLessThan(0.002);
        expect(torsion.meanRpm).toBeCloseTo(1800, 2);
      }
    }
  });
});

test("the series follows the true torsional angle and speed through a run-up", () => {
  const shaft = engine({ rpm: runUp(900, 3000, 4), durationS: 4, orders: { 2: 0.3 }, tones: { 47: 0.1 } });
  const first = { kind: "edges", timesS: edgeTimes(shaft, SIXTY_TWO), wheel: parseWheel("60-2") };
  const { series } = analyzeTorsionWithSeries({ first });
  // Near the ends of a record, part of a tone that is no order cannot be told from the mean rotation.
  for (let i = 10 * 58; i < series.timeS.length - 10 * 58; i += 7) {
    const timeS = series.timeS[i];
    expect(series.angleDeg[i]).toBeCloseTo(shaft.vibrationDegAt(timeS), 2);
    const trueRpm = (shaft.angleDegAt(timeS + 1e-6) - shaft.angleDegAt(timeS - 1e-6)) / 12e-6;
    expect(series.rpm[i] / trueRpm).toBeCloseTo(1, 2);
  }
});

test("a resonance between the orders does not leak into them through the gaps", () => {
  const timesS = edgeTimes(engine({ durationS: 4, tones: { 37: 1 } }), toothAngles(36, [3, 4, 21]));
  expectOrders(analyzeEdges(timesS, "36-2-1"), ENGINE_ORDERS);
});

test("cranking with a speed that swings by 40 % is followed", () => {
  const orders = { 2: 6, 4: 2, 6: 0.5 };
  for (const seed of [1, 2, 3, 4]) {
    expectOrders(analyzeEdges(edgeTimes(engine({ rpm: 200, durationS: 4, orders, seed }), SIXTY_TWO), "60-2"), orders);
  }
});

test("misplaced teeth show only in whole orders", () => {
  const random = seededRandom(7);
  const misplaced = SIXTY_TWO.map((angleDeg) => angleDeg + random.between(-0.15, 0.15));
  const timesS = edgeTimes(engine({}), misplaced);
  const { orders } = analyzeEdges(timesS, "60-2");
  for (const { order, amplitudeDeg } of orders.filter(({ order }) => order % 1)) {
    expect(Math.abs(amplitudeDeg - (ENGINE_ORDERS[order] ?? 0))).toBeLessThan(0.002);
  }
  expectOrders(analyzeEdges(timesS, misplaced), ENGINE_ORDERS);
});

test.each([
  [1, [], undefined],
  [2, [], 0.5],
  [4, [3], 1],
  [8, [], 3.5],
  [12, [0], 5],
])("%i slots less %j resolve orders up to %s", (slots, missing, highest) => {
  const timesS = edgeTimes(engine({ orders: { 0.5: 0.2 } }), toothAngles(slots, missing));
  const { orders, meanRpm } = analyzeEdges(timesS, missing.length ? `${slots}-1` : slots);
  expect(meanRpm).toBeCloseTo(1800, 0);
  expect(orders.at(-1)?.order).toBe(highest);
  if (highest) expect(orders[0].amplitudeDeg).toBeCloseTo(0.2, 3);
});

test("a tooth keeps its number wherever the record starts", () => {
  const timesS = edgeTimes(engine({ durationS: 0.3 }), toothAngles(36, [3, 4, 21]));
  const toothAt = (start) => {
    const [run] = rotationOfEdges({ timesS: timesS.subarray(start), wheel: parseWheel("36-2-1") }).runs;
    return run.teeth[run.timesS.indexOf(timesS[100])];
  };
  expect(new Set(Array.from({ length: 33 }, (_, start) => toothAt(start))).size).toBe(1);
});

describe.each([
  ["60-2", SIXTY_TWO],
  ["36", toothAngles(36)],
])("on wheel %s", (teeth, anglesDeg) => {
  const chatter = (fromS, count, seed) => {
    const random = seededRandom(seed);
    return Array.from({ length: count }, () => fromS + random.uniform()).sort((a, b) => a - b);
  };

  test("a bounce after every edge changes nothing", () => {
    const timesS = [...edgeTimes(engine({}), anglesDeg)].flatMap((timeS) => [timeS, timeS + 4e-6, timeS + 11e-6]);
    expectOrders(analyzeEdges(timesS, teeth), ENGINE_ORDERS);
  });

  test("chatter at standstill is 0 rpm", () => {
    for (const count of [0, 1, 2, 30, 3000]) {
      expect(analyzeEdges(chatter(0, count, count), teeth)).toMatchObject({ meanRpm: 0, finalRpm: 0, orders: [] });
    }
  });

  test("a start and a stop, with chatter before and after, add no vibration", () => {
    const shaft = engine({ rpm: (timeS) => 900 * (1 - Math.cos((Math.PI * timeS) / 4)), durationS: 8 });
    const clean = edgeTimes(shaft, anglesDeg);
    const torsion = analyzeEdges([...chatter(-1.5, 200, 1), ...clean, ...chatter(8.5, 200, 2)], teeth);
    expectOrders(torsion, ENGINE_ORDERS);
    expect(torsion.anglePeakToPeakDeg).toBeLessThan(1.5 * peakToPeak(clean.map(shaft.vibrationDegAt)));
  });

  test("a hole in the data splits the record without harm", () => {
    const timesS = edgeTimes(engine({ durationS: 3 }), anglesDeg).filter((timeS) => timeS < 1.2 || timeS > 1.71);
    const torsion = analyzeEdges(timesS, teeth);
    expectOrders(torsion, ENGINE_ORDERS);
    expect(torsion.meanRpm).toBeCloseTo(1800, 0);
    expect(torsion.warnings.join()).toMatch(/breaks in the count of teeth.*: 1/);
  });

  test("a few edges give the speed and no orders", () => {
    const timesS = edgeTimes(engine({ durationS: 0.3, orders: { 2: 0.1 } }), anglesDeg);
    for (let count = 12; count < 5 * anglesDeg.length; count += 5) {
      const { meanRpm, finalRpm, orders } = analyzeEdges(timesS.subarray(0, count), teeth);
      expect(Math.abs(meanRpm / 1800 - 1)).toBeLessThan(0.01);
      expect(Math.abs(finalRpm / 1800 - 1)).toBeLessThan(0.01);
      expect(orders).toEqual([]);
    }
  });
});

test.each([
  ["36-1", SIXTY_TWO, /every 58 edges, as on a 60-2 wheel/],
  ["60", SIXTY_TWO, /as on a 60-2 wheel/],
  ["58", SIXTY_TWO, /as on a 60-2 wheel/],
  ["59-1", SIXTY_TWO, /as on a 60-2 wheel/],
  ["60-2", toothAngles(59, [4]), /as on a 59-1 wheel/],
  ["36-3", toothAngles(36, [3, 4, 21]), /as on a 36-2-1 wheel/],
  ["36-2-1", toothAngles(36, [7]), /as on a 36-1 wheel/],
  ["0,90,180,200", SIXTY_TWO, /as on a 60-2 wheel/],
  ["60-2", toothAngles(60), /evenly spaced, with no gap/],
  ["12", [0, 20, 130, 180, 340], /spacing repeats every 5 edges/],
])("teeth %s on another wheel is an error that says what was seen", (teeth, anglesDeg, seen) => {
  const analyze = () => analyzeEdges(withFaults(edgeTimes(engine({}), anglesDeg), 1 / 2000, 5), teeth);
  expect(analyze).toThrow(InputError);
  expect(analyze).toThrow(seen);
});

test("time running backwards is an error that says where", () => {
  expect(() => analyzeEdges([0.1, 0.2, 0.15], "60-2")).toThrow(/backwards, from 0.2 s to 0.15 s/);
});

test("any rising times give finite numbers or name the misfit", () => {
  const interval = fc.oneof({ weight: 12, arbitrary: fc.constant(1) }, fc.constantFrom(0, 0.01, 0.5, 1.2, 2, 3, 900));
  const wheel = fc.constantFrom("1", "3", "4-1", "12-2-1", "0,100,130");
  const property = fc.property(fc.array(interval, { maxLength: 300, size: "max" }), wheel, (intervalsMs, teeth) => {
    let timeS = 0;
    const timesS = intervalsMs.map((intervalMs) => (timeS += intervalMs / 1000));
    try {
      return !JSON.stringify(analyzeEdges(timesS, teeth)).includes("null");
    } catch (error) {
      return error instanceof InputError;
    }
  });
  fc.assert(property, { seed: 11, numRuns: 1000 });
});
