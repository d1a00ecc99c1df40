import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** A file that the build made from dashboards/web. */
export function readBundled(name: string): Promise<string> {
  const packageFolder = dirname(createRequire(import.meta.url).resolve("modewatch/package.json"));
  return readFile(join(packageFolder, "dist/web", name), "utf8");
}
