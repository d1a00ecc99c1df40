import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { execute, projectRoot, scratchFile, scratchFolder } from "./support/cli.js";

test.each([
  ["agent", "numerics", 0],
  ["calibration", "models", 0],
  ["numerics", "models", 1],
  ["models", "calibration", 1],
  ["calibration", "agent", 1],
])("the import check on %s importing %s exits %i", async (importer, imported, status) => {
  const cwd = scratchFolder();
  for (const file of ["biome.json", "package.json", ".gitignore"]) cpSync(join(projectRoot, file), join(cwd, file));
  symlinkSync(join(projectRoot, "node_modules"), join(cwd, "node_modules"));
  for (const layer of [importer, imported]) mkdirSync(join(cwd, layer));
  scratchFile("b.ts", "export const b = 1;\n", join(cwd, imported));
  scratchFile("a.ts", `export { b } from "../${imported}/b.js";\n`, join(cwd, importer));
  const outcome = await execute("npm", ["run", "check:imports"], { cwd });
  expect([outcome.status, outcome.stderr.includes("Imports point one way")]).toEqual([status, status === 1]);
});
