import { expect, test } from "vitest";
import { Alerts } from "../../../agent/detection/alerts.js";
import { TorsionJudge } from "../../../agent/detection/torsion-judge.js";

/** "second:state" of each alert, for one window a second. */
function alertsOn(limits, windows) {
  const judge = new TorsionJudge({ persistWindows: 3, barredS: 10, ...limits });
  const alerts = new Alerts();
  return windows.flatMap((window, elapsedS) =>
    judge
      .judge({ state: "running", meanRpm: 1800, orders: [], ...window }, elapsedS)
      .flatMap(({ topic, verdict }) => alerts.apply(topic, verdict, { elapsedS }))
      .map(({ state }) => `${elapsedS}:${state}`),
  );
}

const swings = (...amplitudesDeg) =>
  amplitudesDeg.map((amplitudeDeg) => ({
    orders: [
      { order: 1, amplitudeDeg: 0.2 },
      { order: 2, amplitudeDeg },
    ],
  }));
const speeds = (...stays) => stays.flatMap(([meanRpm, seconds]) => Array(seconds).fill({ meanRpm }));

test.each([
  [
    "is raised once and cleared well inside its limit",
    0.5,
    swings(0.6, 0.6, 0.6, 0.6, 0.3, 0.3, 0.3),
    ["2:raised", "6:cleared"],
  ],
  ["is not raised by a passage through a resonance", 0.5, swings(0.1, 0.9, 0.9, 0.1, 0.9, 0.1), []],
  ["does not flap on its limit", 0.5, swings(0.6, 0.6, 0.6, 0.45, 0.45, 0.45, 0.6, 0.6, 0.6), ["2:raised"]],
  ["may have a limit for one order alone", { 1: 0.1 }, swings(0, 0, 0), ["2:raised"]],
  ["then ignores the others", { 1: 0.3 }, swings(9, 9, 9), []],
  ["is not judged in a start", 0.5, swings(9, 9, 9).map((window) => ({ ...window, state: "starting" })), []],
])("order-amplitude %s", (_name, orderDeg, windows, expected) => {
  expect(alertsOn({ orderDeg }, windows)).toEqual(expected);
});

test("a twist alert outlasts a standstill, and clears under load", () => {
  const twists = (twistPeakDeg, state) => Array(3).fill({ twistPeakDeg, state });
  const windows = [...twists(5, "running"), ...twists(0, "standstill"), ...twists(3, "running")];
  expect(alertsOn({ twistDeg: 4 }, windows)).toEqual(["2:raised", "8:cleared"]);
});

test.each([
  ["lets the shaft run through, however often", speeds([900, 5], [1200, 8], [1500, 5], [1200, 8], [900, 5]), []],
  ["is raised by a stay and cleared by a stop", speeds([1200, 20], [0, 9]), ["12:raised", "24:cleared"]],
  [
    "counts a speed that hunts about the edge",
    speeds(
      ...Array(6)
        .fill([
          [1290, 4],
          [1310, 1],
        ])
        .flat(),
    ),
    ["15:raised"],
  ],
])("barred-speed %s", (_name, windows, expected) => {
  expect(alertsOn({ barredRpm: [[1100, 1300]] }, windows)).toEqual(expected);
});

test("windows that cannot be judged neither raise nor clear a misfire", () => {
  const [sick, well] = [true, false].map((misfire) => ({ firing: { misfire, cylinders: [] } }));
  expect(alertsOn({ judgesFiring: true }, [sick, {}, sick, {}, sick, {}, {}, {}, well, well, well])).toEqual([
    "4:raised",
    "10:cleared",
  ]);
});
