import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { startModewatch, watchEvents, writeConfig } from "../support/agent.js";
import { execute, projectRoot, scratchFile, scratchFolder } from "../support/cli.js";
import { asLines, FRAME_CHANNELS, frameFrequenciesHz, frameRig } from "../support/frame-rig.js";
import { openPty, startMosquitto, until } from "../support/services.js";

const QUIETLY = ["--prefer-offline", "--no-audit", "--no-fund"];

async function succeed(cwd, program, ...args) {
  const { status, stdout, stderr } = await execute(program, args, { cwd, timeout: 280_000 });
  expect(status, stderr).toBe(0);
  return stdout;
}

/** The work tree as a clone would have it, so that packing does not rebuild dist/ under the other tests. */
async function sourceCopy() {
  const folder = scratchFolder();
  const listed = await succeed(projectRoot, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listed.split("\0").filter(Boolean)) cpSync(join(projectRoot, file), join(folder, file));
  return folder;
}

async function tarball() {
  const folder = await sourceCopy();
  return join(folder, (await succeed(folder, "npm", "pack", "--silent", ...QUIETLY)).trim());
}

async function gitUrl() {
  const folder = await sourceCopy();
  await succeed(folder, "git", "init");
  await succeed(folder, "git", "add", ".");
  await succeed(folder, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "Copy");
  return `git+${pathToFileURL(folder)}`;
}

test.each([
  ["npm pack", tarball],
  ["a git URL", gitUrl],
])("installed from %s, demo, analyze and run work", { timeout: 300_000 }, async (_name, packageSpec) => {
  const home = scratchFolder();
  scratchFile("package.json", "{}", home);
  await succeed(home, "npm", "install", await packageSpec(), ...QUIETLY);
  const installed = join(home, "node_modules/.bin/modewatch");
  const lines = asLines(frameRig(1).rows(60));

  const file = scratchFile("frame.csv", lines);
  const { modes } = JSON.parse(await succeed(home, installed, "analyze", file, "--rate", "100", "--json"));
  expect(modes[0].frequencyHz).toBeCloseTo(frameFrequenciesHz()[0], 1);

  const demo = startModewatch(["demo", "--port", "0"], [installed]);
  const [pageUrl] = await until(() => /http:\S+/.exec(demo.seen.stdout), "the page's address");
  const script = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(pageUrl)).text())[1];
  expect((await fetch(new URL(script, pageUrl))).status).toBe(200);
  await until(() => /torsion +18\d\d rpm/.test(demo.seen.stdout), "a result from a worker");
  expect(await demo.stop()).toBe(0);

  const [pty, broker] = await Promise.all([openPty(), startMosquitto()]);
  const events = await watchEvents(broker.url);
  const sources = [{ type: "serial", path: pty.path, rateHz: 100, channels: FRAME_CHANNELS }];
  const config = writeConfig(
    { sources, modal: { windowS: 60 }, model: "frame.model.yaml" },
    { mqtt: { url: broker.url } },
  );
  await startModewatch(["run", config], [installed]).logged(/source connected/);
  await pty.write(lines);
  expect((await events.count("modes", 1))[0].modes.map(({ id }) => id)).toEqual(["1", "2", "3"]);
});

test("the lockfile names no registry", () => {
  expect(readFileSync(join(projectRoot, "package-lock.json"), "utf8")).not.toContain('"resolved"');
});
