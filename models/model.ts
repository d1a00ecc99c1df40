import { Matrix } from "ml-matrix";

/** A named part with its own matrices, whose rows stand in the order of `dofs`. SI units. */
export interface Element {
  id: string;
  /** Indices into the model's DOFs. */
  dofs: number[];
  stiffness?: number[][];
  mass?: number[][];
}

export interface Model {
  dofs: string[];
  elements: Element[];
}

export function assemble(model: Model, which: "stiffness" | "mass"): Matrix {
  const global = Matrix.zeros(model.dofs.length, model.dofs.length);
  for (const { dofs, [which]: local = [] } of model.elements) {
    for (const [i, row] of local.entries()) {
      for (const [j, value] of row.entries()) global.set(dofs[i], dofs[j], global.get(dofs[i], dofs[j]) + value);
    }
  }
  return global;
}
