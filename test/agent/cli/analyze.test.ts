import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { modewatch, scratchFile } from "../../support/cli.js";
import { addTones, buildingRig } from "../../support/modal-rig.js";
import { sharedData } from "../../support/shared-data.js";

/** Modes at 5, 14 and 20 Hz, a tone at 31 Hz, and a sensor that is not plugged in. */
function frameCsv() {
  const frame = { seed: 1, storeys: 3, firstHz: 5, dampingRatio: 0.01, sensors: [0, 2], noise: 0.05 };
  const { window } = buildingRig({ ...frame, rateHz: 100, durationS: 60 });
  addTones(window, { seed: 1, frequenciesHz: [31] });
  const [low, roof] = window.channels;
  const rows = Array.from(low, (value, n) => `${n / 100},${value},${roof[n]},0`);
  return scratchFile("frame.csv", `time,low,roof,spare\n${rows.join("\n")}\n`);
}

test("the real frame gives its eight published modes", async (context) => {
  const path = sharedData(context, "structures/steel-frame.npy");
  const options = ["--rate", "256", "--channels", "4,5", "--band", "0.5:10.5", "--json"];
  const { status, stdout } = await modewatch("analyze", path, ...options);
  expect(status).toBe(0);
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({ rateHz: 256, durationS: 240, channels: ["4", "5"], harmonics: [], warnings: [] });
  const publishedHz = [1.229, 1.436, 2.1, 4.017, 4.769, 6.683, 7.616, 9.664];
  expect(result.modes.map(({ frequencyHz }, m) => frequencyHz / publishedHz[m])).toEqual(
    publishedHz.map(() => expect.closeTo(1, 2)),
  );
});

test("JSON holds modes with their errors, harmonics and warnings", async () => {
  const result = JSON.parse((await modewatch("analyze", frameCsv(), "--json")).stdout);
  expect(result.rateHz).toBeCloseTo(100, 6);
  expect(result.channels).toEqual(["low", "roof", "spare"]);
  expect(result.modes).toHaveLength(3);
  expect(result.modes[0]).toEqual({
    frequencyHz: expect.closeTo(5, 1),
    frequencyStdHz: expect.closeTo(0.013, 2),
    dampingRatio: expect.closeTo(0.01, 2),
    dampingStd: expect.closeTo(0.0026, 3),
    shape: [expect.closeTo(0.445, 1), 1, 0],
  });
  expect(result.harmonics).toEqual([{ frequencyHz: expect.closeTo(31, 2) }]);
  expect(result.warnings).toEqual([expect.stringContaining("spare is dead")]);
});

test("the table goes to stdout and warnings to stderr", async () => {
  const { stdout, stderr } = await modewatch("analyze", frameCsv());
  expect(stdout).toMatch(/Mode +Frequency Hz .* Shape roof/);
  expect(stdout).toMatch(/^ +3 +20\.\d{3} /m);
  expect(stdout).toContain("Machine tones, not modes: 31 Hz");
  expect(stderr).toMatch(/^warning: Channel spare is dead/);
});

test("a band with nothing in it says so", async () => {
  expect((await modewatch("analyze", frameCsv(), "--band", "40:50")).stdout).toContain("No modes");
});

test.each(["10", "5:2", ":3", "a:b", "1:2:3", "60:70"])("--band %s is refused in one line", async (band) => {
  const { status, stdout, stderr } = await modewatch("analyze", frameCsv(), "--band", band);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^modewatch: .*--band.*\n$/);
});

test.each(["ssi", "fdd", "EFDD", "peak-picking"])("--method %s finds the three modes and the tone", async (method) => {
  const { stdout } = await modewatch("analyze", frameCsv(), "--method", method, "--rpm", "620", "--json");
  const { modes, harmonics } = JSON.parse(stdout);
  expect(modes.map(({ frequencyHz }) => Math.round(frequencyHz))).toEqual([5, 14, 20]);
  expect(harmonics).toMatchObject([{ order: 3 }]);
});

test("the --speed column is not analysed as a signal", async () => {
  const { channels } = JSON.parse((await modewatch("analyze", frameCsv(), "--speed", "spare", "--json")).stdout);
  expect(channels).toEqual(["low", "roof"]);
});

test.each([
  [() => ["--method", "magic"], /Give one of ssi, peak-picking, fdd, efdd/],
  [(path) => ["--report", path], /--report: .* is the recording itself/],
  [(path) => ["--report", `${path}.absent/out.html`], /--report: cannot write/],
])("misuse %# is refused in one line", async (optionsFor, fault) => {
  const path = frameCsv();
  const { status, stderr } = await modewatch("analyze", path, ...optionsFor(path));
  expect([status, stderr.split("\n")]).toEqual([2, [expect.stringMatching(fault), ""]]);
  expect(readFileSync(path, "utf8")).toMatch(/^time,/);
});
