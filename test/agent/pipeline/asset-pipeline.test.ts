import { pino } from "pino";
import { expect, test } from "vitest";
import { identifyModes } from "../../../agent/analysis/modal/identify.js";
import { loadConfig } from "../../../agent/config/load.js";
import { AssetPipeline } from "../../../agent/pipeline/asset-pipeline.js";
import { LinesDecoder } from "../../../agent/sources/formats/lines.js";
import { writeConfig } from "../../support/agent.js";
import { FRAME_CHANNELS, frameRig, weakened } from "../../support/frame-rig.js";

const source = (channels, path = "tty") => ({ type: "serial", path, rateHz: 100, channels });
const COUNTED = [{ id: "n", kind: "counter" }, ...FRAME_CHANNELS];

/** A pipeline on a clock of the test's. `send` takes lines at 100 a second, and `alerts` tells what was raised. */
function pipelineRig(sources, savedState = undefined) {
  const [asset] = loadConfig(writeConfig({ sources, modal: { windowS: 30 }, model: "frame.model.yaml" }), {}).assets;
  const rig = { nowMs: 0, events: [], state: savedState };
  const pipeline = new AssetPipeline(asset, {
    analyzer: { identifyModes: async (window) => identifyModes(window) },
    clock: { stampMs: () => rig.nowMs, monotonicMs: () => rig.nowMs },
    logger: pino({ level: "silent" }),
    savedState,
    commit: ({ events, state }) => {
      rig.events.push(...events);
      if (state) rig.state = JSON.parse(JSON.stringify(state));
    },
  });
  const decoder = new LinesDecoder(asset.sources[0].channels);
  rig.send = async (lines) => {
    for (let start = 0; start < lines.length; start += 100, rig.nowMs += 1000) {
      pipeline.inlets[0].onData(decoder.message(Buffer.from(lines.slice(start, start + 100).join("\n"), "latin1")));
      await pipeline.idle();
      pipeline.watch();
    }
  };
  rig.wait = (seconds) => rig.send(Array(100 * seconds).fill(""));
  rig.alerts = () =>
    rig.events.flatMap(({ type, rule, state, message }) => (type === "alert" ? [`${rule} ${state} ${message}`] : []));
  return rig;
}

const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

test.each([
  ["cut short", (line) => [line.slice(0, 6)]],
  ["replaced by noise", () => ["\xff\xfe@@"]],
  ["added", (line) => [line, "1.2,abc,3.4"]],
])("with no counter, lines that are %s raise no alert, and damage still does", async (_name, spoil) => {
  const [rig, frame] = [pipelineRig([source(FRAME_CHANNELS)]), frameRig(1)];
  const spoiled = (rows) => rows.flatMap((row, i) => (i % 33 ? [row.join()] : spoil(row.join())));
  await rig.send(spoiled(frame.rows(150)));
  expect(rig.alerts()).toEqual([]);
  await rig.send(spoiled(frame.rows(120, weakened(1, 0.6))));
  expect(rig.alerts()).toEqual(matching(/^frequency-shift raised/));
});

test.each([
  ["only failed readings", (rows) => rows.map((_, n) => [n, "nan,nan,nan"]), /sends no readings/],
  ["milliseconds for a counter", (rows) => rows.map((row, n) => [10 * n, row]), /does not rise by 1/],
  ["a gap every few seconds", (rows) => rows.map((row, n) => [n, row]).filter(([n]) => n % 500 < 400), /so many gaps/],
])("a source that sends %s raises no-data", async (_name, spoil, cause) => {
  const rig = pipelineRig([source(COUNTED)]);
  await rig.send(spoil(frameRig(2).rows(160)));
  expect(rig.alerts()).toEqual(matching(new RegExp(`^no-data raised.*${cause.source}`)));
});

test("a dead thermometer does not hide dead accelerometers", async () => {
  const rig = pipelineRig([source(FRAME_CHANNELS), source([{ id: "air", kind: "temperature" }], "air")]);
  await rig.send(frameRig(3).rows(70));
  await rig.wait(70);
  expect(rig.alerts()).toEqual(matching(/^no-data raised.*air for/, /^no-data raised.*tty for/));
});

test("an alert is cleared when the sensors are changed, and the next damage is raised", async () => {
  const frame = frameRig(4);
  const first = pipelineRig([source(FRAME_CHANNELS)]);
  await first.send(frame.rows(90, weakened(1, 0.8)));
  expect(first.alerts()).toEqual(matching(/^frequency-shift raised/));

  const changed = [source(FRAME_CHANNELS.with(2, { id: "a3", kind: "acceleration" }))];
  const second = pipelineRig(changed, first.state);
  await second.wait(70);
  expect(second.alerts()).toEqual(matching(/^frequency-shift cleared/, /^no-data raised/));

  const third = pipelineRig(changed, second.state);
  await third.send(frame.rows(90, weakened(2, 0.8)));
  expect(third.alerts()).toEqual(matching(/^no-data cleared/, /^frequency-shift raised/));
});
