import { squaredNorm } from "../../../../numerics/complex.js";
import { mean } from "../../../../numerics/statistics.js";
import type { Mode } from "../../modal/identify.js";
import { ORDER_STEP } from "../../modal/shaft.js";
import { linesBetween, linesOf, type Spectrum } from "../../modal/spectrum.js";
import { speedsOf, type TurningSignal } from "./even-signal.js";
import type { HiddenShaft } from "./hidden-shaft.js";
import type { OrderLines } from "./order-lines.js";
import { envelopeOf, halfWidthHz, meanSquareOf, reachOfPeakHz } from "./peak.js";
import { flatnessOf, isSideband } from "./phases.js";
import { imagePower } from "./rounding.js";
import type { ShaftSignal } from "./signals.js";

/** So sharp a peak cannot be told from a faint order, unless the record is long enough to show its width. */
const LINE = { dampingRatio: 0.004, halfWidthLines: 2.5, widthError: 0.4 };
/** A changing load gives an order sidebands within this reach, and far weaker than itself. */
const SHADOW = { reachHz: 1.5, share: 20 };
/** The share of a hidden shaft's step that counts as on its order, if a tone lies within so many steps. */
const COMB = { leeway: 0.2, neighbours: 3 };
/** The share of a swing's power that lies along one direction rather than across it. */
const FLATNESS = { suspect: 0.65, certain: 0.8 };
/** By chance, a mode's squared flatness stays under this, divided by the lines in its half-width. */
const RANDOM = { chance: 1.6, fewestLines: 5 };
/** Of three ranges of speed, a mode keeps this share of its greatest power in all, less what chance takes. */
const PERSISTENCE = { share: 0.6, scatters: 3.5 };
/** Of an order's power, as it wanders over the whole width of a peak. */
const UNSTEADY_SHARE = 0.16;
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

export function couldBeOrder(mode: Mode, evidence: Evidence): boolean {
  const { signal, even, byTime, byAngle } = evidence;
  const sweptHz = sweepOfHz(mode, even);
  const widthHz = 2 * reachOfPeakHz(mode, byTime.durationS);
  if (isLine(mode, byTime.durationS) || isOvershadowed(mode, evidence)) return true;
  if (sweptHz > widthHz && dependsOnSpeed(mode, even, byTime)) return true;
  // Against the angle, the peak of a wide sweep is too smeared to be judged.
  if (sweptHz > WIDE_SWEEP * widthHz) return false;
  const flatness = flatnessOf(mode, even, byAngle);
  const lines = halfWidthHz(mode) * byTime.durationS;
  const isChance = flatness ** 2 * lines < RANDOM.chance;
  return (
    flatness > (isChance ? FLATNESS.certain : FLATNESS.suspect) ||
    clingsToOrder(mode, evidence, isChance && lines > RANDOM.fewestLines) ||
    sitsOnHiddenShaft(mode, evidence) ||
    isSideband(mode, even, byAngle, imagePower(mode, signal.roundings) / meanSquareOf(mode, byTime))
  );
}

/** An order that wanders over a mode rings it, and leaves a lopsided peak when it is taken away. */
export function widenedForOrders(mode: Mode, evidence: Evidence): Mode {
  const { signal, even, byTime } = evidence;
  const wander = Math.min(1, sweepOfHz(mode, even) / (2 * halfWidthHz(mode)));
  const reachHz = reachOfPeakHz(mode, byTime.durationS);
  const { order, apartHz } = nearestOrder(mode, even);
  // The steady part of a whole order went before `before` was taken.
  const locked = apartHz < reachHz ? meanSquareOfOrder(signal, order) / meanSquareOf(mode, byTime) : 0;
  const removed = removedShare(mode, evidence, reachHz) + UNSTEADY_SHARE * locked;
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

export function isLine(mode: Mode, durationS: number): boolean {
  const isSharp = mode.dampingRatio < LINE.dampingRatio && halfWidthHz(mode) * durationS < LINE.halfWidthLines;
  return isSharp || mode.dampingStd > LINE.widthError * mode.dampingRatio;
}

/** Centred on a stronger half order and not plainly random, or else narrow and beside a far stronger one. */
function clingsToOrder(mode: Mode, { signal, even, byTime }: Evidence, isRandom: boolean): boolean {
  const { order, apartHz } = nearestOrder(mode, even);
  const isCentred = !isRandom && apartHz < halfWidthHz(mode) / 2 + 2 * mode.frequencyStdHz;
  const isBeside = apartHz < SHADOW.reachHz && halfWidthHz(mode) < apartHz / 2;
  if (!isCentred && !isBeside) return false;
  return meanSquareOfOrder(signal, order) > (isCentred ? 1 : SHADOW.share) * meanSquareOf(mode, byTime);
}

function nearestOrder({ frequencyHz }: Mode, even: TurningSignal): { order: number; apartHz: number } {
  const { meanHz } = speedsOf(even);
  const order = ORDER_STEP * Math.round(frequencyHz / meanHz / ORDER_STEP);
  return { order, apartHz: Math.abs(frequencyHz - order * meanHz) };
}

function meanSquareOfOrder({ valuesDeg, lockedDeg, turns = new Float64Array() }: ShaftSignal, order: number): number {
  const [cosDeg, sinDeg] = [Math.cos, Math.sin].map((wave) =>
    mean(turns.map((turn, i) => (valuesDeg[i] + lockedDeg[i]) * wave(2 * Math.PI * order * turn))),
  );
  return 2 * (cosDeg ** 2 + sinDeg ** 2);
}

/** What is left of an order is at the peak's frequency at one speed only, while a mode is there at all. */
function dependsOnSpeed(mode: Mode, signal: TurningSignal, spectrum: Spectrum): boolean {
  const envelope = envelopeOf(mode, spectrum);
  const count = envelope.length;
  const { turns } = signal;
  const turnsAt = (n: number): number => turns[Math.floor((n * (turns.length - 1)) / count)];
  const bySpeed = Array.from(envelope)
    .map((power, n) => ({ power, speed: turnsAt(n + 1) - turnsAt(n) }))
    .sort((a, b) => a.speed - b.speed)
    .map(({ power }) => power);
  const thirds = [0, 1, 2].map((third) => mean(bySpeed.slice((third * count) / 3, ((third + 1) * count) / 3)));
  // A resonance holds 2π × half-width independent values in each second.
  const scatter = Math.sqrt(2 / ((2 * Math.PI * halfWidthHz(mode) * spectrum.durationS) / 3));
  return Math.min(...thirds) < PERSISTENCE.share * Math.exp(-PERSISTENCE.scatters * scatter) * Math.max(...thirds);
}
