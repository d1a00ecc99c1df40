import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { loadConfig } from "../../agent/config/load.js";
import { writeConfig } from "../support/agent.js";

/** 8N1: a start bit, eight bits and a stop bit. */
const BITS_PER_BYTE = 10;

test.each([
  ["edge-times", (58 * 6000) / 60],
  ["accelerometer-lines", 500],
])("the config in %s loads and fits the sketch", (name, linesPerS) => {
  const sketch = readFileSync(join(import.meta.dirname, "../../examples/firmware", name, `${name}.ino`), "utf8");
  const yaml = sketch.match(/(?<=^\/\/ {3}).*/gm).join("\n");
  const [source] = loadConfig(writeConfig(parse(yaml)), {}).assets[0].sources;
  const longestLine = sketch.match(/"([-\d,]+)\\n"/)[1];
  expect(sketch).toContain(`BAUD = ${source.baudRate};`);
  expect(source.rateHz?.toString()).toBe(sketch.match(/RATE_HZ = (\d+);/)?.[1]);
  expect(longestLine.split(",")).toHaveLength(source.channels.length);
  expect((longestLine.length + 1) * BITS_PER_BYTE * linesPerS).toBeLessThan(source.baudRate);
});
