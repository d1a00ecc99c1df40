import { expect, test } from "vitest";
import { risingEdgesS } from "../../../../agent/analysis/torsion/pickup.js";
import { runUp, sampled, simulatedShaft } from "../../../support/encoder-rig.js";
import { seededRandom } from "../../../support/random.js";
import { analyzeEdges, ENGINE_ORDERS, expectOrders } from "./expect-orders.js";

/** A sine for each tooth of a 60-2 wheel, resting low in the gap. */
function toothWave(angleDeg) {
  const slot = angleDeg / 6;
  return slot % 60 >= 58 ? -1 : -Math.cos(2 * Math.PI * slot);
}

test.each([
  ["sampled 5.6 times a tooth", { rpm: 1790, rateHz: 10_000, noise: 0 }],
  ["with noise", { rpm: 1200, rateHz: 50_000, noise: 0.02 }],
  ["that grows with speed", { rpm: runUp(600, 3000, 3), rateHz: 50_000, noise: 0.002 }],
])("a voltage %s gives the orders", (_, { rpm, rateHz, noise }) => {
  const shaft = simulatedShaft({ rpm, durationS: 3, orders: ENGINE_ORDERS, seed: 301 });
  const random = seededRandom(302);
  const gainAt = (timeS) => (typeof rpm === "number" ? 1 : rpm(timeS) / 3000);
  const voltsAt = (timeS) => 2.5 + gainAt(timeS) * toothWave(shaft.angleDegAt(timeS)) + noise * random.normal();
  const { timesS, values } = sampled(voltsAt, rateHz, 3);
  const torsion = analyzeEdges(risingEdgesS(timesS, values), "60-2");
  expectOrders(torsion, ENGINE_ORDERS);
  expect(torsion.warnings).toHaveLength(1);
});

test("narrow pulses in noise are all found", () => {
  const random = seededRandom(5);
  const { timesS, values } = sampled((timeS) => (timeS % 0.1 > 0.0995 ? 5 : 0) + 0.1 * random.normal(), 20_000, 2);
  expect(risingEdgesS(timesS, values)).toHaveLength(20);
});

test("in a list of logic changes the row's time is the edge, and bounces of both flanks are dropped", () => {
  const changesMs = Array.from({ length: 30 }, (_, tooth) =>
    [0, 0.01, 0.02, 5, 5.01, 5.02].map((ms) => 10 * tooth + ms),
  );
  const timesS = Float64Array.from(changesMs.flat(), (ms) => ms / 1000);
  const edgesS = risingEdgesS(
    timesS,
    timesS.map((_, row) => 1 - (row % 2)),
  );
  expect([...edgesS.filter((timeS) => timeS > 0.009 && timeS < 0.29)]).toEqual(
    changesMs.slice(1, -1).map(([ms]) => ms / 1000),
  );
});

test.each([
  ["a flat line", 0],
  ["noise alone", 0.01],
])("%s is a standstill", (_, noise) => {
  const random = seededRandom(6);
  const { timesS, values } = sampled(() => 2.5 + noise * random.normal(), 20_000, 5);
  for (const teeth of ["60-2", "12"]) expect(analyzeEdges(risingEdgesS(timesS, values), teeth).meanRpm).toBe(0);
});
