import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

const folder = resolve(process.env.MODEWATCH_TEST_DATA ?? join(import.meta.dirname, "../../../shared/data"));

/** The path of a real recording. Without it the test skips and says so; under CI it fails. */
export function sharedData(context, name) {
  const path = join(folder, name);
  if (existsSync(path)) return path;
  const reason = `${path} is missing; set MODEWATCH_TEST_DATA to the folder of real recordings`;
  if (process.env.CI) throw new Error(reason);
  console.warn(`Skipped: ${reason}`);
  return context.skip(reason);
}
