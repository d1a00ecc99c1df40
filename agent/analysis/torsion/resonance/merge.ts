import type { Mode } from "../../modal/identify.js";
import { total } from "../rotation.js";
import { halfWidthHz } from "./peak.js";

/** Estimates within this many standard errors, or within a half-width, are of one mode. */
const SAME_MODE_ERRORS = 3;

/** The estimates of each mode, the most precise first. */
export function groupsOf<Estimate extends Mode>(estimates: Estimate[]): Estimate[][] {
  const groups: Estimate[][] = [];
  for (const estimate of estimates.toSorted((a, b) => a.frequencyStdHz - b.frequencyStdHz)) {
    const group = groups.find(([best]) => areOneMode(best, estimate));
    if (group) group.push(estimate);
    else groups.push([estimate]);
  }
  return groups;
}

function areOneMode(a: Mode, b: Mode): boolean {
  const errorHz = SAME_MODE_ERRORS * Math.hypot(a.frequencyStdHz, b.frequencyStdHz);
  return Math.abs(a.frequencyHz - b.frequencyHz) < errorHz + Math.max(halfWidthHz(a), halfWidthHz(b));
}

export function pooled(estimates: Mode[]): Mode {
  const frequency = weightedMean(estimates.map((mode) => ({ value: mode.frequencyHz, std: mode.frequencyStdHz })));
  const damping = weightedMean(estimates.map((mode) => ({ value: mode.dampingRatio, std: mode.dampingStd })));
  return {
    frequencyHz: frequency.value,
    frequencyStdHz: frequency.std,
    dampingRatio: damping.value,
    dampingStd: damping.std,
    shape: [1],
  };
}

interface Measured {
  value: number;
  std: number;
}

/** By inverse variance. The error is widened by Birge's ratio where the values scatter more than they claim. */
function weightedMean(values: Measured[]): Measured {
  const weight = total(values, ({ std }) => std ** -2);
  const centre = total(values, ({ value, std }) => value / std ** 2) / weight;
  const scatter = total(values, ({ value, std }) => ((value - centre) / std) ** 2) / Math.max(1, values.length - 1);
  return { value: centre, std: Math.sqrt(Math.max(1, scatter) / weight) };
}
