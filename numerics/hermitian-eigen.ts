import type { ComplexVector } from "./complex.js";
import { tabulate } from "./dense.js";
import { symmetricEigenpairs } from "./symmetric-eigen.js";

/** The eigenvalues of a Hermitian matrix, largest first, with unit eigenvectors. None if it is not finite. */
export function hermitianEigenpairs(rows: ComplexVector[]): { value: number; vector: ComplexVector }[] {
  const size = rows.length;
  // The real matrix [Re -Im; Im Re] has each eigenvalue twice: for a vector, and for i times that vector.
  const embedded = tabulate(2 * size, 2 * size, (i, j) => {
    const { re, im } = rows[i % size];
    if (i < size === j < size) return re[j % size];
    return i < size ? -im[j - size] : im[j];
  });
  return (symmetricEigenpairs(embedded) ?? [])
    .filter((_, rank) => rank % 2 === 0)
    .map(({ value, vector }) => ({ value, vector: { re: vector.subarray(0, size), im: vector.subarray(size) } }));
}
