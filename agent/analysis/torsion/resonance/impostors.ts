import { powers, squaredNorm } from "../../../../numerics/complex.js";
import { complexTransformsOfSize, inverseTransformOfSize, nextPowerOfTwo } from "../../../../numerics/fourier.js";
import { mean } from "../../../../numerics/statistics.js";
import type { Mode } from "../../modal/identify.js";
import { ORDER_STEP } from "../../modal/shaft.js";
import { type LineRange, linesBetween, linesOf, type Spectrum } from "../../modal/spectrum.js";
import { total } from "../rotation.js";
import { speedsOf, steps, type TurningSignal } from "./even-signal.js";
import type { HiddenShaft } from "./hidden-shaft.js";
import type { OrderLines } from "./order-lines.js";
import { type Rounding, roundingPower } from "./rounding.js";
import type { ShaftSignal } from "./signals.js";

/** A peak is judged over this many half-widths to either side, which hold 80 % of it, or so many lines if more. */
const REACH = { halfWidths: 3, lines: 12 };
/** So sharp a peak cannot be told from a faint order, unless the record is long enough to show its width. */
const LINE = { dampingRatio: 0.004, halfWidthLines: 2.5, widthError: 0.4 };
/** A changing load gives an order sidebands within this reach, and far weaker than itself. */
const SHADOW = { reachHz: 1.5, share: 20 };
/** The share of a hidden shaft's step that counts as on its order, if a tone lies within so many steps. */
const COMB = { leeway: 0.2, neighbours: 3 };
/** The share of a swing's power that lies along one direction rather than across it. */
const LEAST_FLATNESS = 0.65;
/** By chance, a mode's squared flatness stays under this, divided by the lines in its half-width. */
const RANDOM = { chance: 1.6, fewestLines: 5 };
/** Unrelated lines agree this well in phase once in 60,000 tries. */
const LEAST_AGREEMENT = 11;
/** A mode has faint sidebands of its own, so only a partner of this share of its power counts against it. */
const LEAST_PARTNER = 0.1;
const HIGHEST_MODULATING_ORDER = 64;
/** Of three ranges of speed, a mode keeps this share of its greatest power in all, less what chance takes. */
const PERSISTENCE = { share: 0.6, scatters: 3.5 };
/** In widths of the peak. */
const WIDE_SWEEP = 3;

/** A turning shaft's signal, and what is left of it without its orders. */
export interface Evidence {
  signal: ShaftSignal;
  even: TurningSignal;
  /** Of the angle in degrees. */
  byTime: Spectrum;
  byAngle: OrderLines;
  /** The same as `byTime`, but with its orders. */
  before: Spectrum;
  hiddenShaft?: HiddenShaft;
}

export function couldBeRounding(mode: Mode, spectrum: Spectrum, roundings: Rounding[]): boolean {
  return meanSquareOf(mode, spectrum) < total(roundings, (rounding) => roundingPower(rounding, halfWidthHz(mode)));
}

export function couldBeOrder(mode: Mode, evidence: Evidence): boolean {
  const { even, byTime, byAngle } = evidence;
  const sweptHz = sweepOfHz(mode, even);
  const widthHz = 2 * reachOfPeakHz(mode, byTime.durationS);
  if (isLine(mode, byTime.durationS) || isOvershadowed(mode, evidence)) return true;
  if (sweptHz > widthHz && dependsOnSpeed(mode, even, byTime)) return true;
  // Against the angle, the peak of a wide sweep is too smeared to be judged.
  if (sweptHz > WIDE_SWEEP * widthHz) return false;
  const lines = halfWidthHz(mode) * byTime.durationS;
  const flatness = flatnessOf(mode, even, byAngle);
  const isPlainlyRandom = lines > RANDOM.fewestLines && flatness ** 2 * lines < RANDOM.chance;
  return (
    flatness > LEAST_FLATNESS ||
    (!isPlainlyRandom && sitsOnOrder(mode, evidence)) ||
    sitsOnHiddenShaft(mode, evidence) ||
    isSideband(mode, even, byAngle)
  );
}

