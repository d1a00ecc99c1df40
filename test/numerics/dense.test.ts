import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { cholesky, solvePositiveDefinite, tabulate, timesTransposed } from "../../numerics/dense.js";
import { seededRandom } from "../support/random.js";

test("a positive definite system is solved as by ml-matrix", () => {
  const { normal } = seededRandom(1);
  const factor = tabulate(9, 14, normal);
  const b = Float64Array.from({ length: 9 }, normal);
  const expected = solve(new Matrix(factor).mmul(new Matrix(factor).transpose()), Matrix.columnVector([...b]));
  expect([...solvePositiveDefinite(timesTransposed(factor, factor), b)]).toEqual(
    expected.to1DArray().map((x) => expect.closeTo(x, 10)),
  );
});

test.each([1, 2, Number.NaN, Infinity])("[[1, x], [x, 1]] has no Cholesky factor for x = %d", (x) => {
  expect(cholesky(tabulate(2, 2, (i, j) => (i === j ? 1 : x)))).toBeUndefined();
});
