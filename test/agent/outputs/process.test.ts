import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { projectRoot, scratchFolder } from "../../support/cli.js";
import { startMosquitto, subscribe, until } from "../../support/services.js";
import { alertEvent, result, startOutputs } from "./fixtures.js";

/** The built outputs in a process of their own. It commits an alert, prints its page's address and closes on SIGTERM. */
async function startAgent(dataDir, config) {
  const program = `
    import { pino } from "pino";
    import { openOutputs } from "${pathToFileURL(join(projectRoot, "dist/agent/outputs/outputs.js"))}";
    const options = ${JSON.stringify({ agentId: "hall", dataDir, config })};
    const outputs = await openOutputs({ ...options, logger: pino({ enabled: false }), assets: () => [] });
    outputs.commit(${JSON.stringify({ ...result(alertEvent("a")), state: "raised" })});
    process.once("SIGTERM", async () => {
      await outputs.close();
      await new Promise((resolve) => setTimeout(resolve, 100));
      console.log(JSON.stringify(process.getActiveResourcesInfo().filter((kind) => /TCP/.test(kind))));
    });
    console.log(outputs.pageUrl);`;
  const stdio = ["ignore", "pipe", "inherit"];
  const child = spawn(process.execPath, ["--input-type=module", "-e", program], { cwd: projectRoot, stdio });
  onTestFinished(() => child.kill("SIGKILL"));
  const nextLine = async () => String(await once(child.stdout, "data")).trim();
  return { child, nextLine, pageUrl: await nextLine() };
}

test("a second agent on the folder is refused; after kill -9 the will is sent and a restart works", async () => {
  const { url } = await startMosquitto();
  const statuses = await subscribe(url, "modewatch/hall/status");
  const dataDir = scratchFolder();
  const { child } = await startAgent(dataDir, { mqtt: { url } });
  await until(() => statuses.messages.length, "online");
  await expect(startOutputs({}, { dataDir })).rejects.toThrow(/another agent is using .*a dataDir of its own/);

  child.kill("SIGKILL");
  await once(child, "exit");
  await until(() => statuses.messages.at(-1).text === "offline", "the will");
  const { outputs, status } = await startOutputs({ mqtt: { url } }, { dataDir });
  expect(outputs.savedState("frame")).toBe("raised");
  expect((await status()).assets).toMatchObject([{ condition: "alert" }]);
});

test("with servers that never answer and a page open, close leaves no socket and keeps the alert", async () => {
  let connections = 0;
  const silent = createServer((socket) => {
    connections++;
    socket.on("error", () => {}).resume();
  });
  await once(silent.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => silent.close());
  const address = `127.0.0.1:${silent.address().port}`;
  const influx = { version: 3, url: `http://${address}`, database: "m" };
  const dataDir = scratchFolder();
  const agent = await startAgent(dataDir, {
    influx,
    mqtt: { url: `mqtt://${address}` },
    web: { host: "127.0.0.1", port: 0 },
  });
  const viewer = (await fetch(`${agent.pageUrl}/api/live`)).text().catch(() => {});
  await until(() => connections === 2, "both outputs to connect");

  const exit = once(agent.child, "exit");
  agent.child.kill("SIGTERM");
  expect(await agent.nextLine()).toBe("[]");
  expect(await exit).toEqual([0, null]);
  await viewer;

  const { url } = await startMosquitto();
  const alerts = await subscribe(url, "modewatch/hall/frame/alert");
  await startOutputs({ mqtt: { url } }, { dataDir });
  expect(JSON.parse((await until(() => alerts.messages[0], "the kept alert")).text)).toEqual(alertEvent("a"));
});
