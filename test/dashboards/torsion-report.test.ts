import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { analyzeTorsionWithSeries } from "../../agent/analysis/torsion/analyze.js";
import { identifyShaftModes } from "../../agent/analysis/torsion/resonance/shaft-modes.js";
import { torsionReportHtml } from "../../agent/outputs/reports/torsion-report.js";
import { openPage } from "../support/browser.js";
import { scratchFile } from "../support/cli.js";
import { driveTrain } from "../support/drive-train-rig.js";
import { runUp } from "../support/encoder-rig.js";

async function openReport(window, findings = []) {
  const modes = identifyShaftModes(window).modes.map((mode) => ({ ...mode, expectedHz: 40, shiftPct: -5.8 }));
  const html = await torsionReportHtml("<i>shaft.csv", {
    window,
    ...analyzeTorsionWithSeries(window),
    modes,
    findings,
  });
  const url = pathToFileURL(scratchFile("report.html", html)).href;
  return { ...(await openPage(url, { viewport: { width: 390, height: 800 } })), url };
}

test("the report of a run-up shows its resonance, needs no other file, and keeps sentences as text", async () => {
  const chain = { inertiasKgM2: [0.2, 0.5], stiffnessesNmPerRad: [8000] };
  const train = driveTrain({ ...chain, rpm: runUp(600, 2000, 10), durationS: 10, orderTorquesNm: { 2: 50 } });
  const [first, second] = [0, 1].map((station) => train.angles(station, { rateHz: 1000, countsPerTurn: 20_000 }));
  const findings = ["Cylinder 3 </script><b>misfires"];
  const { page, errors, requests, url } = await openReport({ first, second }, findings);
  const [trueHz] = train.frequenciesHz;
  expect(await page.locator("#findings li").allTextContents()).toEqual(findings);
  expect(await page.title()).toBe("Torsion of <i>shaft.csv");
  const cells = await page.locator("#modes td").allTextContents();
  expect([Number(cells[0]), ...cells.slice(4)]).toEqual([expect.closeTo(trueHz, 1), "40.00", "−5.8"]);
  expect(await page.locator("#signals h3").allTextContents()).toEqual([
    "Speed rpm",
    "Torsional angle degrees",
    "Twist degrees",
  ]);

  const { waterfall } = JSON.parse(await page.locator("#data").textContent());
  const loudest = waterfall.columns.filter((column) => column?.levelsDb[2 / waterfall.orderStep] === 0);
  expect(waterfall.against).toBe("rpm");
  expect(loudest[loudest.length >> 1].rpm / (30 * trueHz)).toBeCloseTo(1, 1);
  // Only the mark is green.
  const markedPixels = await page.$eval("#waterfall canvas", (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, i) => i % 4 === 0 && data[i + 1] > red + 80).length;
  });
  expect(markedPixels).toBeGreaterThan(100);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  expect([errors, requests]).toEqual([[], [url]]);
});

test("a shaft that stands still gets a report, which says why it is empty", async () => {
  const timesS = Float64Array.from({ length: 500 }, (_, i) => i / 100);
  const { page, errors } = await openReport({ first: { kind: "angles", timesS, anglesDeg: timesS.map(() => 12) } });
  expect(await page.locator("#waterfall").textContent()).toMatch(/does not turn/);
  expect(await page.locator("#modes").textContent()).toMatch(/None/);
  expect(await page.locator("#findings").isVisible()).toBe(false);
  expect(errors).toEqual([]);
});
