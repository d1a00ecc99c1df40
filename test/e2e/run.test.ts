import { join } from "node:path";
import { connectAsync } from "mqtt";
import { expect, onTestFinished, test } from "vitest";
import { readRecording } from "../../agent/sources/recordings/recording.js";
import { startModewatch, watchEvents, writeConfig } from "../support/agent.js";
import { modewatch, scratchFolder } from "../support/cli.js";
import { edgeTimes, simulatedShaft, toothAngles } from "../support/encoder-rig.js";
import { asLines, FRAME_CHANNELS, frameFrequenciesHz, frameRig, weakened } from "../support/frame-rig.js";
import { freePort, openPty, startInfluxd, startMosquitto, subscribe, until } from "../support/services.js";
import { sharedData } from "../support/shared-data.js";

const FRAME = { modal: { windowS: 60, hopS: 30 }, model: "frame.model.yaml" };
const DAMAGED = weakened(1, 0.8);

const serial = (path, more = {}) => ({ type: "serial", path, rateHz: 100, channels: FRAME_CHANNELS, ...more });
const outputsTo = (broker, influx) => ({
  mqtt: { url: broker.url },
  influx: influx && { url: influx.url, version: 1, database: "modewatch" },
});

async function startAll(assetFor) {
  const [broker, influx] = await Promise.all([startMosquitto(), startInfluxd()]);
  const events = await watchEvents(broker.url);
  const agent = startModewatch(["run", writeConfig(assetFor(broker), outputsTo(broker, influx))]);
  await agent.logged(/source connected/);
  return { broker, influx, events, agent };
}

function rowsOf(influx, influxql, count) {
  return until(async () => {
    const rows = await influx.query("modewatch", influxql);
    return rows.length >= count && rows;
  }, `${count} rows of ${influxql}`);
}

async function publisher(broker, encode) {
  const client = await connectAsync(broker.url);
  onTestFinished(() => client.endAsync(true));
  let index = 0;
  return async (rows) => {
    for (let start = 0; start < rows.length; start += 100, index += 100) {
      await client.publishAsync("daq/frame", encode(rows.slice(start, start + 100), index), { qos: 1 });
    }
  };
}

async function expectQuietThenAlert({ broker, influx, events, agent }, send) {
  const rig = frameRig(1);
  await send(rig.rows(300));
  for (const { modes } of await events.count("modes", 9)) {
    expect(modes.map(({ id }) => id)).toEqual(["1", "2", "3"]);
    for (const { shiftPct, mac } of modes) expect([Math.abs(shiftPct) < 1, mac > 0.95]).toEqual([true, true]);
  }
  expect(events.of("alert")).toEqual([]);

  await send(rig.rows(300, DAMAGED));
  const last = (await events.count("modes", 19)).at(-1);
  expect(last.elapsedS).toBe(600);
  expect(events.of("alert")).toMatchObject([
    { asset: "frame", rule: "frequency-shift", state: "raised", message: expect.stringMatching(/mode 1 is .* % low/) },
  ]);
  expect(events.messages.find(({ topic }) => topic === "modewatch/hall/frame/alert").qos).toBe(1);

  const points = await rowsOf(influx, `SELECT * FROM "mode" WHERE time = '${last.time}'`, 3);
  points.sort((a, b) => a.mode - b.mode);
  expect(points.map(({ agent, asset, mode }) => [agent, asset, mode].join())).toEqual(
    [1, 2, 3].map((mode) => `hall,frame,${mode}`),
  );
  points.forEach((point, mode) => {
    expect(point.frequency_hz / frameFrequenciesHz(DAMAGED)[mode]).toBeCloseTo(1, 2);
    expect(point.expected_hz).toBeCloseTo(frameFrequenciesHz()[mode], 4);
    expect(point.shift_pct).toBe(last.modes[mode].shiftPct);
  });
  expect(await influx.query("modewatch", `SELECT mac FROM "mode" WHERE "mode" = '1'`)).toHaveLength(19);

  expect(await agent.stop()).toBe(0);
  const status = await subscribe(broker.url, "modewatch/hall/status");
  expect(await until(() => status.messages[0], "the status")).toMatchObject({ text: "offline", retain: true });
}

test("a frame on a serial port is quiet while healthy, and alerts once a storey loses 20 %", async () => {
  const pty = await openPty();
  const world = await startAll(() => ({ ...FRAME, sources: [serial(pty.path)] }));
  await expectQuietThenAlert(world, (rows) => pty.write(asLines(rows)));
});

