import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { alignment } from "../../numerics/complex.js";
import { tabulate, times, timesTransposed } from "../../numerics/dense.js";
import { complexEigenvalues, eigenvector, hessenberg } from "../../numerics/eigenvalues.js";
import { symmetricEigenpairs } from "../../numerics/symmetric-eigen.js";
import { seededRandom } from "../support/random.js";

const SIZES = [1, 2, 3, 4, 7, 16, 40];
const byRealPart = (a, b) => a.re - b.re;
const near = ({ re, im }) => ({ re: expect.closeTo(re, 9), im: expect.closeTo(im, 9) });

test.each(SIZES)("complex eigenpairs of a random matrix of size %i agree with ml-matrix", (size) => {
  for (let seed = 1; seed <= 5; seed++) {
    const matrix = tabulate(size, size, seededRandom(seed).normal);
    const oracle = new EigenvalueDecomposition(new Matrix(matrix));
    const column = (i) => Float64Array.from(oracle.eigenvectorMatrix.getColumn(i));
    const expected = oracle.imaginaryEigenvalues
      .flatMap((im, i) => (im > 0 ? [{ re: oracle.realEigenvalues[i], im, i }] : []))
      .sort(byRealPart);
    const form = hessenberg(matrix);
    const values = complexEigenvalues(form).sort(byRealPart);
    expect(values).toEqual(expected.map(near));
    for (const [k, { i }] of expected.entries()) {
      expect(alignment(eigenvector(form, values[k]), { re: column(i), im: column(i + 1) })).toBeCloseTo(1, 9);
    }
  }
});

test("a cyclic permutation, on which the usual shifts stall, gives the roots of unity", () => {
  const cycle = tabulate(6, 6, (i, j) => (i === (j + 1) % 6 ? 1 : 0));
  const roots = [-0.5, 0.5].map((re) => near({ re, im: Math.sqrt(0.75) }));
  expect(complexEigenvalues(hessenberg(cycle)).sort(byRealPart)).toEqual(roots);
});

test.each(SIZES)("eigenpairs of a singular symmetric matrix of size %i agree with ml-matrix", (size) => {
  const factor = tabulate(size, Math.ceil(size / 2), seededRandom(size).normal);
  const matrix = timesTransposed(factor, factor);
  const pairs = symmetricEigenpairs(matrix);
  const expected = new EigenvalueDecomposition(new Matrix(matrix)).realEigenvalues.reverse();
  expect(pairs.map(({ value }) => value)).toEqual(expected.map((value) => expect.closeTo(value, 9)));
  for (const { value, vector } of pairs) {
    expect(Math.hypot(...vector)).toBeCloseTo(1, 12);
    expect([...times(matrix, vector)]).toEqual(Array.from(vector, (x) => expect.closeTo(value * x, 9)));
  }
});

test.each([Number.NaN, Infinity])("a matrix that holds %d is given up", (poison) => {
  const matrix = tabulate(6, 6, (i, j) => (i + j === 3 ? poison : 1 / (1 + i + j)));
  expect(complexEigenvalues(hessenberg(matrix))).toEqual([]);
  expect(symmetricEigenpairs(matrix)).toBeUndefined();
});
