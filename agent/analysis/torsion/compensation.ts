import type { WheelCalibration } from "../../../calibration/wheel-file.js";
import { InputError } from "../../../models/files/input-error.js";
import { toothCount, type Wheel } from "./wheel.js";

/** Throws if the calibration was made for another wheel. */
export function checkCalibration(calibration: WheelCalibration, wheel: Wheel): void {
  const { teeth, anglesDeg } = calibration;
  const remedy = "correct the teeth, or calibrate this wheel";
  if (identity(teeth) !== identity(teethOf(wheel))) {
    const made = typeof teeth === "string" ? `wheel ${teeth}` : `another list of ${teeth.length} teeth`;
    throw new InputError(`the calibration is for ${made}, not for wheel ${wheel.name}; ${remedy}`);
  }
  if (anglesDeg.length !== toothCount(wheel)) {
    throw new InputError(
      `the calibration has ${anglesDeg.length} angles, but wheel ${wheel.name} has ${toothCount(wheel)} teeth; ${remedy}`,
    );
  }
}

export function teethOf(wheel: Wheel): WheelCalibration["teeth"] {
  return wheel.kind === "listed" ? wheel.anglesDeg : wheel.name;
}

/** 36-2-1 and 36-1-2 name the same wheel. */
function identity(teeth: WheelCalibration["teeth"]): string {
  if (typeof teeth !== "string") return `[${teeth.join()}]`;
  const [slots, ...gaps] = teeth.split("-");
  return [slots, ...gaps.sort()].join("-");
}