function asJson(rows, index) {
  const samples = Object.fromEntries(FRAME_CHANNELS.map(({ id }, i) => [id, rows.map((row) => row[i])]));
  return JSON.stringify({ index, samples });
}

test.each([
  ["json", asJson],
  ["lines", asLines],
])("the same holds with MQTT %s as the source", async (format, encode) => {
  const source = { type: "mqtt", topic: "daq/+", format, rateHz: 100, channels: FRAME_CHANNELS };
  const world = await startAll(({ url }) => ({ ...FRAME, sources: [{ ...source, url }] }));
  await expectQuietThenAlert(world, await publisher(world.broker, encode));
});

test("an encoder's edges on a serial port give speed and orders, across a wrap of the timer", async () => {
  const pty = await openPty();
  const channels = [{ id: "crank", kind: "edge", teeth: "60-2", tickHz: 16e6, counterBits: 32 }];
  const { influx, events } = await startAll(() => ({
    sources: [{ type: "serial", path: pty.path, channels }],
    torsion: { windowS: 2, hopS: 1 },
  }));
  const shaft = simulatedShaft({ rpm: 1800, durationS: 10.5, orders: { 0.5: 0.05, 2: 0.3 } });
  const ticks = [...edgeTimes(shaft, toothAngles(60, [58, 59]))].map((timeS) => Math.round(16e6 * (timeS - 5)) >>> 0);
  await pty.write(`${ticks.join("\r\n")}\r\n`);

  const results = await events.count("torsion", 9);
  expect(results.map(({ elapsedS }) => elapsedS)).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 10]);
  for (const { meanRpm, orders } of results) {
    expect(meanRpm).toBeCloseTo(1800, 0);
    for (const { order, amplitudeDeg } of orders) {
      expect(Math.abs(amplitudeDeg - ({ 0.5: 0.05, 2: 0.3 }[order] ?? 0))).toBeLessThan(0.002);
    }
  }
  for (const { mean_rpm } of await rowsOf(influx, "SELECT * FROM torsion", 9)) expect(mean_rpm).toBeCloseTo(1800, 0);
  const secondOrder = await rowsOf(influx, `SELECT * FROM "order" WHERE "order" = '2'`, 9);
  for (const { amplitude_deg } of secondOrder) expect(amplitude_deg).toBeCloseTo(0.3, 2);
  expect(events.of("alert")).toEqual([]);
});

test.for([undefined, [0.5, 10.5]])(
  "the real steel frame gives its published modes through a serial port, with band %j",
  async (bandHz, context) => {
    const { columns } = readRecording(sharedData(context, "structures/steel-frame.npy"));
    const [pty, broker] = await Promise.all([openPty(), startMosquitto()]);
    const events = await watchEvents(broker.url);
    const channels = ["a4", "a5"].map((id) => ({ id, kind: "acceleration" }));
    const asset = { sources: [serial(pty.path, { rateHz: 256, channels })], modal: { windowS: 240, bandHz } };
    await startModewatch(["run", writeConfig(asset, outputsTo(broker))]).logged(/source connected/);
    await pty.write(asLines(Array.from(columns[3], (value, row) => [value, columns[4][row]])));

    const [{ modes }] = await events.count("modes", 1);
    const foundHz = modes.map(({ frequencyHz }) => frequencyHz).filter((hz) => hz < 10.5);
    const publishedHz = [1.229, 1.436, 2.1, 4.017, 4.769, 6.683, 7.616, 9.664];
    expect(foundHz).toHaveLength(8);
    for (const [mode, hz] of foundHz.entries()) expect(Math.abs(hz / publishedHz[mode] - 1)).toBeLessThan(0.005);
  },
);

test("garbled lines are counted, and shift no mode", async () => {
  const pty = await openPty();
  const { events, agent } = await startAll(() => ({ ...FRAME, sources: [serial(pty.path)] }));
  const spoil = [(line) => `${line}?`, (line) => line.replace(",", ",\u0000\u00ff"), (line) => `${line},1`];
  const lines = frameRig(2)
    .rows(120)
    .map((row, i) => (i % 40 === 20 ? spoil[i % 3](row.join(",")) : row.join(",")));
  lines.splice(5000, 0, "watchdog reset", "x".repeat(100_000));
  await pty.write(`${lines.join("\n")}\n`);

  const { modes } = (await events.count("modes", 3)).at(-1);
  expect(modes.filter(({ shiftPct }) => Math.abs(shiftPct) < 1)).toHaveLength(3);
  await agent.logged(/garbled input skipped: expected 3 numbers/);
  expect(await agent.stop()).toBe(0);
  const health = await until(() => events.of("health").find(({ elapsedS }) => elapsedS === 120), "the last health");
  expect(health.sources).toMatchObject([{ garbled: 302, lostSamples: 300, gaps: 0 }]);
});

