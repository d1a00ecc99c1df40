import { expect, onTestFinished, test, vi } from "vitest";
import { progressBar } from "../../../agent/cli/progress.js";

test.each([
  [true, 5000, /75% identifying/],
  [true, 100, /^$/],
  [false, 5000, /^$/],
])("with stderr a terminal (%s), work that has taken %i ms shows %s", (isTTY, elapsedMs, shown) => {
  const written = [];
  vi.spyOn(process, "stderr", "get").mockReturnValue({ isTTY, columns: 80, write: (text) => written.push(text) });
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  onTestFinished(() => vi.restoreAllMocks());
  const bar = progressBar();
  now.mockReturnValue(elapsedMs);
  bar.stage("identifying", 0.5, 1)(0.5);
  bar.stop();
  expect(written.join("")).toMatch(shown);
});
