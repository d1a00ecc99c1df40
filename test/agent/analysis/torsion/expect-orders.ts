import { expect } from "vitest";
import { analyzeTorsion } from "../../../../agent/analysis/torsion/analyze.js";
import { parseWheel } from "../../../../agent/analysis/torsion/wheel.js";

export const ENGINE_ORDERS = { 0.5: 0.05, 1: 0.02, 2: 0.3, 3.5: 0.02, 4: 0.12, 6: 0.06, 8: 0.3 };

export function analyzeEdges(timesS, teeth) {
  return analyzeTorsion({ first: { kind: "edges", timesS: Float64Array.from(timesS), wheel: parseWheel(teeth) } });
}

/** Orders 0.5 to 8 are all there: those in `truth` within 2 % or 0.001°, and every other under 0.002°. */
export function expectOrders({ orders }, truth) {
  expect(orders.slice(0, 16).map(({ order }) => order)).toEqual(Array.from({ length: 16 }, (_, i) => (i + 1) / 2));
  for (const { order, amplitudeDeg } of orders) {
    const toleranceDeg = truth[order] ? Math.max(0.001, 0.02 * truth[order]) : 0.002;
    expect(Math.abs(amplitudeDeg - (truth[order] ?? 0)), `order ${order}`).toBeLessThan(toleranceDeg);
  }
}
