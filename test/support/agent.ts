import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { stringify } from "yaml";
import { builtCli, scratchFile, scratchFolder } from "./cli.js";
import { frameModelYaml } from "./frame-rig.js";
import { subscribe, until } from "./services.js";

/** A config for one asset, "frame", with the rig's model beside it. */
export function writeConfig(asset, outputs = {}, folder = scratchFolder()) {
  scratchFile("frame.model.yaml", frameModelYaml(), folder);
  return scratchFile("config.yaml", stringify({ id: "hall", assets: [{ id: "frame", ...asset }], outputs }), folder);
}

/** Starts a command that runs until it is stopped, as `run` and `demo` do. */
export function startModewatch(args, command = [process.execPath, builtCli]) {
  const child = spawn(command[0], [...command.slice(1), ...args], { stdio: ["ignore", "pipe", "pipe"] });
  const ended = once(child, "close");
  const seen = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].on("data", (text) => {
      seen[stream] += text;
    });
  }
  const stop = async (signal = "SIGINT") => {
    child.kill(signal);
    const [status] = await ended;
    return status;
  };
  onTestFinished(() => stop("SIGKILL"));
  const logs = () => jsonLines(seen.stderr.slice(0, seen.stderr.lastIndexOf("\n")));
  const logged = (pattern, times = 1) =>
    until(() => {
      const entries = logs().filter(({ msg }) => pattern.test(msg));
      if (entries.length < times) throw new Error(`The log is:\n${seen.stderr}`);
      return entries.at(-1);
    }, `the log to say ${pattern}`);
  return { seen, logs, logged, stop };
}

export function jsonLines(text) {
  return text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/** The events that a subscriber gets: `of(type)` so far, and `count(type, n)` once there are n. */
export async function watchEvents(brokerUrl) {
  const { messages } = await subscribe(brokerUrl, "modewatch/+/+/+");
  const of = (type) => messages.map(({ text }) => JSON.parse(text)).filter((event) => event.type === type);
  const count = (type, n) => until(() => of(type).length >= n && of(type), `${n} ${type} events`);
  return { messages, of, count };
}
