import { expect, test } from "vitest";
import { startModewatch, watchEvents } from "../support/agent.js";
import { until } from "../support/services.js";

test("the demo shows a healthy frame and a shaft, then the damage and its alert, and ends cleanly", async () => {
  const demo = startModewatch(["demo", "--port", "0"]);
  const [, pageUrl, brokerUrl] = await until(() => /(http:\S+).*(mqtt:\S+)/s.exec(demo.seen.stdout), "the addresses");
  const events = await watchEvents(brokerUrl);
  expect(await (await fetch(pageUrl)).text()).toContain("ModeWatch");

  const [alert] = await events.count("alert", 1);
  expect(alert).toMatchObject({ asset: "frame", rule: "frequency-shift", state: "raised" });
  // The demo sends no slower than real time, so its user waits no longer than these seconds of signal.
  expect(alert.elapsedS).toBeLessThan(55);
  expect(demo.seen.stdout).toMatch(/ 13\.0 s +frame +modes/);
  expect(events.of("torsion")[0].orders.find(({ order }) => order === 2).amplitudeDeg).toBeCloseTo(0.3, 1);

  expect(await demo.stop()).toBe(0);
  expect(demo.seen.stdout).toMatch(/The frame is damaged.*frequency-shift raised/s);
  expect(demo.seen.stderr).toBe("");
});
