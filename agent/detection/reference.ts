import type { ModelModes } from "../../models/modes.js";
import type { VibrationChannel } from "../config/channels.js";

/** A mode of the model as the asset's sensors would see it. */
export interface ReferenceMode {
  id: string;
  frequencyHz: number;
  /** One value per vibration channel; NaN for a channel that names no DOF. */
  shape: number[];
}

/** A mode that moves the sensors less than this, for a largest movement of 1, has a node at all of them. */
const LEAST_VISIBLE_MOVEMENT = 1e-3;

/** The model's modes that lie in the band and move at least one sensor. */
export function referenceModes(
  model: ModelModes | undefined,
  sensors: VibrationChannel[],
  [lowHz, highHz]: [number, number],
): ReferenceMode[] {
  if (!model) return [];
  const rows = sensors.map(({ dof = "" }) => model.dofs.indexOf(dof));
  return model.modes
    .map(({ frequencyHz, shape }, index) => ({
      id: String(index + 1),
      frequencyHz,
      shape: rows.map((row) => shape[row] ?? Number.NaN),
    }))
    .filter(({ frequencyHz }) => frequencyHz >= lowHz && frequencyHz <= highHz)
    .filter(({ shape }) => !shape.every((value) => Math.abs(value) < LEAST_VISIBLE_MOVEMENT));
}
