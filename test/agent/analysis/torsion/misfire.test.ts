import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { judgeFiring } from "../../../../agent/analysis/torsion/misfire.js";
import { motionOf } from "../../../../agent/analysis/torsion/motion.js";
import { parseWheel } from "../../../../agent/analysis/torsion/wheel.js";
import { runUp, sampled, wrapped } from "../../../support/encoder-rig.js";
import { FIRING_ORDERS, simulatedEngine } from "../../../support/engine-rig.js";
import { sharedData } from "../../../support/shared-data.js";

const motionOfEdges = (timesS, teeth = "60-2") =>
  motionOf({ first: { kind: "edges", timesS, wheel: parseWheel(teeth) } });
const camOf = (rig) => ({ timesS: rig.camTimesS, everyTurns: 2 });

function judge(options, pulsesOf = camOf) {
  const rig = simulatedEngine(options);
  return judgeFiring(motionOfEdges(rig.edgeTimesS, options.missing === 0 ? "60" : "60-2"), rig.engine, pulsesOf(rig));
}

function expectTold(options, cylinder) {
  expect(judge(options)).toMatchObject({ misfire: false, cylinders: [] });
  expect(judge({ ...options, cut: [cylinder] })).toMatchObject({ misfire: true, cylinders: [cylinder] });
}

const engineOf = (count) => ({
  firingOrder: FIRING_ORDERS[count],
  inertiaKgM2: 0.1 + 0.03 * count,
  tdcDeg: 77 * count,
});

describe.each([3, 4, 6, 8])("%i cylinders", (count) => {
  const points = [
    [600, 0.2],
    [1000, 1],
    [1500, 0.2],
    [2200, 0.5],
    [3000, 0.2],
    [3800, 1],
    [6000, 0.4],
    [6000, 1],
  ].map(([rpm, load], i) => ({ rpm, load, cylinder: 1 + (i % count), seed: 10 * count + i }));

  test.each(points)("at $rpm rpm and load $load: quiet, then cylinder $cylinder is named", ({ cylinder, ...point }) => {
    expectTold({ ...engineOf(count), ...point }, cylinder);
  });

  test.each([800, 4000])("half-sine pushes with no scatter at %i rpm", (rpm) => {
    expectTold({ ...engineOf(count), rpm, halfSine: true, scatter: 0, toothErrorDeg: 0, inertiaKgM2: 0.8 }, 2);
  });
});

test.each([
  ["a run-up", { rpm: runUp(900, 3500, 2) }],
  ["a sudden load", { load: (timeS) => (timeS < 1.2 ? 0.2 : 1), rpm: 1100 }],
  ["a sudden rise in speed", { rpm: (timeS) => 1500 + 1000 * Math.min(1, Math.max(0, 3 * (timeS - 1))) }],
  ["a diesel at idle", { rpm: 750, load: 0.2, throttled: false, compression: 17, pistonKg: 0.9, scatter: 0.01 }],
  ["a driveline resonance at order 2", { rpm: 1500, driveline: { hz: 50, inertiaKgM2: 0.2, damping: 0.05 } }],
  ["a 1 MHz timer", { rpm: 4000, tickHz: 1e6 }],
  ["a twin", { firingOrder: FIRING_ORDERS[2] }],
  ["a slow two-stroke", { strokes: 2, rpm: 900, inertiaKgM2: 0.3 }],
])("%s", (_, options) => expectTold(options, 2));

test("no false alarm where the pistons' inertia cancels order 2", () => {
  for (let rpm = 2600; rpm <= 4400; rpm += 200) {
    expect(judge({ rpm, load: 1, pistonKg: 0.7, toothErrorDeg: 0, seed: rpm }).misfire).toBe(false);
  }
});

test.each([1, -1])("sampled angles that run in direction %i", (direction) => {
  const verdicts = [[], [4]].map((cut) => {
    const rig = simulatedEngine({ cut });
    const { timesS, values } = sampled((timeS) => wrapped(direction * rig.angleDegAt(timeS)), 1000, 2);
    return judgeFiring(motionOf({ first: { kind: "angles", timesS, anglesDeg: values } }), rig.engine, camOf(rig));
  });
  expect(verdicts.map(({ cylinders }) => cylinders)).toEqual([[], [4]]);
});

