// What a worker thread offers, by name.
export { identifyModes } from "./modal/identify.js";
export { analyzeTorsion } from "./torsion/analyze.js";
