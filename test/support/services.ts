import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, existsSync, openSync, writeSync } from "node:fs";
import { connect, createServer } from "node:net";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { connectAsync } from "mqtt";
import { onTestFinished } from "vitest";
import { scratchFile, scratchFolder } from "./cli.js";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** The first truthy value of `check`, which may be async and may throw meanwhile. */
export async function until(check, what, boundMs = 60_000) {
  const deadline = performance.now() + boundMs;
  let cause: unknown;
  do {
    try {
      const value = await check();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
    await sleep(25);
  } while (performance.now() < deadline);
  throw new Error(`Gave up waiting for ${what}`, { cause });
}

/** The full path of an installed program. Debian keeps mosquitto in /usr/sbin, which is not on a user's PATH. */
export function findProgram(name) {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  const path = folders.map((folder) => join(folder, name)).find(existsSync);
  if (!path) throw new Error(`${name} is not installed; ./scripts/test installs it`);
  return path;
}

/** Starts a program and waits until it is ready. It ends with the test, or sooner by `stop`. */
async function startProgram(name, args, isReady) {
  const child = spawn(findProgram(name), args, { stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(child, "close");
  let log = "";
  child.stderr.on("data", (text) => {
    log = (log + text).slice(-2000);
  });
  const stop = async () => {
    child.kill();
    const force = setTimeout(() => child.kill("SIGKILL"), 2000);
    await ended;
    clearTimeout(force);
  };
  onTestFinished(stop);
  await until(() => child.exitCode !== null || isReady(), `${name} to start`);
  if (child.exitCode !== null) throw new Error(`${name} ended at once:\n${log}`);
  return stop;
}

async function accepts(port) {
  const socket = connect(port, "127.0.0.1");
  await once(socket, "connect");
  socket.destroy();
  return true;
}

/** `settings` are further lines of mosquitto.conf. */
export async function startMosquitto({ port, settings = ["allow_anonymous true"] } = {}) {
  port ??= await freePort();
  // As root, mosquitto would change to a user that cannot read the test's files.
  const user = process.getuid?.() === 0 ? ["user root"] : [];
  const lines = [`listener ${port} 127.0.0.1`, "max_queued_messages 0", "set_tcp_nodelay true", ...user, ...settings];
  const config = scratchFile("mosquitto.conf", `${lines.join("\n")}\n`);
  const stop = await startProgram("mosquitto", ["-c", config], () => accepts(port));
  return { url: `mqtt://127.0.0.1:${port}`, port, stop };
}

/** An empty InfluxDB 1. `query` gives rows with their tags, and `time` in ISO 8601 as events have it. */
export async function startInfluxd({ port, auth = false } = {}) {
  port ??= await freePort();
  const folder = scratchFolder();
  const settings = `
    reporting-enabled = false
    bind-address = "127.0.0.1:${await freePort()}"
    [meta]
    dir = "${folder}/meta"
    [data]
    dir = "${folder}/data"
    wal-dir = "${folder}/wal"
    query-log-enabled = false
    [monitor]
    store-enabled = false
    [http]
    bind-address = "127.0.0.1:${port}"
    log-enabled = false
    auth-enabled = ${auth}
  `;
  const url = `http://127.0.0.1:${port}`;
  const args = ["run", "-config", scratchFile("influxdb.conf", settings, folder)];
  const stop = await startProgram("influxd", args, async () => (await fetch(`${url}/ping`)).ok);
  return { url, port, query: (database, influxql) => queryInflux(url, database, influxql), stop };
}

async function queryInflux(url, db, q) {
  const response = await fetch(`${url}/query`, { method: "POST", body: new URLSearchParams({ db, q, epoch: "ms" }) });
  const body = await response.json();
  const { error = body.error, series = [] } = body.results?.[0] ?? {};
  if (error) throw new Error(`${q}: ${error}`);
  const cell = (column, value) => [column, column === "time" ? new Date(value).toISOString() : value];
  return series.flatMap(({ tags, columns, values = [] }) =>
    values.map((row) => ({ ...tags, ...Object.fromEntries(columns.map((column, i) => cell(column, row[i]))) })),
  );
}

export async function subscribe(url, topic) {
  const client = await connectAsync(url, { reconnectPeriod: 50 }, false);
  const stop = () => client.endAsync(true);
  onTestFinished(stop);
  const messages = [];
  // Tests stop the broker on purpose; the client then subscribes again by itself.
  client.on("error", () => {});
  client.on("message", (topic, payload, { qos, retain }) => {
    messages.push({ topic, text: payload.toString(), qos, retain });
  });
  await client.subscribeAsync(topic, { qos: 1 });
  return { messages, stop };
}

/** A serial line: the agent opens `path`, and `write` plays the device, waiting while the line is full. */
export async function openPty({ path } = {}) {
  const folder = scratchFolder();
  path ??= join(folder, "agent");
  const device = join(folder, "device");
  const ends = [path, device].map((link) => `pty,raw,echo=0,link=${link}`);
  const stopSocat = await startProgram("socat", ends, () => existsSync(path) && existsSync(device));
  let descriptor = openSync(device, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
  const stop = async () => {
    if (descriptor !== undefined) closeSync(descriptor);
    descriptor = undefined;
    await stopSocat();
  };
  onTestFinished(stop);

  const send = async (bytes) => {
    for (let sent = 0; sent < bytes.length && descriptor !== undefined; ) {
      try {
        sent += writeSync(descriptor, bytes, sent);
      } catch (error) {
        if (error.code !== "EAGAIN") throw error;
        await sleep(1);
      }
    }
  };
  let queue = Promise.resolve();
  const write = (bytes) => {
    queue = queue.then(() => send(Buffer.from(bytes)));
    return queue;
  };
  return { path, write, stop };
}
