import { expect, test } from "vitest";
import { probeOutputs } from "../../../agent/outputs/probe.js";
import { until } from "../../support/services.js";
import { modesEvent, result, stamp, startOutputs, startStandIn } from "./fixtures.js";

const events = Array.from({ length: 8 }, (_, n) => modesEvent(n));
const timesMs = events.map(({ time }) => Date.parse(time));
const timesIn = (lines) => lines.map((line) => Number(line.split(" ").at(-1)));

async function deliverTo(standIn, influx = standIn.config) {
  const started = await startOutputs({ influx });
  started.outputs.commit(result(...events));
  expect(await started.outputs.drain(30_000)).toBe(true);
  return { ...started, output: (await started.status()).outputs[0] };
}

/** Gives this answer to the first write that holds points. */
function onceWith(answer) {
  const answers = [answer];
  return (lines) => (lines.length > 0 ? answers.pop() : undefined);
}

test.each([
  [{ version: 1, database: "a b" }, "/influx/write?db=a+b&precision=ms", undefined],
  [
    { version: 2, org: "a&b", bucket: "m", token: "t" },
    "/influx/api/v2/write?org=a%26b&bucket=m&precision=ms",
    "Token t",
  ],
  [{ version: 3, database: "m", token: "t" }, "/influx/api/v2/write?bucket=m&precision=ms", "Bearer t"],
])("%j writes below the URL's path", async (config, url, authorization) => {
  const standIn = await startStandIn();
  await deliverTo(standIn, { ...config, url: `${standIn.url}/influx/` });
  expect(standIn.requests.at(-1)).toMatchObject({ url, authorization });
  expect(standIn.stored[0]).toBe(
    "mode,agent=hall,asset=frame,mode=1 frequency_hz=5.3,frequency_std_hz=0.004,expected_hz=5.34," +
      `shift_pct=-0.75,damping_ratio=0.01,mac=1 ${Date.parse(stamp(0).time)}`,
  );
});

test.each([
  ...[301, 401, 403, 404, 429, 500, 503].map((status) => ({ status })),
  { status: 200, body: "<!doctype html><title>Sign in</title>" },
  { status: 400, body: "Client sent an HTTP request to an HTTPS server.\n" },
])("nothing is lost to %j", async (answer) => {
  const standIn = await startStandIn(onceWith(answer));
  const { output, logged } = await deliverTo(standIn);
  expect(timesIn(standIn.stored)).toEqual(timesMs);
  expect(output).toEqual({ name: "influx", target: standIn.url, connected: true, waiting: 0, dropped: 0, refused: 0 });
  expect(logged(new RegExp(`HTTP ${answer.status}.*events are kept`))).toHaveLength(1);
  expect(logged(/works again/)).toHaveLength(1);
});

test("Retry-After is in seconds, and a new result does not cut it short", async () => {
  const standIn = await startStandIn(onceWith({ status: 429, headers: { "Retry-After": "1" } }));
  const { outputs, logged } = await startOutputs({ influx: standIn.config });
  outputs.commit(result(events[0]));
  await until(() => logged(/429/).length, "the refusal");
  outputs.commit(result(events[1]));
  expect(await outputs.drain(30_000)).toBe(true);
  const [busy, next] = standIn.requests.filter(({ lines }) => lines.length > 0);
  expect(next.atMs - busy.atMs).toBeGreaterThan(950);
});

test("400: the bad lines are found and counted, and the rest arrive in order", async () => {
  const bad = [timesMs[2], timesMs[7]];
  const standIn = await startStandIn((lines) =>
    timesIn(lines).some((time) => bad.includes(time)) ? { status: 400, body: '{"message":"bad line"}' } : undefined,
  );
  const { output, logged } = await deliverTo(standIn);
  expect(timesIn(standIn.stored)).toEqual(timesMs.filter((time) => !bad.includes(time)));
  expect(output.refused).toBe(2);
  expect(logged(/refused 2 points.*bad line/)).toHaveLength(1);
});

test("413: the batch is halved until it fits", async () => {
  const standIn = await startStandIn((lines) => (lines.length > 3 ? { status: 413, body: "<html>" } : undefined));
  expect((await deliverTo(standIn)).output.refused).toBe(0);
  expect(timesIn(standIn.stored)).toEqual(timesMs);
});

test("422: the answer is logged and the batch is not sent again", async () => {
  const standIn = await startStandIn(onceWith({ status: 422, body: '{"message":"beyond retention dropped=3"}' }));
  const { output, logged } = await deliverTo(standIn);
  expect(standIn.requests.filter(({ lines }) => lines.length > 0)).toHaveLength(1);
  expect(output.refused).toBe(3);
  expect(logged(/beyond retention/)).toHaveLength(1);
});

test("a lasting problem is logged once and shown, without credentials even if the server repeats them", async () => {
  const standIn = await startStandIn((_, { headers }) => ({ status: 401, body: `bad ${headers.authorization}` }));
  const influx = { ...standIn.config, url: standIn.url.replace("//", "//user:s3cret-word@") };
  const { logs, status } = await startOutputs({ influx });
  await until(() => standIn.requests.length >= 3, "three tries");
  const [shown, probed] = [await status(), await probeOutputs({ influx })];
  expect(logs).toHaveLength(1);
  for (const report of [shown.outputs[0].problem, probed[0].problem, logs[0].msg]) expect(report).toContain("HTTP 401");
  expect(JSON.stringify([logs, shown, probed])).not.toContain("s3cret");
});

test("a probe writes no point, and takes a complaint about its empty body as success", async () => {
  const standIn = await startStandIn(() => ({ status: 400, body: '{"message":"writing requires points"}' }));
  expect(await probeOutputs({ influx: standIn.config })).toEqual([{ key: "outputs.influx", target: standIn.url }]);
  expect(standIn.requests).toMatchObject([{ lines: [] }]);
});
