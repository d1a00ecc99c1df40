import type { Complex } from "../../../../numerics/complex.js";
import { leakageHz } from "../precision.js";
import type { Spectrum } from "../spectrum.js";
import type { Resonance } from "../ssi.js";
import type { Tone } from "../tones.js";
import { bellAt } from "./bell.js";
import { singularPeaks } from "./fdd.js";
import { type Peak, type SpectralMode, toModes } from "./peaks.js";

/** The decay is followed for this many time constants. Later lags hold more scatter than signal. */
const TIME_CONSTANTS = 0.8;
const LAGS = 8;
const CORRECTIONS = 6;
/** The scatter of the decay's estimates over that of the bell fit, as measured on simulated structures. */
const INEFFICIENCY = 1.05;

/** Enhanced FDD: each bell goes back to the time domain, where its correlation function is a free decay. */
export function efdd(spectrum: Spectrum, tones: Tone[]): SpectralMode[] {
  return toModes(singularPeaks({ spectrum, tones }).map(fromDecay));
}

/**
 * Cutting a bell out of the spectrum rounds off its decay. So the estimate is the mode whose ideal bell, cut out in
 * the same way, decays as the measured one does.
 */
function fromDecay(peak: Peak): Peak {
  const { slice, own, rest, fitted } = peak;
  // The bell fades out where the floor or a neighbour takes over.
  const cut = own.map((level, k) => (slice.averages[k] * level) / (level + rest[k]));
  const decayOfBell = (powerAt: (k: number) => number): Resonance =>
    decayOf(
      peak,
      cut.map((share, k) => share * powerAt(k)),
    );
  const measured = decayOfBell((k) => slice.power[k]);
  let { frequencyHz, halfWidthHz } = peak;
  for (let count = 0; count < CORRECTIONS; count++) {
    const [trial, hz] = [{ frequencyHz, halfWidthHz }, slice.frequencyHz];
    const gain = peak.halfWidthHz / halfWidthHz;
    const ideal = decayOfBell((k) => fitted[k] + own[k] * ((gain * bellAt(trial, hz[k])) / bellAt(peak, hz[k]) - 1));
    frequencyHz += measured.frequencyHz - ideal.frequencyHz;
    halfWidthHz *= measured.halfWidthHz / ideal.halfWidthHz;
  }
  return {
    ...peak,
    frequencyHz,
    // A peak as narrow as the window allows still has some damping.
    halfWidthHz: Math.max(halfWidthHz, 1.25 * leakageHz(slice.durationS)),
    frequencyStdHz: INEFFICIENCY * peak.frequencyStdHz,
    halfWidthStdHz: INEFFICIENCY * peak.halfWidthStdHz,
  };
}

/** Straight lines through the correlation's log envelope (the logarithmic decrement) and through its phase. */
function decayOf(peak: Peak, bell: Float64Array): Resonance {
  const offsetsHz = peak.slice.frequencyHz.map((hz) => hz - peak.frequencyHz);
  const start = correlationAt(0, offsetsHz, bell).re;
  let [decay, turn, norm] = [0, 0, 0];
  for (let lag = 1; lag <= LAGS; lag++) {
    const lagS = (TIME_CONSTANTS * lag) / LAGS / (2 * Math.PI * peak.halfWidthHz);
    const { re, im } = correlationAt(lagS, offsetsHz, bell);
    decay += Math.log(start / Math.hypot(re, im));
    turn += Math.atan2(im, re);
    norm += 2 * Math.PI * lagS;
  }
  return { frequencyHz: peak.frequencyHz + turn / norm, halfWidthHz: decay / norm };
}

/** The inverse Fourier transform of a bell, without the carrier at the peak's frequency. */
function correlationAt(lagS: number, offsetsHz: Float64Array, bell: Float64Array): Complex {
  const sum = { re: 0, im: 0 };
  for (const [k, power] of bell.entries()) {
    sum.re += power * Math.cos(2 * Math.PI * offsetsHz[k] * lagS);
    sum.im += power * Math.sin(2 * Math.PI * offsetsHz[k] * lagS);
  }
  return sum;
}
