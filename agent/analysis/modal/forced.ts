import { combine, powers, squaredNorm } from "../../../numerics/complex.js";
import { nextPowerOfTwo } from "../../../numerics/fourier.js";
import { mean, median } from "../../../numerics/statistics.js";
import { type Envelope, envelopeOf } from "./envelope.js";
import { linesBetween, linesOf, type Spectrum } from "./spectrum.js";
import type { Pole } from "./ssi.js";

/** A window's spectrum before and after tones were subtracted. */
export interface Spectra {
  whole: Spectrum;
  rest: Spectrum;
}

/** What an envelope does over a short stretch of time. */
interface Stretch {
  power: number;
  /** The phase's second difference, to which a frequency that is off or slowly changing adds nothing. */
  bendRad: number;
  /** The fall of the log amplitude. */
  fall: number;
}

/** Less than even welded steel has. */
export const NO_DAMPING = 0.0005;
/** The narrowest band holds this many independent lines, or this many half-widths if that is more. */
const NARROWEST = { lines: 48, halfWidths: 16 };
/** Narrow bands keep noise out; wide ones resolve beats, wander and frequent impacts. */
const WIDENINGS = [1, 2, 4, 8];
/** In lines. A peak that needs more spans too many lives to be a tone that was missed, and would cost the most time. */
const WIDEST = 1024;
/** A Hann window over the band ties neighbouring steps of the envelope together. */
const LAG_STEPS = 2;
/** The phase of a mode that stays loud by chance shows too little damping, but hardly ever this little. */
const TOO_SMOOTH = { dampingRatio: NO_DAMPING / 4, shareOfOwn: 0.1 };
/** In fewer cycles a lightly damped mode has not lived once, and may be as smooth as a tone. */
const FEWEST_CYCLES = 100;
/** The rest of the time may hold a machine's starts and stops, or the nulls of a beat. */
const SMOOTH_SHARE = 0.75;
/** The rest of the time may hold the impacts. */
const FALLING_SHARE = 2 / 3;

/**
 * A mode is either shaken at random, which jolts its phase as hard as its damping demands, or it rings down.
 * A machine's tone does neither, however it swells, beats, wanders, starts or stops.
 */
export function hasSmoothPhase(pole: Pole, { whole, rest }: Spectra): boolean {
  if (pole.frequencyHz * rest.durationS < FEWEST_CYCLES) return false;
  const limitHz = Math.max(TOO_SMOOTH.dampingRatio * pole.frequencyHz, TOO_SMOOTH.shareOfOwn * pole.halfWidthHz);
  const power = peakPower(pole, rest);
  return bandSizes(pole, whole).some((size) => {
    const envelope = envelopeOf(whole, pole, size);
    // A louder tone in the band steadies the phase of a true mode in proportion.
    const drowning = Math.max(1, (size * squaredNorm(envelope)) / power);
    const squaredBend = quantile(stretchesOf(envelope), SMOOTH_SHARE, ({ bendRad }) => bendRad ** 2);
    return drowning * asHalfWidthHz(squaredBend, envelope) < limitHz && !falls(pole, envelope, 0.5);
  });
}

export function ringsDown(pole: Pole, spectrum: Spectrum): boolean {
  return bandSizes(pole, spectrum).some((size) => falls(pole, envelopeOf(spectrum, pole, size), FALLING_SHARE));
}

/** Whether the amplitude falls as fast as a free mode's for this share of the time. */
function falls({ frequencyHz }: Pole, envelope: Envelope, share: number): boolean {
  const leastFall = quantile(stretchesOf(envelope), 1 - share, ({ fall }) => fall);
  return asHalfWidthHz(leastFall, envelope) > NO_DAMPING * frequencyHz;
}

/** In one lag a free mode's log amplitude falls by 2π × half-width × lag; a shaken one's phase varies by as much. */
function asHalfWidthHz(perLag: number, { stepS }: Envelope): number {
  return perLag / (2 * Math.PI * LAG_STEPS * stepS);
}

function bandSizes({ frequencyHz, halfWidthHz }: Pole, { lineHz, durationS }: Spectrum): number[] {
  const narrowest = nextPowerOfTwo(Math.max(NARROWEST.lines / durationS, NARROWEST.halfWidths * halfWidthHz) / lineHz);
  return WIDENINGS.map((factor) => factor * narrowest).filter(
    (size) => size <= WIDEST && (size / 2) * lineHz < frequencyHz,
  );
}

/** Half of a peak's power lies within a half-width of its centre. The median keeps out a tone that stands there. */
function peakPower({ frequencyHz, halfWidthHz, shape }: Pole, spectrum: Spectrum): number {
  const reachHz = Math.max(halfWidthHz, 1 / spectrum.durationS);
  const top = linesBetween(spectrum, frequencyHz - reachHz, frequencyHz + reachHz);
  const power = powers(combine(linesOf(spectrum, top), shape));
  return 2 * power.length * Math.min(mean(power), 2 * median(power));
}

function stretchesOf(envelope: Envelope): Stretch[] {
  const power = powers(envelope);
  const phaseRad = envelope.re.map((re, n) => Math.atan2(envelope.im[n], re));
  return Array.from({ length: power.length - 2 * LAG_STEPS }, (_, start) => {
    const [middle, end] = [start + LAG_STEPS, start + 2 * LAG_STEPS];
    const bendRad = phaseRad[start] - 2 * phaseRad[middle] + phaseRad[end];
    return {
      power: Math.min(power[start], power[end]),
      bendRad: bendRad - 2 * Math.PI * Math.round(bendRad / (2 * Math.PI)),
      fall: Math.log(power[start] / power[end]) / 4,
    };
  });
}

/** Stretches count by their power, so that quiet ones, which hold only noise, do not. */
function quantile(stretches: Stretch[], share: number, measure: (stretch: Stretch) => number): number {
  let left = share * stretches.reduce((sum, { power }) => sum + power, 0);
  for (const stretch of stretches.sort((a, b) => measure(a) - measure(b))) {
    left -= stretch.power;
    if (left <= 0) return measure(stretch);
  }
  return Number.NaN;
}
