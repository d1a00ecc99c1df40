import { expect, test } from "vitest";
import { parseWheel, toothCount } from "../../../../agent/analysis/torsion/wheel.js";
import { InputError } from "../../../../models/files/input-error.js";

test.each([
  [120, 120],
  ["1", 1],
  ["60-2", 58],
  [" 36-2-2-2 ", 30],
  [[0, 90, 180, 200], 4],
  ["-10, 80, 200", 3],
])("wheel %j has %i teeth", (teeth, count) => {
  expect(toothCount(parseWheel(teeth))).toBe(count);
});

test.each([
  [""],
  [0],
  [60.5],
  ["60-"],
  ["60-0"],
  ["4-4"],
  ["sixty"],
  [1e9],
  [[]],
  ["0,,90"],
  [[0, 90, 90]],
  [[0, 360]],
])("%j is refused with a remedy", (teeth) => {
  expect(() => parseWheel(teeth)).toThrow(InputError);
  expect(() => parseWheel(teeth)).toThrow(/; (give|list) /);
});
