import type { ModelModes } from "../../models/modes.js";

/** What gives one value of a mode's shape. */
export interface Sensor {
  kind: "acceleration" | "velocity" | "angle";
  dof?: string;
  /** Where the sensor sees the difference between two DOFs. */
  lessDof?: string;
}

/** A mode of the model as the asset's sensors would see it. */
export interface ReferenceMode {
  id: string;
  frequencyHz: number;
  /** One value per sensor; NaN for one that names no DOF. */
  shape: number[];
}

/** A mode that moves the sensors less than this, for a largest movement of 1, has a node at all of them. */
const LEAST_VISIBLE_MOVEMENT = 1e-3;

/** The model's modes that lie in the band and move at least one sensor. */
export function referenceModes(
  model: ModelModes | undefined,
  sensors: Sensor[],
  [lowHz, highHz]: [number, number],
): ReferenceMode[] {
  if (!model) return [];
  const at = (shape: number[], dof = ""): number => shape[model.dofs.indexOf(dof)] ?? Number.NaN;
  return model.modes
    .map(({ frequencyHz, shape }, index) => ({
      id: String(index + 1),
      frequencyHz,
      shape: sensors.map(({ dof, lessDof }) => at(shape, dof) - (lessDof ? at(shape, lessDof) : 0)),
    }))
    .filter(({ frequencyHz }) => frequencyHz >= lowHz && frequencyHz <= highHz)
    .filter(({ shape }) => !shape.every((value) => Math.abs(value) < LEAST_VISIBLE_MOVEMENT));
}
