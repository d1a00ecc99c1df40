import { expect, test } from "vitest";
import { ModeTracker } from "../../../agent/detection/tracker.js";
import { seededRandom } from "../../support/random.js";

/** The ids that each true mode was given. `modesAt(window)` lists them, with null for one that is quiet. */
function idsOver(windows, modesAt) {
  const random = seededRandom(1);
  const sensors = modesAt(0)[0].shape.map(() => ({ kind: "acceleration" }));
  const tracker = new ModeTracker({ sensors, reference: [], overlappingWindows: 2 });
  const ids = modesAt(0).map(() => new Set());
  for (let window = 0; window < windows; window++) {
    const measured = modesAt(window)
      .flatMap((mode, truth) =>
        mode ? [{ ...mode, truth, frequencyHz: mode.frequencyHz + 0.005 * random.normal() }] : [],
      )
      .sort((a, b) => a.frequencyHz - b.frequencyHz);
    for (const [row, { id }] of tracker.name(measured, []).entries()) ids[measured[row].truth].add(id);
  }
  return ids.map((set) => [...set]);
}

const [SWAY, TWIST] = [
  [1, 0.8, 0.1],
  [0.6, -0.7, 1],
];

test("a mode keeps its id through a drift of a third, whatever the sign of its shape", () => {
  const modesAt = (window) => [{ frequencyHz: 10 - 0.05 * window, shape: SWAY.map((value) => value * (-1) ** window) }];
  expect(idsOver(66, modesAt)).toEqual([["x1"]]);
});

test("crossing modes keep their ids, though their shapes come out mixed where they meet", () => {
  const modesAt = (window) => {
    const share = Math.abs(window - 20) <= 1 ? 0.4 : 0;
    const mixed = (own, other) => own.map((value, sensor) => value + share * other[sensor]);
    return [
      { frequencyHz: 9 + 0.05 * window, shape: mixed(SWAY, TWIST) },
      { frequencyHz: 10, shape: mixed(TWIST, SWAY) },
    ];
  };
  expect(idsOver(40, modesAt)).toEqual([["x1"], ["x2"]]);
});

test("with one sensor, their drifts carry them through the windows in which they merge", () => {
  const modesAt = (window) => [
    Math.abs(window - 20) <= 2 ? null : { frequencyHz: 9 + 0.05 * window, shape: [1] },
    { frequencyHz: 10, shape: [1] },
  ];
  expect(idsOver(40, modesAt)).toEqual([["x1"], ["x2"]]);
});

test("a mode that drifts while it is quiet is known again by its shape", () => {
  const modesAt = (window) => [
    window > 5 && window < 500 ? null : { frequencyHz: window <= 5 ? 10 : 9.2, shape: SWAY },
    { frequencyHz: 9.25, shape: TWIST },
  ];
  expect(idsOver(510, modesAt)).toEqual([["x2"], ["x1"]]);
});
