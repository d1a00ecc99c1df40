import { efdd } from "./efdd.js";
import { fdd } from "./fdd.js";
import { peakPicking } from "./peak-picking.js";

export type { SpectralMode } from "./peaks.js";

/** Each gives the modes, lowest first, of a spectrum from which `extractTones` has taken the tones. */
export const SPECTRAL_METHODS = { "peak-picking": peakPicking, fdd, efdd };
