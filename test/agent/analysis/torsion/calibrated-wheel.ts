import { learnWheel } from "../../../../agent/analysis/torsion/coast-down.js";
import { parseWheel } from "../../../../agent/analysis/torsion/wheel.js";
import { COAST_DOWNS, edgeTimes, simulatedShaft } from "../../../support/encoder-rig.js";

export function coastDown(options = {}) {
  return simulatedShaft({ rpm: COAST_DOWNS.exponential(2400, 600, 3), durationS: 3, seed: 40, ...options });
}

export function learn(teeth, timesS, indexS = undefined) {
  return learnWheel({ kind: "edges", timesS, wheel: parseWheel(teeth), indexS });
}

export function calibrationOf(teeth, anglesDeg) {
  return learn(teeth, edgeTimes(coastDown(), anglesDeg)).calibration;
}
