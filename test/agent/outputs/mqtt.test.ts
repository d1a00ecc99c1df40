import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { probeOutputs } from "../../../agent/outputs/probe.js";
import { freePort, startMosquitto, subscribe, until } from "../../support/services.js";
import { alertEvent, modesEvent, result, startOutputs, startStandIn, torsionEvent } from "./fixtures.js";

const texts = ({ messages }) => messages.map(({ text }) => text);

/** A link to the broker that a test can make deaf, or cut. */
async function startLink(brokerPort) {
  const sockets = [];
  const link = { deaf: false, swallowed: "", cut: () => sockets.splice(0).map((socket) => socket.destroy()) };
  const server = createServer((agent) => {
    const broker = connect(brokerPort, "127.0.0.1");
    for (const socket of [agent, broker]) sockets.push(socket.on("error", () => {}));
    broker.pipe(agent);
    agent.on("data", (bytes) => {
      if (link.deaf) link.swallowed += bytes;
      else broker.write(bytes);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close() && link.cut());
  return Object.assign(link, { url: `mqtt://127.0.0.1:${server.address().port}` });
}

test("events go out as JSON at QoS 1 between a retained online and offline, while InfluxDB hangs", async () => {
  const { url } = await startMosquitto();
  const hanging = await startStandIn(() => new Promise(() => {}));
  const listener = await subscribe(url, "modewatch/#");
  const { outputs } = await startOutputs({ mqtt: { url }, influx: hanging.config });
  outputs.commit(result(modesEvent(1), alertEvent("a")));
  await until(() => listener.messages.length === 3, "the first result");
  outputs.commit(result(torsionEvent(2)));
  await outputs.close();
  await until(() => listener.messages.length === 5, "the last try");
  expect(listener.messages).toMatchObject([
    { topic: "modewatch/hall/status", text: "online", qos: 1 },
    { topic: "modewatch/hall/frame/modes", text: JSON.stringify(modesEvent(1)), qos: 1 },
    { topic: "modewatch/hall/frame/alert", text: JSON.stringify(alertEvent("a")), qos: 1 },
    { topic: "modewatch/hall/shaft/torsion", text: JSON.stringify(torsionEvent(2)), qos: 1 },
    { topic: "modewatch/hall/status", text: "offline", qos: 1 },
  ]);
  const late = await subscribe(url, "modewatch/#");
  await until(() => late.messages.length, "the retained status");
  expect(late.messages).toMatchObject([{ text: "offline", retain: true }]);
});

test("an unacknowledged alert is not counted as delivered, and reconnections pile up no copies", async () => {
  const broker = await startMosquitto();
  const link = await startLink(broker.port);
  const [alerts, statuses] = [await subscribe(broker.url, "+/+/+/alert"), await subscribe(broker.url, "+/+/status")];
  const { outputs, status } = await startOutputs({ mqtt: { url: link.url } });
  const ids = ["first", "second", "third"];
  for (const id of ids) {
    await until(async () => (await status()).outputs[0].connected, "the connection");
    link.deaf = true;
    outputs.commit(result(alertEvent(id)));
    await until(() => link.swallowed.includes(id), "the alert to be lost on the way");
    expect(await outputs.drain(0)).toBe(false);
    link.deaf = false;
    link.cut();
    expect(await outputs.drain(30_000)).toBe(true);
  }
  await until(() => alerts.messages.length >= 3 && statuses.messages.length >= 7, "the messages");
  expect(texts(alerts).map((text) => JSON.parse(text).id)).toEqual(ids);
  expect(texts(statuses)).toEqual(["online", ...ids.flatMap(() => ["offline", "online"])]);
});

test("a broker that is absent, comes, goes and returns is reported once each time, even with nothing to send", async () => {
  const port = await freePort();
  const { outputs, logs, status } = await startOutputs({ mqtt: { url: `mqtt://127.0.0.1:${port}` } });
  outputs.commit(result(...Array.from({ length: 50 }, (_, n) => modesEvent(n))));
  await until(() => logs.length === 1, "the report");
  expect((await status()).outputs).toMatchObject([{ problem: expect.stringMatching(/ECONNREFUSED/), waiting: 50 }]);
  const broker = await startMosquitto({ port });
  expect(await outputs.drain(30_000)).toBe(true);
  await broker.stop();
  await until(() => logs.length === 3, "the second report");
  const statuses = await subscribe((await startMosquitto({ port })).url, "modewatch/hall/status");
  await until(() => logs.length === 4 && texts(statuses).includes("online"), "the status to be restored");
  expect(logs.map(({ msg }) => /events are kept|works again/.exec(msg)?.[0])).toEqual([
    "events are kept",
    "works again",
    "events are kept",
    "works again",
  ]);
});

test("neither a probe nor an unannounced publisher disturbs a running agent of the same id", async () => {
  const { url } = await startMosquitto();
  const listener = await subscribe(url, "modewatch/#");
  const running = await startOutputs({ mqtt: { url } });
  await until(() => listener.messages.length, "online");
  expect(await probeOutputs({ mqtt: { url } })).toEqual([{ key: "outputs.mqtt", target: url }]);
  const replay = await startOutputs({ mqtt: { url } }, { announce: false });
  replay.outputs.commit(result(modesEvent(1)));
  expect(await replay.outputs.drain(30_000)).toBe(true);
  await replay.outputs.close();
  running.outputs.commit(result(alertEvent("a")));
  await until(() => listener.messages.length >= 3, "the alert");
  expect(listener.messages.map(({ topic }) => topic.split("/").at(-1))).toEqual(["status", "modes", "alert"]);
  expect(running.logged(/kept/)).toEqual([]);
});

test("a refusal and an absent broker are named, without the password", async () => {
  const broker = await startMosquitto({ settings: ["allow_anonymous false"] });
  const mqtt = { url: broker.url.replace("//", "//user:s3cret@") };
  const { logs, status } = await startOutputs({ mqtt });
  await until(() => logs.length, "the report");
  expect(logs[0].msg).toMatch(/Not authorized/);
  expect(JSON.stringify([logs, await status(), await probeOutputs({ mqtt })])).not.toContain("s3cret");
  expect((await probeOutputs({ mqtt }))[0].problem).toMatch(/Not authorized/);
  await broker.stop();
  expect((await probeOutputs({ mqtt }))[0].problem).toMatch(/ECONNREFUSED/);
});