/** An order that wanders over a mode rings it, and leaves a lopsided peak when it is taken away. */
export function widenedForOrders(mode: Mode, evidence: Evidence): Mode {
  const wander = Math.min(1, sweepOfHz(mode, evidence.even) / (2 * halfWidthHz(mode)));
  const removed = removedShare(mode, evidence, REACH.halfWidths * halfWidthHz(mode));
  const biasHz = halfWidthHz(mode) * wander * Math.min(1, removed);
  return {
    ...mode,
    frequencyStdHz: Math.hypot(mode.frequencyStdHz, biasHz),
    dampingStd: Math.hypot(mode.dampingStd, biasHz / mode.frequencyHz),
  };
}

/** How far an order at the peak's frequency moves with the speed. */
function sweepOfHz({ frequencyHz }: Mode, even: TurningSignal): number {
  const { lowestHz, meanHz, highestHz } = speedsOf(even);
  return (frequencyHz * (highestHz - lowestHz)) / meanHz;
}

function isOvershadowed(mode: Mode, evidence: Evidence): boolean {
  return removedShare(mode, evidence, halfWidthHz(mode) + SHADOW.reachHz) > SHADOW.share;
}

/** The power of the orders that were taken from around a peak, over that of the peak. */
function removedShare(mode: Mode, { before, byTime }: Evidence, reachHz: number): number {
  const range = linesBetween(byTime, mode.frequencyHz - reachHz, mode.frequencyHz + reachHz);
  const [was, is] = [before, byTime].map((spectrum) => squaredNorm(linesOf(spectrum, range)[0]));
  return Math.max(0, was / is - 1);
}

/** An order that comes in bursts, as when a propeller strikes ice, makes a hump with no tone on it. */
function sitsOnHiddenShaft(mode: Mode, { even, hiddenShaft }: Evidence): boolean {
  if (!hiddenShaft) return false;
  const stepHz = hiddenShaft.step * speedsOf(even).meanHz;
  const multiple = Math.round(mode.frequencyHz / stepHz);
  const leewayHz = Math.min(halfWidthHz(mode) + 2 * mode.frequencyStdHz, COMB.leeway * stepHz);
  const hasNeighbours = hiddenShaft.multiples.some((other) => Math.abs(other - multiple) <= COMB.neighbours);
  return hasNeighbours && Math.abs(mode.frequencyHz - multiple * stepHz) < leewayHz;
}

function isLine(mode: Mode, durationS: number): boolean {
  const isSharp = mode.dampingRatio < LINE.dampingRatio && halfWidthHz(mode) * durationS < LINE.halfWidthLines;
  return isSharp || mode.dampingStd > LINE.widthError * mode.dampingRatio;
}

/** Centred on a half order that is stronger than the peak itself. */
function sitsOnOrder(mode: Mode, { signal, even, byTime }: Evidence): boolean {
  const { meanHz } = speedsOf(even);
  const order = ORDER_STEP * Math.round(mode.frequencyHz / meanHz / ORDER_STEP);
  const leewayHz = halfWidthHz(mode) / 2 + 2 * mode.frequencyStdHz;
  if (Math.abs(mode.frequencyHz - order * meanHz) > leewayHz) return false;
  const { valuesDeg, lockedDeg, turns = valuesDeg } = signal;
  const [cosDeg, sinDeg] = [Math.cos, Math.sin].map((wave) =>
    mean(turns.map((turn, i) => (valuesDeg[i] + lockedDeg[i]) * wave(2 * Math.PI * order * turn))),
  );
  return 2 * (cosDeg ** 2 + sinDeg ** 2) > meanSquareOf(mode, byTime);
}

function meanSquareOf(mode: Mode, spectrum: Spectrum): number {
  const [lines] = linesOf(spectrum, linesOfPeak(mode, spectrum));
  return (2 * spectrum.lineHz * squaredNorm(lines)) / ((2 * spectrum.nyquistHz) ** 2 * spectrum.durationS);
}

/**
 * A modulated order swells and fades along one direction of the complex plane, so its square holds a steady tone.
 * A randomly driven mode turns every way.
 */
function flatnessOf(mode: Mode, signal: TurningSignal, spectrum: OrderLines): number {
  const { first, end } = orderLinesOfPeak(mode, signal, spectrum);
  const size = nextPowerOfTwo(8 * (end - first));
  const { forward, inverse } = complexTransformsOfSize(size);
  const swing = inverse({ re: spectrum.lines.re.subarray(first, end), im: spectrum.lines.im.subarray(first, end) });
  const { re, im } = swing;
  const squared = { re: re.map((x, n) => x * x - im[n] * im[n]), im: re.map((x, n) => 2 * x * im[n]) };
  return Math.sqrt(powers(forward(squared)).reduce((a, b) => Math.max(a, b))) / squaredNorm(swing);
}

