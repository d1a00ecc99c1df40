import { candidatePoles } from "./clusters.js";
import { confirmPoles } from "./evidence.js";
import { leakageHz, standardErrorHz } from "./precision.js";
import { SPECTRAL_METHODS, type SpectralMode } from "./spectral/methods.js";
import type { Spectrum } from "./spectrum.js";
import type { Tone } from "./tones.js";

/** Each gives the modes, lowest first, of a spectrum from which `extractTones` has taken the tones. */
export const METHODS = { ssi, ...SPECTRAL_METHODS };

export type Method = keyof typeof METHODS;

function ssi(spectrum: Spectrum, tones: Tone[]): SpectralMode[] {
  const poles = confirmPoles(candidatePoles(spectrum), spectrum, tones);
  return poles.map((pole) => {
    const { frequencyHz, halfWidthHz } = pole;
    const frequencyStdHz = standardErrorHz(pole, poles, spectrum.durationS);
    // A peak as narrow as the window allows still has some damping.
    const ownHalfWidthHz = Math.max(halfWidthHz - leakageHz(spectrum.durationS), halfWidthHz / 4);
    return {
      ...pole,
      frequencyStdHz,
      dampingRatio: ownHalfWidthHz / frequencyHz,
      dampingStd: frequencyStdHz / frequencyHz,
    };
  });
}
