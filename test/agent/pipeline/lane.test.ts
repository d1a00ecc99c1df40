import { pathToFileURL } from "node:url";
import { pino } from "pino";
import { expect, onTestFinished, test } from "vitest";
import { startWorkers } from "../../../agent/analysis/workers.js";
import { Lane } from "../../../agent/pipeline/lane.js";
import { scratchFile } from "../../support/cli.js";

function laneRig() {
  const stamps = [];
  const clock = { nowMs: 0, stampMs: () => 1e12, monotonicMs: () => clock.nowMs };
  const lane = new Lane({ assetId: "a", clock, logger: pino({ level: "silent" }) }, (_outcome, stamp) => {
    stamps.push(stamp);
  });
  const add = (endS, bytes = 8, analyze = async () => ({ warnings: [] })) => lane.add({ endS, bytes, analyze });
  return { lane, add, clock, stamps, ends: () => stamps.map(({ elapsedS }) => elapsedS) };
}

test("a burst of windows is analysed whole and in order, each with a time of its own", async () => {
  const { lane, add, stamps, ends } = laneRig();
  for (const endS of [1, 2, 3]) add(endS);
  await lane.idle();
  expect([ends(), new Set(stamps.map(({ time }) => time)).size]).toEqual([[1, 2, 3], 3]);
});

test("stamps follow a clock that is set back", async () => {
  const { lane, add, clock, stamps } = laneRig();
  add(1);
  clock.stampMs = () => 5e11;
  add(2);
  await lane.idle();
  expect(stamps.map(({ time }) => Date.parse(time))).toEqual([1e12, 5e11]);
});

test("windows that would take too much memory are skipped, oldest first, and counted", async () => {
  const { lane, add, ends } = laneRig();
  for (let endS = 1; endS <= 10; endS++) add(endS, 15e6);
  await lane.idle();
  expect([ends(), lane.health.skippedHops]).toEqual([[1, 9, 10], 7]);
});

test("so are windows that have waited too long", async () => {
  const { lane, add, clock, ends } = laneRig();
  for (let endS = 1; endS <= 5; endS++, clock.nowMs += 40_000) add(endS);
  await lane.idle();
  expect([ends(), lane.health.skippedHops]).toEqual([[1, 4, 5], 2]);
});

test("a failed window is reported, and the next is analysed", async () => {
  const { lane, add, ends } = laneRig();
  add(1, 8, () => Promise.reject(new Error("wrong wheel")));
  await lane.idle();
  expect(lane.health).toMatchObject({ failures: 1, problem: "wrong wheel" });
  add(2);
  await lane.idle();
  expect([ends(), lane.health.problem]).toEqual([[2], undefined]);
});

test("a worker that hangs or dies is replaced", async () => {
  const code =
    "export function identifyModes(what) { while (what === 'hang'); if (what === 'die') process.exit(1); return what; }";
  const workers = startWorkers([{ modal: {} }], {
    script: pathToFileURL(scratchFile("worker.mjs", code)),
    deadlineS: 3,
  });
  onTestFinished(workers.close);
  await expect(workers.identifyModes("hang")).rejects.toThrow(/no result within 3 s/);
  await expect(workers.identifyModes("die")).rejects.toThrow();
  expect(await workers.identifyModes("well")).toBe("well");
});
