import type { Element } from "../model.js";

export function pointMass(id: string, dof: number, massKg: number): Element {
  return { id, dofs: [dof], mass: [[massKg]] };
}
