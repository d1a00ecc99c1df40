import { alignment } from "../../../numerics/complex.js";
import { hasSmoothPhase, NO_DAMPING, ringsDown, type Spectra } from "./forced.js";
import type { SpectralMode } from "./spectral/methods.js";
import { SKIRT_LINES } from "./spectrum.js";
import type { Pole } from "./ssi.js";
import type { Tone } from "./tones.js";

/** A pole may be part of a tone from this likeness of shape. */
const TONE_MAC = 0.7;
/** A peak's flanks reach this many half-widths from its centre. */
const FLANK_HALF_WIDTHS = 3;
/** Widths that differ by less than this factor may be the same. */
const SAME_WIDTH = 1.5;

/** Sorts a method's poles into modes and tones that were not known yet, and drops what is left of the known ones. */
export function siftPoles(
  poles: SpectralMode[],
  known: Tone[],
  spectra: Spectra,
): { modes: SpectralMode[]; tones: Tone[] } {
  const forced = poles.filter((pole) => isForced(pole, known, spectra));
  const tones: Tone[] = [];
  for (const pole of forced.toSorted((a, b) => a.halfWidthHz - b.halfWidthHz)) {
    if ([...known, ...tones].some((tone) => liesUnder(tone, pole, FLANK_HALF_WIDTHS))) continue;
    tones.push({ ...pole, reachHz: pole.halfWidthHz + SKIRT_LINES / spectra.rest.durationS, wanders: true });
  }
  const free = poles.filter((pole) => !forced.includes(pole));
  return { modes: free.filter((pole) => !known.some((tone) => isLeftBy(tone, pole, free))), tones };
}

function isForced(pole: SpectralMode, known: Tone[], { whole, rest }: Spectra): boolean {
  if (pole.dampingRatio + 2 * pole.dampingStd < NO_DAMPING) return true;
  const near = known.filter((tone) => liesUnder(tone, pole, FLANK_HALF_WIDTHS));
  const isOnOwnTone = near.some((tone) => alignment(tone.shape, pole.shape) > TONE_MAC);
  // A tone of another shape would be judged in the pole's place.
  if (near.length > 0 && !isOnOwnTone) return false;
  const views = isOnOwnTone ? [rest, whole] : [rest];
  return views.some((view) => hasSmoothPhase(pole, { whole: view, rest })) && !ringsDown(pole, rest);
}

/**
 * A tone on a mode of another shape is not subtracted exactly. What is left makes a second pole under that peak,
 * centred on the tone: the narrower of the two, or else the one more like the tone.
 */
function isLeftBy(tone: Tone, pole: Pole, poles: Pole[]): boolean {
  const isLikelierMode = (other: Pole): boolean =>
    other.halfWidthHz > SAME_WIDTH * pole.halfWidthHz ||
    (SAME_WIDTH * other.halfWidthHz > pole.halfWidthHz &&
      alignment(tone.shape, other.shape) < alignment(tone.shape, pole.shape));
  const centre = { ...tone, reachHz: 0 };
  return (
    !tone.wanders &&
    liesUnder(centre, pole, 0.5) &&
    poles.some((other) => liesUnder(centre, other, 1) && isLikelierMode(other))
  );
}

function liesUnder(tone: Tone, { frequencyHz, halfWidthHz }: Pole, halfWidths: number): boolean {
  return Math.abs(frequencyHz - tone.frequencyHz) < tone.reachHz + halfWidths * halfWidthHz;
}