/** A sideband repeats the phases of a stronger peak, a whole number of half orders away. */
function isSideband(mode: Mode, signal: TurningSignal, spectrum: OrderLines): boolean {
  const peak = orderLinesOfPeak(mode, signal, spectrum);
  const count = HIGHEST_MODULATING_ORDER / ORDER_STEP;
  const shifts = steps(-count, 1, 2 * count + 1).map((step) => step * ORDER_STEP * spectrum.linesPerOrder);
  return shifts.some((shift) => shift !== 0 && agreement(spectrum, peak, shift) > LEAST_AGREEMENT);
}

function orderLinesOfPeak(mode: Mode, signal: TurningSignal, { lines, linesPerOrder }: OrderLines): LineRange {
  const linesPerHz = linesPerOrder / speedsOf(signal).meanHz;
  const reachHz = reachOfPeakHz(mode, signal.turns.length / signal.rateHz);
  const [first, end] = [-1, 1].map((side) => Math.round((mode.frequencyHz + side * reachHz) * linesPerHz));
  return { first: Math.max(1, first), end: Math.min(end + 1, lines.re.length) };
}

function reachOfPeakHz(mode: Mode, durationS: number): number {
  return Math.max(REACH.halfWidths * halfWidthHz(mode), REACH.lines / durationS);
}

/** Of each line with the one `shift` below it, scaled to a mean of 1 by chance. Line -k is the conjugate of line k. */
function agreement({ lines: { re, im }, padding }: OrderLines, { first, end }: LineRange, shift: number): number {
  let [sumRe, sumIm, chance, own, partner] = [0, 0, 0, 0, 0];
  // A pair that mirrors within the peak counts once.
  for (let k = first; k < end; k++) {
    const other = Math.abs(k - shift);
    if (other >= re.length || (k < shift && other >= k && other < end)) continue;
    const otherIm = Math.sign(k - shift) * im[other];
    const [productRe, productIm] = [re[k] * re[other] + im[k] * otherIm, im[k] * re[other] - re[k] * otherIm];
    const size = Math.sqrt(productRe ** 2 + productIm ** 2) || 1;
    sumRe += productRe / size;
    sumIm += productIm / size;
    chance += padding;
    own += re[k] ** 2 + im[k] ** 2;
    partner += re[other] ** 2 + im[other] ** 2;
  }
  return partner > LEAST_PARTNER * own ? (sumRe ** 2 + sumIm ** 2) / chance : 0;
}

/** What is left of an order is at the peak's frequency at one speed only, while a mode is there at all. */
function dependsOnSpeed(mode: Mode, signal: TurningSignal, spectrum: Spectrum): boolean {
  const [lines] = linesOf(spectrum, linesOfPeak(mode, spectrum));
  const size = nextPowerOfTwo(2 * lines.re.length);
  const count = Math.floor(size * spectrum.lineHz * spectrum.durationS);
  const { turns } = signal;
  const turnsAt = (n: number): number => turns[Math.floor((n * (turns.length - 1)) / count)];
  const bySpeed = Array.from(powers(inverseTransformOfSize(size)(lines)).subarray(0, count))
    .map((power, n) => ({ power, speed: turnsAt(n + 1) - turnsAt(n) }))
    .sort((a, b) => a.speed - b.speed)
    .map(({ power }) => power);
  const thirds = [0, 1, 2].map((third) => mean(bySpeed.slice((third * count) / 3, ((third + 1) * count) / 3)));
  // A resonance holds 2π × half-width independent values in each second.
  const scatter = Math.sqrt(2 / ((2 * Math.PI * halfWidthHz(mode) * spectrum.durationS) / 3));
  return Math.min(...thirds) < PERSISTENCE.share * Math.exp(-PERSISTENCE.scatters * scatter) * Math.max(...thirds);
}

function linesOfPeak(mode: Mode, spectrum: Spectrum): LineRange {
  const reachHz = reachOfPeakHz(mode, spectrum.durationS);
  return linesBetween(spectrum, mode.frequencyHz - reachHz, mode.frequencyHz + reachHz);
}

export function halfWidthHz({ frequencyHz, dampingRatio }: Mode): number {
  return frequencyHz * dampingRatio;
}
