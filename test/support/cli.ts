import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

export const projectRoot = join(import.meta.dirname, "../..");
export const builtCli = join(projectRoot, "dist/agent/cli/main.js");

/** Runs a program to its end, whatever its exit status. */
export function execute(program, args, options = {}) {
  return new Promise((resolve) => {
    execFile(program, args, { maxBuffer: 1 << 28, timeout: 110_000, ...options }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

export function modewatch(...args) {
  return execute(process.execPath, [builtCli, ...args]);
}

/** A folder that is removed when the current test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "modewatch-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

export function scratchFile(name, content, folder = scratchFolder()) {
  const path = join(folder, name);
  writeFileSync(path, content);
  return path;
}
