import {
  alignment,
  type ComplexVector,
  combine,
  squaredNorm,
  subtractMultiple,
  summedPowers,
  weighted,
} from "../../../numerics/complex.js";
import { sumCosines } from "../../../numerics/cosine-series.js";
import { complexTransformsOfSize, nextPowerOfTwo } from "../../../numerics/fourier.js";
import { maximise } from "../../../numerics/maximise.js";
import { mean, median } from "../../../numerics/statistics.js";
import { turnedBack } from "./envelope.js";
import { orderEnvelopes } from "./order-envelope.js";
import { ORDER_STEP, type Shaft, SPEED_TOLERANCE } from "./shaft.js";
import { linesBetween, linesOf, type Spectrum, spectrumOf } from "./spectrum.js";
import type { Pole } from "./ssi.js";
import type { Tone } from "./tones.js";

/** A tone that follows the shaft: in each channel, the real part of envelope × exp(2πi turns). */
interface OrderTone {
  turnsAt(timeS: number): number;
  /** By channel, as a cosine series over the window. */
  envelopes: ComplexVector[];
}

/** A tone that was subtracted, and the range that it swept. */
export interface ShaftOrder extends Tone {
  /** Over all lines and channels. */
  power: number;
}

const HIGHEST_ORDER = 32;
/** Independent lines to either side of an order, to show the background. */
const MARGIN_LINES = 128;
/** Noise exceeds its median this many times about once in 30 million lines. */
const LEAST_PROMINENCE = 25;
/** Seen from the turning shaft, a tone gathers into a higher line, while a mode spreads out. */
const LEAST_GATHERING = 1.5;
/** Errors of the speed signal leave a little of a tone behind, with the tone's shape. */
const REMNANT = { mostPower: 0.02, leastMac: 0.6 };

/**
 * Subtracts, in place, the tones that follow a changing speed. That frees the modes that they sweep over.
 * A tone at steady speed is not told from a mode in this way, and is left for `extractTones`.
 */
export function subtractShaftOrders(spectrum: Spectrum, shaft: Shaft): ShaftOrder[] {
  const orders = Array.from({ length: HIGHEST_ORDER / ORDER_STEP }, (_, i) => (i + 1) * ORDER_STEP);
  const found: ShaftOrder[] = [];
  for (const order of orders.filter((each) => each * shaft.highestHz < spectrum.nyquistHz)) {
    const tone = findOrder(spectrum, shaft, order);
    if (!tone) continue;
    const [re, im] = (["re", "im"] as const).map((part) => Float64Array.from(tone.envelopes, (each) => each[part][0]));
    const reachHz = order * Math.max(shaft.highestHz - shaft.meanHz, shaft.meanHz - shaft.lowestHz);
    found.push({
      frequencyHz: order * shaft.meanHz,
      reachHz,
      shape: { re, im },
      wanders: false,
      power: subtractTone(spectrum, tone),
    });
  }
  return found;
}

export function isRemnant({ frequencyHz, halfWidthHz, shape }: Pole, tone: ShaftOrder, spectrum: Spectrum): boolean {
  const peak = linesOf(spectrum, linesBetween(spectrum, frequencyHz - halfWidthHz, frequencyHz + halfWidthHz));
  return (
    Math.abs(frequencyHz - tone.frequencyHz) < tone.reachHz + halfWidthHz &&
    alignment(shape, tone.shape) > REMNANT.leastMac &&
    squaredNorm(combine(peak, tone.shape)) / squaredNorm(tone.shape) < REMNANT.mostPower * tone.power
  );
}

function findOrder(spectrum: Spectrum, shaft: Shaft, order: number): OrderTone | undefined {
  const { lineHz, durationS } = spectrum;
  const leewayHz = SPEED_TOLERANCE * order * shaft.meanHz;
  const marginHz = leewayHz + MARGIN_LINES / durationS;
  const range = linesBetween(spectrum, order * shaft.lowestHz - marginHz, order * shaft.highestHz + marginHz);
  const lines = linesOf(spectrum, range);
  const size = nextPowerOfTwo(range.end - range.first);
  const { forward, inverse } = complexTransformsOfSize(size);
  // In the band's inverse transform, its first line stands still.
  const signals = lines.map(inverse);
  const timesS = Float64Array.from({ length: Math.round(size * lineHz * durationS) }, (_, n) => n / (size * lineHz));
  const turnsAt = (timeS: number, offsetHz: number): number => order * shaft.turnsAt(timeS) + offsetHz * timeS;
  const heldStill = (offsetHz: number): ComplexVector[] =>
    turnedBack(
      signals,
      timesS.map((timeS) => turnsAt(timeS, offsetHz - range.first * lineHz)),
    );

  const power = summedPowers(heldStill(0).map(forward));
  const powerAt = (line: number): number => power.at(line) ?? 0;
  const within = (reachHz: number): number[] => {
    const reach = Math.min(size >> 1, Math.ceil(reachHz / lineHz));
    return Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);
  };
  const peakLine = within(leewayHz).reduce((best, line) => (powerAt(line) > powerAt(best) ? line : best));
  const standsOut = powerAt(peakLine) > LEAST_PROMINENCE * median(within(marginHz).map(powerAt));
  if (!standsOut || summedPowers(lines).some((plain) => LEAST_GATHERING * plain > powerAt(peakLine))) return undefined;

  const gathered = (offsetHz: number): number =>
    heldStill(offsetHz).reduce((sum, { re, im }) => sum + mean(re) ** 2 + mean(im) ** 2, 0);
  const offsetHz = maximise(gathered, (peakLine - 1) * lineHz, (peakLine + 1) * lineHz);
  // Twice, for the negative frequencies, and from the band's rate to the signal's.
  const gain = timesS.map(() => (2 * size * lineHz) / (2 * spectrum.nyquistHz));
  const envelopes = orderEnvelopes(heldStill(offsetHz).map((signal) => weighted(signal, gain)));
  return { turnsAt: (timeS) => turnsAt(timeS, offsetHz), envelopes };
}

/** By way of the whole signal, so that the tone's leakage goes too. Gives the tone's power. */
function subtractTone(spectrum: Spectrum, { turnsAt, envelopes }: OrderTone): number {
  const rateHz = 2 * spectrum.nyquistHz;
  const count = Math.round(spectrum.durationS * rateHz);
  const signals = envelopes.map(() => new Float64Array(count));
  for (let n = 0; n < count; n++) {
    const phaseRad = 2 * Math.PI * turnsAt(n / rateHz);
    const [cos, sin, place] = [Math.cos(phaseRad), Math.sin(phaseRad), Math.cos((Math.PI * n) / count)];
    for (const [channel, { re, im }] of envelopes.entries()) {
      signals[channel][n] = sumCosines(re, place) * cos - sumCosines(im, place) * sin;
    }
  }
  let power = 0;
  for (const [channel, lines] of spectrumOf(signals, rateHz).channels.entries()) {
    subtractMultiple(spectrum.channels[channel], { re: 1, im: 0 }, lines);
    power += squaredNorm(lines);
  }
  return power;
}
