// What a worker thread offers, by name.
import type { Identification } from "./modal/identify.js";
import { analyzeTorsion as analyze, type Torsion } from "./torsion/analyze.js";
import { identifyShaftModes as identify } from "./torsion/resonance/shaft-modes.js";
import { type SensedWindow, withEdges } from "./torsion/sensing.js";

export { identifyModes } from "./modal/identify.js";

export function analyzeTorsion(window: SensedWindow): Torsion {
  return analyze(withEdges(window));
}

export function identifyShaftModes({
  bandHz,
  ...window
}: SensedWindow & { bandHz?: [number, number] }): Identification {
  return identify({ ...withEdges(window), bandHz });
}
