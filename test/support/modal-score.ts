import { identifyModes } from "../../agent/analysis/modal/identify.js";
import { mac } from "../../models/shapes.js";
import { median } from "../../numerics/statistics.js";
import { rms } from "./modal-rig.js";

/** Identifies each case { modes, window } and holds the result against the rig's true modes. */
export function score(cases, { tolerance = 0.015, leastMac = 0.9 } = {}) {
  const pairs = [];
  let [missed, spurious] = [0, 0];
  for (const { modes, window } of cases) {
    const unclaimed = new Set(identifyModes(window).modes);
    for (const truth of modes) {
      const error = (mode) => Math.abs(mode.frequencyHz / truth.frequencyHz - 1);
      const [found] = [...unclaimed]
        .filter((mode) => error(mode) < tolerance && mac(mode.shape, truth.shape) > leastMac)
        .sort((a, b) => error(a) - error(b));
      if (unclaimed.delete(found)) pairs.push([found, truth]);
      else missed++;
    }
    spurious += unclaimed.size;
  }
  const covered = (key, stdKey) =>
    (100 * pairs.filter(([found, truth]) => Math.abs(found[key] - truth[key]) < 2 * found[stdKey]).length) /
    pairs.length;
  return {
    found: pairs.length,
    missed,
    spurious,
    frequencyRmsPct: 100 * rms(pairs.map(([found, truth]) => found.frequencyHz / truth.frequencyHz - 1)),
    dampingMedianPct:
      100 * median(pairs.map(([found, truth]) => Math.abs(found.dampingRatio / truth.dampingRatio - 1))),
    frequencyCoveredPct: covered("frequencyHz", "frequencyStdHz"),
    dampingCoveredPct: covered("dampingRatio", "dampingStd"),
  };
}

/** `count` cases from the seed `first` on, made one at a time. */
export function* seeded(first, count, caseOf) {
  for (let seed = first; seed < first + count; seed++) yield caseOf(seed);
}
