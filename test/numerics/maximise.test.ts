import { expect, test } from "vitest";
import { maximise } from "../../numerics/maximise.js";

test.each([0, 0.03, 0.382, 0.5, 0.77, 1])("finds a top at %d", (top) => {
  expect(maximise((x) => -Math.abs(x - top), 0, 1)).toBeCloseTo(top, 6);
});
