import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readWheelCalibration, wheelFileText } from "../../calibration/wheel-file.js";
import { InputError } from "../../models/files/input-error.js";
import { scratchFile } from "../support/cli.js";

// Users hold files like this one. Never change it; a new format gets a fixture of its own.
const FORMAT_1 = join(import.meta.dirname, "wheel-format-1.json");
const TEXT = readFileSync(FORMAT_1, "utf8");
const CONTENT = {
  teeth: "8-1",
  uncertaintyDeg: 0.00005,
  indexDeg: 12.5,
  anglesDeg: [-135.12, -89.95, null, 45.08, 89.9, 135.03, 180.06],
};
const read = (content) => readWheelCalibration(scratchFile("wheel.json", content));

test("format 1 is read, also as Windows saves it", () => {
  expect(readWheelCalibration(FORMAT_1)).toEqual(CONTENT);
  expect(read(Buffer.from(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`, "utf16le"))).toEqual(CONTENT);
});

test("what is written is read back", () => {
  const listed = { teeth: [0, 90, 200], uncertaintyDeg: 1e-7, anglesDeg: [0.1, 89.9, 200] };
  expect(read(wheelFileText(listed))).toEqual(listed);
});

test.each([
  ['"version": 1', '"version": 2', /format 2 is from a newer ModeWatch/],
  ["45.08", '"x"', /wheel.json:6: anglesDeg\[3\]/],
  ["45.08", "145.08", /:6: anglesDeg\[4\]: the angles must ascend/],
  ["180.06", "280", /anglesDeg\[6\]: the angles must ascend within one turn/],
  ["45.08, 89.9, 135.03", "null, null, null", /most teeth have no angle/],
  ["indexDeg", "indexdeg", /:5: indexdeg/],
  ['"8-1"', "true", /:3: teeth: /],
  ["]\n}", "", /not valid/],
  [TEXT, '{ "modes": [] }', /not a wheel calibration/],
  [TEXT, "0.001\n0.002\n", /not a wheel calibration/],
  [TEXT, "", /not a wheel calibration/],
])("a fault is named with its place (%#)", (good, bad, message) => {
  const reading = () => read(TEXT.replace(good, bad));
  expect(reading).toThrow(InputError);
  expect(reading).toThrow(message);
});
