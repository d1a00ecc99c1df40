import { CholeskyDecomposition, EigenvalueDecomposition, inverse } from "ml-matrix";
import { assemble, type Model } from "./model.js";
import { unitPeak } from "./shapes.js";

export interface ModelMode {
  frequencyHz: number;
  /** One value per DOF, largest 1. */
  shape: number[];
}

export interface ModelModes {
  dofs: string[];
  rigidBodyModes: number;
  /** Elastic modes, lowest first. */
  modes: ModelMode[];
}

/** An eigenvalue below this share of the largest is zero but for rounding. */
const RIGID_BODY_SHARE = 64 * Number.EPSILON;

/** Solves K φ = ω² M φ as the symmetric problem L⁻¹ K L⁻ᵀ y = ω² y, with M = L Lᵀ and φ = L⁻ᵀ y. */
export function solveModes(model: Model): ModelModes {
  const inverseFactor = inverse(new CholeskyDecomposition(assemble(model, "mass")).lowerTriangularMatrix);
  const symmetric = inverseFactor.mmul(assemble(model, "stiffness")).mmul(inverseFactor.transpose());
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });
  const shapes = inverseFactor.transpose().mmul(eigenvectorMatrix);
  const rigidBodyLimit = RIGID_BODY_SHARE * Math.max(...realEigenvalues);
  const modes = realEigenvalues.flatMap((eigenvalue, index) =>
    eigenvalue > rigidBodyLimit
      ? [{ frequencyHz: Math.sqrt(eigenvalue) / (2 * Math.PI), shape: unitPeak(shapes.getColumn(index)) }]
      : [],
  );
  return { dofs: model.dofs, rigidBodyModes: model.dofs.length - modes.length, modes };
}