test("an absent port, broker and database are reported, and used once they are there", async () => {
  const path = join(scratchFolder(), "tty");
  const [mqttPort, influxPort] = [await freePort(), await freePort()];
  const outputs = outputsTo({ url: `mqtt://127.0.0.1:${mqttPort}` }, { url: `http://127.0.0.1:${influxPort}` });
  const thermometer = { type: "mqtt", ...outputs.mqtt, topic: "air", channels: [{ id: "air", kind: "temperature" }] };
  const config = writeConfig({ ...FRAME, sources: [serial(path), thermometer] }, outputs);
  const checked = await modewatch("check", config, "--connect");
  expect(checked.status).toBe(1);
  expect(checked.stderr).toMatch(/sources\[0\].*no such port.*sources\[1\].*outputs\.influx.*outputs\.mqtt/s);

  const agent = startModewatch(["run", config]);
  await agent.logged(/no such port.*retrying/);
  await agent.logged(/no connection to mqtt.*retrying/);
  const pty = await openPty({ path });
  await agent.logged(/source connected/);
  await pty.write(asLines(frameRig(3).rows(90)));
  const warnings = () => JSON.stringify(agent.logs().filter(({ level, source }) => level >= 40 && !source));
  await until(() => [mqttPort, influxPort].every((port) => warnings().includes(port)), "both outputs to be reported");

  const influx = await startInfluxd({ port: influxPort });
  expect(await rowsOf(influx, 'SELECT * FROM "mode"', 6)).toHaveLength(6);
  const broker = await startMosquitto({ port: mqttPort });
  const status = await subscribe(broker.url, "modewatch/hall/status");
  await until(() => status.messages.some(({ text }) => text === "online"), "the agent to come online");
  await agent.logged(/source connected/, 2);
});

test("a pulled port raises no-data, and is read again when it is back", async () => {
  const [pty, broker] = await Promise.all([openPty(), startMosquitto()]);
  const events = await watchEvents(broker.url);
  const config = writeConfig({ ...FRAME, sources: [serial(pty.path)], alerts: { noDataS: 2 } }, outputsTo(broker));
  const agent = startModewatch(["run", config]);
  await agent.logged(/source connected/);
  const rig = frameRig(4);
  await pty.write(asLines(rig.rows(70)));
  await events.count("modes", 1);
  await pty.stop();
  const [raised] = await events.count("alert", 1);
  expect(raised).toMatchObject({ rule: "no-data", state: "raised" });
  await agent.logged(/no such port/);

  const again = await openPty({ path: pty.path });
  await agent.logged(/source connected/, 2);
  await again.write(asLines(rig.rows(61)));
  expect((await events.count("alert", 2))[1]).toMatchObject({ rule: "no-data", state: "cleared", raisedId: raised.id });
  const [, afterGap] = await events.count("modes", 2);
  expect(afterGap.elapsedS).toBeGreaterThan(120);
});

test("an alert is not raised again after a crash, and clears after the repair", async () => {
  const [pty, broker] = await Promise.all([openPty(), startMosquitto()]);
  const events = await watchEvents(broker.url);
  const config = writeConfig({ ...FRAME, sources: [serial(pty.path)] }, outputsTo(broker));
  const rig = frameRig(5);
  const first = startModewatch(["run", config]);
  await first.logged(/source connected/);
  await pty.write(asLines(rig.rows(120, DAMAGED)));
  const [raised] = await events.count("alert", 1);
  await first.stop("SIGKILL");

  await startModewatch(["run", config]).logged(/source connected/);
  await pty.write(asLines([...rig.rows(180, DAMAGED), ...rig.rows(180)]));
  await until(() => events.of("alert").some(({ state }) => state === "cleared"), "the alert to clear");
  // Delivery is at least once: the raised alert may come twice, under one id.
  const alerts = [...new Map(events.of("alert").map((alert) => [alert.id, alert])).values()];
  expect(alerts).toMatchObject([{ id: raised.id }, { state: "cleared", raisedId: raised.id }]);
});
