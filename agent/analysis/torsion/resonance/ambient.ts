import { Decimator } from "../../../../numerics/decimator.js";
import { type Identification, identifyModes, type Mode } from "../../modal/identify.js";
import { ORDER_STEP } from "../../modal/shaft.js";
import { type Spectrum, spectrumOf } from "../../modal/spectrum.js";
import { extent } from "../rotation.js";
import { type EvenSignal, isTurning, speedsOf } from "./even-signal.js";
import { hiddenShaftOf } from "./hidden-shaft.js";
import { couldBeOrder, isLine, widenedForOrders } from "./impostors.js";
import { withoutOrders } from "./order-lines.js";
import { halfWidthHz, meanSquareOf } from "./peak.js";
import { couldBeRounding } from "./rounding.js";
import type { ShaftSignal } from "./signals.js";

export interface Found extends Pick<Identification, "modes" | "harmonics"> {
  /** Peaks that would be modes, but that the rounding of the count or the timer could have made. Strongest first. */
  unresolved: Mode[];
}

/** In fewer cycles, a chance hump in the shaft's slow wandering passes for a mode. */
export const FEWEST_CYCLES = 50;
/** A peak must stand this many half-widths clear of the band's lower end, or it could be the corner there. */
const CLEAR_WIDTHS = 2;
/** No encoder is this good, and the errors of interpolating strong orders are about as large. */
const FAINTEST_DEG = 2e-4;
/** A peak that an order may have moved by this share of its half-width could as well be that order's remnant. */
const MOST_DOUBT = 0.8;
/** A tone this near to a half order is taken to be one. */
const SAME_ORDER = 0.01;

/** The modes that random torque excites, and the tones that are no half order of the first shaft. */
export function ambientModes(signal: ShaftSignal, even: EvenSignal): Found {
  if (!isTurning(even)) return peaksOf(signal, even);
  const { valuesDeg, left, orders } = withoutOrders(even);
  const { modes, unresolved, harmonics, spectrum } = peaksOf(signal, { ...even, valuesDeg });
  const { meanHz } = speedsOf(even);
  const tonesHz = [...orders.map((order) => order * meanHz), ...harmonics.map(({ frequencyHz }) => frequencyHz)]
    .filter((hz) => hz <= signal.bandHz[1] && !isHalfOrder(hz / meanHz))
    .sort((a, b) => a - b);
  const linesHz = modes.filter((mode) => isLine(mode, spectrum.durationS)).map(({ frequencyHz }) => frequencyHz);
  const hiddenShaft = hiddenShaftOf(
    [...tonesHz, ...linesHz].map((hz) => hz / meanHz).filter((order) => !isHalfOrder(order)),
    extent(even.turns),
  );
  const before = spectrumOf([halved(even)], even.rateHz / 2);
  const evidence = { signal, even, byTime: spectrum, byAngle: left, before, hiddenShaft };
  const noOrders = (peaks: Mode[]): Mode[] =>
    peaks
      .filter((mode) => !couldBeOrder(mode, evidence))
      .map((mode) => widenedForOrders(mode, evidence))
      .filter(({ dampingRatio, dampingStd }) => dampingStd < MOST_DOUBT * dampingRatio);
  return {
    modes: noOrders(modes),
    unresolved: noOrders(unresolved),
    harmonics: tonesHz.map((frequencyHz) => ({ frequencyHz })),
  };
}

function isHalfOrder(order: number): boolean {
  return Math.abs(order - ORDER_STEP * Math.round(order / ORDER_STEP)) < SAME_ORDER;
}

function peaksOf({ kind, bandHz, roundings }: ShaftSignal, even: EvenSignal): Found & { spectrum: Spectrum } {
  const anglesDeg = halved(even);
  const rateHz = even.rateHz / 2;
  // A free shaft's angle falls steeply with frequency; its velocity leaks far less.
  const samples = kind === "twist" ? anglesDeg : anglesDeg.subarray(1).map((angleDeg, n) => angleDeg - anglesDeg[n]);
  const lowHz = Math.max(bandHz[0], (FEWEST_CYCLES * rateHz) / samples.length);
  const { modes, harmonics } = identifyModes({
    rateHz,
    channels: [samples],
    names: [kind],
    bandHz: [lowHz, bandHz[1]],
  });
  const spectrum = spectrumOf([anglesDeg], rateHz);
  const sound = modes
    .filter((mode) => mode.frequencyHz - CLEAR_WIDTHS * halfWidthHz(mode) > lowHz)
    .filter((mode) => meanSquareOf(mode, spectrum) > FAINTEST_DEG ** 2);
  const unresolved = sound
    .filter((mode) => couldBeRounding(mode, spectrum, roundings))
    .sort((a, b) => meanSquareOf(b, spectrum) - meanSquareOf(a, spectrum));
  return { modes: sound.filter((mode) => !unresolved.includes(mode)), unresolved, harmonics, spectrum };
}

function halved({ valuesDeg }: EvenSignal): Float64Array {
  return new Decimator(2).push(valuesDeg);
}
