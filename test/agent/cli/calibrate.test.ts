import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { modewatch, scratchFile, scratchFolder } from "../../support/cli.js";
import {
  coastingRotor,
  edgeTimes,
  misplaced,
  runUp,
  simulatedShaft,
  toothAngles,
  withFaults,
} from "../../support/encoder-rig.js";
import { coastDown } from "../analysis/torsion/calibrated-wheel.js";
import { ENGINE_ORDERS, expectOrders } from "../analysis/torsion/expect-orders.js";

const WHEEL = misplaced(toothAngles(60, [58, 59]), { whiteDeg: 0.1, eccentricDeg: 0.05 });
const fileOf = (values) => scratchFile("edges.txt", `${values.join("\n")}\n`);
const calibrate = (path, out, ...more) =>
  modewatch("calibrate", "encoder", path, "--teeth", "60-2", "--out", out, ...more);

test("after calibration on an engine's coast-down, a run-up with faults gives its true orders", async () => {
  const out = join(scratchFolder(), "wheel.json");
  const rotor = coastingRotor({ fromRpm: 3000, toRpm: 300, dragRpmPerS: () => 400, pulses: { 2: 1, 4: 0.25 } });
  const learned = await calibrate(fileOf(edgeTimes(rotor, WHEEL)), out, "--json");
  expect(JSON.parse(learned.stdout)).toMatchObject({ vibratingOrders: [2, 4], errorRmsDeg: expect.closeTo(0.07, 1) });

  const shaft = simulatedShaft({ rpm: runUp(900, 3000, 5), durationS: 5, orders: ENGINE_ORDERS, seed: 7 });
  const run = ["torsion", fileOf(withFaults(edgeTimes(shaft, WHEEL), 1 / 2000, 1)), "--teeth", "60-2", "--json"];
  const [raw, compensated] = await Promise.all([modewatch(...run), modewatch(...run, "--calibration", out)]);
  expectOrders(JSON.parse(compensated.stdout), ENGINE_ORDERS);
  expect(compensated.stderr).not.toMatch(/whole orders include/);
  expect(() => expectOrders(JSON.parse(raw.stdout), ENGINE_ORDERS)).toThrow();

  const other = await modewatch(...run.with(3, "36-1"), "--calibration", out);
  expect(other).toMatchObject({ status: 2, stderr: expect.stringMatching(/for wheel 60-2, not for wheel 36-1/) });
});

test("a timer that wraps is read, and the file that was there is kept", async () => {
  const out = scratchFile("wheel.json", "old");
  const counts = fileOf(edgeTimes(coastDown(), WHEEL).map((timeS) => Math.round(timeS * 16e6) % 2 ** 24));
  const { status, stdout } = await calibrate(counts, out, "--tick-hz", "16000000", "--counter-bits", "24");
  expect(status).toBe(0);
  expect(stdout).toMatch(/Spacing error +0\.0[67]\d+° RMS.*wheel\.json\.1\.bak/s);
  expect(readFileSync(`${out}.1.bak`, "utf8")).toBe("old");
  expect(JSON.parse(readFileSync(out, "utf8"))).toMatchObject({ version: 1, teeth: "60-2" });
});

test("a refusal is one line and touches no file", async () => {
  const timesS = edgeTimes(coastDown(), WHEEL);
  const [out, path] = [scratchFile("wheel.json", "old"), fileOf(timesS)];
  const refusals = await Promise.all([
    calibrate(fileOf(timesS.subarray(0, 400)), out),
    calibrate(path, path),
    modewatch("calibrate", "encoder", path, "--out", out),
  ]);
  for (const [i, reason] of [/needs 16 turns/, /the recording itself/, /--teeth/].entries()) {
    expect(refusals[i]).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(reason) });
    expect(refusals[i].stderr.trim()).not.toContain("\n");
  }
  expect(readFileSync(out, "utf8")).toBe("old");
  expect(readdirSync(join(out, ".."))).toEqual(["wheel.json"]);
  expect(existsSync(`${path}.1.bak`)).toBe(false);
});
