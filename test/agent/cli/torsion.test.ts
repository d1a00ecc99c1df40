import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { modewatch, scratchFile, scratchFolder } from "../../support/cli.js";
import { edgeTimes, sampled, simulatedShaft, toothAngles, wrapped } from "../../support/encoder-rig.js";
import { sharedData } from "../../support/shared-data.js";
import { ENGINE_ORDERS, expectOrders } from "../analysis/torsion/expect-orders.js";

async function torsion(...args) {
  const { status, stdout, stderr } = await modewatch("torsion", ...args, "--json");
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

function readCsv(path) {
  const [header, ...lines] = readFileSync(path, "utf8").trim().split("\n");
  return { header, rows: lines.map((line) => line.split(",").map(Number)) };
}

function correlation(a, b) {
  const centred = (values) => {
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    return values.map((value) => value - mean);
  };
  const dot = (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0);
  const [x, y] = [centred(a), centred(b)];
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

describe("real recordings", () => {
  test("the thruster turns at 3227 rpm, twisted by 3.02° as its torque sensor says", async (context) => {
    const path = sharedData(context, "shafts/thruster.csv");
    const out = join(scratchFolder(), "series.csv");
    const result = await torsion(path, "--angle", "2", "--second", "3", "--unit", "deg", "--series", out);
    expect(result.meanRpm).toBeCloseTo(3227, 0);
    expect(result.twistMeanDeg).toBeCloseTo(3.02, 2);
    const { header, rows } = readCsv(out);
    expect(header).toBe("timeS,rpm,angleDeg,twistDeg");
    // A mean over 15 samples at 1 kHz is 3 dB down at 30 Hz.
    const lowPassed = (table, column) =>
      table.slice(15).map((_, i) => table.slice(i, i + 15).reduce((sum, row) => sum + row[column], 0));
    expect(correlation(lowPassed(rows, 3), lowPassed(readCsv(path).rows, 6))).toBeGreaterThan(0.99);
  });

  test("the thruster's first gear has a ratio of 3", async (context) => {
    const args = [sharedData(context, "shafts/thruster.csv"), "--angle", "3", "--second", "4", "--unit", "deg"];
    expect(Math.abs((await torsion(...args, "--ratio", "3")).twistMeanDeg)).toBeLessThan(2);
    expect((await modewatch("torsion", ...args)).stderr).toMatch(/turns 3 times/);
  });

  test("the engine start with a 60-2 wheel ends at 1691 rpm", async (context) => {
    const path = sharedData(context, "shafts/crank-60-2.csv");
    expect((await torsion(path, "--teeth", "60-2", "--level", "Channel 0")).finalRpm).toBeCloseTo(1691, 0);
  });

  test("the engine with a 36-2-1 wheel idles at 1419 rpm", async (context) => {
    const path = sharedData(context, "shafts/crank-36-2-1.csv");
    expect((await torsion(path, "--teeth", "36-2-1", "--level", "2")).meanRpm).toBeCloseTo(1419, 0);
  });

  test("the analogue pickup passes 931 teeth in 6 s, at about 160 rpm", async (context) => {
    const result = await torsion(
      sharedData(context, "shafts/crank-analogue.csv"),
      "--teeth",
      "60-2",
      "--level",
      "crank",
    );
    expect(result.meanRpm).toBeCloseTo((931 / 58) * 10, 0);
    expect(result.warnings).toHaveLength(1);
  });

  test.for([
    ["crank-60-2.csv", "36-1", "60-2"],
    ["crank-analogue.csv", "60", "60-2"],
    ["crank-36-2-1.csv", "60-2", "36-2-1"],
  ])("%s with --teeth %s is seen to be %s", async ([name, teeth, seen], context) => {
    const result = await modewatch("torsion", sharedData(context, `shafts/${name}`), "--teeth", teeth, "--level", "2");
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(`as on a ${seen} wheel`) });
  });
});

const shaft = simulatedShaft({ rpm: 1500, durationS: 2, orders: ENGINE_ORDERS, seed: 401 });

test("a file of edge times gives JSON, a table and a series", async () => {
  const path = scratchFile("edges.txt", edgeTimes(shaft, toothAngles(36, [0])).join("\n"));
  expectOrders(await torsion(path, "--teeth", "36-1"), ENGINE_ORDERS);
  const out = join(scratchFolder(), "series.csv");
  const { stdout, stderr } = await modewatch("torsion", path, "--teeth", "36-1", "--series", out);
  expect(stdout).toMatch(/1500\.\d rpm mean/);
  expect(stdout).toMatch(/ 2\.0 +50\.0 +0\.3000/);
  expect(stderr).toMatch(/whole orders include the wheel's own/);
  const { header, rows } = readCsv(out);
  expect(header).toBe("timeS,rpm,angleDeg");
  expect(rows[500][2]).toBeCloseTo(shaft.vibrationDegAt(rows[500][0]), 2);
});

test("wrapping radians with no time column need only the rate", async () => {
  const radians = (angleDeg) => (wrapped(angleDeg) * Math.PI) / 180;
  const { values } = sampled(shaft.angleDegAt, 2000, 2);
  const path = scratchFile(
    "a.csv",
    Array.from(values, (deg) => [radians(deg), radians(((deg - 2) * 3) / 7)]).join("\n"),
  );
  const result = await torsion(path, ..."--angle 1 --second 2 --ratio 7/3 --unit rad --rate 2000".split(" "));
  expectOrders(result, ENGINE_ORDERS);
  expect(result.twistMeanDeg).toBeCloseTo(2, 6);
});

test("a sampled logic level warns of its coarse timing", async () => {
  const { values } = sampled((timeS) => Number(shaft.angleDegAt(timeS) % 10 < 5), 9973, 2);
  const result = await torsion(
    scratchFile("l.csv", values.join("\n")),
    ..."--teeth 36 --level 1 --rate 9973".split(" "),
  );
  expect(result.meanRpm).toBeCloseTo(1500, 0);
  expect(result.warnings.join()).toMatch(/only to 0\.90°/);
});

const TABLE = "time,a\n0.1,0\n0.2,1\n";
test.each([
  ["0.1\n0.2\n0.15\n", "--teeth 60-2", /in\.csv:3: time runs backwards, from 0.2 to 0.15/],
  [TABLE, "--teeth 60-2", /2 columns.*--level/],
  [TABLE, "--teeth 60x2 --level a", /--teeth: "60x2" is not a wheel/],
  [TABLE, "", /--teeth.*--angle/],
  [TABLE, "--teeth 60 --angle a", /cannot be used with/],
  [TABLE, "--angle a", /--unit/],
  [TABLE, "--angle 1 --unit deg", /is the time/],
  [TABLE, "--angle a --unit deg --ratio 2", /--second/],
  [TABLE, "--angle a --unit deg --series FILE", /the recording itself/],
])("%j with '%s' is refused in one line", async (content, args, message) => {
  const path = scratchFile("in.csv", content);
  const { status, stderr } = await modewatch(
    "torsion",
    path,
    ...(args.match(/\S+/g) ?? []).map((arg) => arg.replace("FILE", path)),
  );
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
  expect(stderr.trim().split("\n")).toHaveLength(1);
});
