import type { Element } from "../model.js";

/** A spring between two DOFs, or between one DOF and the ground. */
export function spring(id: string, dofs: number[], stiffnessNPerM: number): Element {
  return { id, dofs, stiffness: dofs.map((row) => dofs.map((column) => (row === column ? 1 : -1) * stiffnessNPerM)) };
}