describe("naming", () => {
  const indexOf = (rig) => ({ timesS: rig.indexTimesS, everyTurns: 1 });

  test("an index or the gap leaves the two cylinders that are a turn apart", () => {
    expect(judge({ cut: [3] }, indexOf).cylinders).toEqual([2, 3]);
    expect(judge({ cut: [4] }, () => undefined).cylinders).toEqual([1, 4]);
  });

  test("an index is enough for three cylinders", () => {
    for (const cylinder of [1, 2, 3]) {
      expect(judge({ ...engineOf(3), cut: [cylinder] }, indexOf).cylinders).toEqual([cylinder]);
    }
  });

  test("a plain wheel alone names none", () => {
    expect(judge({ cut: [3], missing: 0 }, () => undefined)).toMatchObject({ misfire: true, cylinders: [] });
  });

  test("lost and spurious pulses are outvoted", () => {
    const faulty = ({ camTimesS }) => {
      const timesS = Float64Array.from([...camTimesS.filter((_, i) => i % 3 > 0), 0.01, 0.02, 0.5, 0.77, 1.3]).sort();
      return { timesS, everyTurns: 2 };
    };
    expect(judge({ cut: [3] }, faulty).cylinders).toEqual([3]);
  });

  test("a dead cam line, or an index taken for a cam, names none", () => {
    expect(judge({ cut: [3] }, () => ({ timesS: new Float64Array(), everyTurns: 2 })).cylinders).toEqual([]);
    for (let seed = 1; seed <= 4; seed++) {
      const mistaken = (rig) => ({ timesS: rig.indexTimesS, everyTurns: 2 });
      expect(judge({ cut: [3], seed, rpm: 2010 }, mistaken).cylinders).toEqual([]);
    }
  });

  test("of two neighbours one is named, and at low speed both of an opposite pair", () => {
    expect([[1], [3]]).toContainEqual(judge({ cut: [1, 3] }).cylinders);
    expect(judge({ cut: [2, 3], rpm: 1200 }).cylinders).toEqual([2, 3]);
  });
});

test("a calibrated wheel shows an opposite pair at a speed where a raw one cannot", () => {
  const rig = simulatedEngine({ cut: [2, 3], rpm: 4000, toothErrorDeg: 0.005 });
  const raw = motionOfEdges(rig.edgeTimesS);
  const calibrated = { ...raw, rotation: { ...raw.rotation, calibrated: true } };
  expect([raw, calibrated].map((motion) => judgeFiring(motion, rig.engine, camOf(rig)).cylinders)).toEqual([
    [],
    [2, 3],
  ]);
});

test("a cylinder that fails in most cycles is found", () => {
  expect(judge({ cut: [3], cutShare: 0.7 }).cylinders).toEqual([3]);
});

test.each([
  ["too few turns", { rpm: 1200, durationS: 0.5, cut: [1] }],
  ["cranking", { rpm: 300, load: 0, durationS: 4 }],
  ["overrun", { rpm: runUp(4000, 2500, 2), load: 0 }],
  ["a single cylinder", { firingOrder: FIRING_ORDERS[1] }],
  ["a fast two-stroke", { strokes: 2, rpm: 5000 }],
])("%s cannot be judged", (_, options) => expect(judge(options)).toBeUndefined());

describe("real engines", () => {
  const FOUR = { firingOrder: FIRING_ORDERS[4], strokes: 4, tdcDeg: 0 };

  function risingEdges(path) {
    const rows = readFileSync(path, "utf8").trim().split("\n").slice(1);
    const levels = rows.map((row) => row.split(",").map(Number));
    return Float64Array.from(
      levels.filter(([, level], i) => i > 0 && level > levels[i - 1][1]),
      ([timeS]) => timeS,
    );
  }

  test("a start is not judged while cranking, and is no misfire after", (context) => {
    const edgesS = risingEdges(sharedData(context, "shafts/crank-60-2.csv"));
    const within = (fromS) => edgesS.filter((timeS) => timeS >= fromS && timeS < fromS + 2);
    const verdicts = [2, 3, 5].map((fromS) => judgeFiring(motionOfEdges(within(fromS)), FOUR)?.misfire);
    expect(verdicts).toEqual([undefined, undefined, false]);
  });

  test("an idle whose speed lacks one push in four is a misfire", (context) => {
    const edgesS = risingEdges(sharedData(context, "shafts/crank-36-2-1.csv"));
    expect(judgeFiring(motionOfEdges(edgesS, "36-2-1"), FOUR).misfire).toBe(true);
  });
});
