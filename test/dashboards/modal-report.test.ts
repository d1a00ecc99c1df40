import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { openPage } from "../support/browser.js";
import { modewatch, scratchFile, scratchFolder } from "../support/cli.js";
import { asLines, frameRig } from "../support/frame-rig.js";

async function openReport(header, rows) {
  const path = join(scratchFolder(), "report.html");
  const file = scratchFile("<i>frame.csv", asLines([header, ...rows]));
  const { status, stdout } = await modewatch("analyze", file, "--rate", "100", "--report", path, "--json");
  expect(status).toBe(0);
  const url = pathToFileURL(path).href;
  return { ...(await openPage(url)), url, analysis: JSON.parse(stdout) };
}

/** Each plot's picture. */
function canvasesOf(page, selector) {
  return page.$$eval(`${selector} canvas`, (canvases) => canvases.map((canvas) => canvas.toDataURL()));
}

test("the report shows what analyze found, needs no other file, and keeps names as text", async () => {
  const names = ["</script><b>low", "$& mid", "roof"];
  const { page, errors, requests, url, analysis } = await openReport(names, frameRig(1).rows(120));
  const shownHz = await page.locator("#modes tbody td:nth-child(2)").allTextContents();
  expect(shownHz.map(Number)).toEqual(analysis.modes.map(({ frequencyHz }) => expect.closeTo(frequencyHz, 2)));
  expect(shownHz).toHaveLength(3);
  const mac = await page.locator("#mac td").allTextContents();
  expect(mac.map((text) => Math.round(Number(text)))).toEqual([1, 0, 0, 0, 1, 0, 0, 0, 1]);
  expect(await page.locator("#shapes figure").first().locator(".name").allTextContents()).toEqual(names);
  expect(await page.locator("#signals h3").allTextContents()).toEqual(names);
  expect(await page.title()).toBe("Modes of <i>frame.csv");

  const { poles, singularValues } = JSON.parse(await page.locator("#data").textContent());
  const [highestDb] = singularValues.levelsDb;
  const peakHz = singularValues.frequencyHz[highestDb.indexOf(0)];
  const isAtMode = (hz) => analysis.modes.some(({ frequencyHz }) => Math.abs(hz / frequencyHz - 1) < 0.015);
  expect(isAtMode(peakHz)).toBe(true);
  expect(poles.filter(({ role, frequencyHz }) => role === "mode" && isAtMode(frequencyHz)).length).toBeGreaterThan(9);
  expect(new Set(await canvasesOf(page, "main")).size).toBe(5);
  expect([errors, requests]).toEqual([[], [url]]);
});

test("dragging zooms both frequency plots, and a double click undoes it", async () => {
  const { page } = await openReport(["a", "b", "c"], frameRig(1).rows(60));
  const picture = async () => (await canvasesOf(page, "#stabilisation"))[0];
  const whole = await picture();
  const { x, y, width } = await page.locator("#singular-values .u-over").boundingBox();
  await page.mouse.move(x + 0.3 * width, y + 50);
  await page.mouse.down();
  await page.mouse.move(x + 0.6 * width, y + 50, { steps: 4 });
  await page.mouse.up();
  await expect.poll(async () => (await picture()) === whole).toBe(false);
  await page.mouse.dblclick(x + 0.5 * width, y + 50);
  await expect.poll(async () => (await picture()) === whole).toBe(true);
});

test("a recording of dead channels still gets a report, which says why it is empty", async () => {
  const { page, errors } = await openReport(["a", "b"], Array(500).fill([0, 9.81]));
  expect(await page.locator("#modes").textContent()).toMatch(/No modes/);
  expect(await page.locator("#warnings li").allTextContents()).toEqual(Array(2).fill(expect.stringMatching(/dead/)));
  expect(errors).toEqual([]);
});
