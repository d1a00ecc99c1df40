import { munkres } from "munkres";

/**
 * For each row its column, or undefined, such that the total cost is least.
 * A row left without a column costs 1, so no pair that costs 1 or more is made.
 */
export function cheapestPairs(costs: number[][]): (number | undefined)[] {
  const columns: (number | undefined)[] = costs.map(() => undefined);
  if (!costs[0]?.length) return columns;
  for (const [row, column] of munkres(costs.map((row) => row.map((cost) => Math.min(cost, 1))))) {
    if (costs[row][column] < 1) columns[row] = column;
  }
  return columns;
}
