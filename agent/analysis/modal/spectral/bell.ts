import { dot, median } from "../../../../numerics/statistics.js";
import { fitWhittle, type SpectrumModel, standardErrors } from "../../../../numerics/whittle.js";
import { leakageHz } from "../precision.js";
import type { Resonance } from "../ssi.js";
import type { Slice } from "./slice.js";

/** The response of one mode, as fitted to a slice. Its half-width includes what the window's length adds. */
export interface Bell extends Resonance {
  frequencyStdHz: number;
  halfWidthStdHz: number;
  /** By how much it raises the log-likelihood of the slice. */
  evidence: number;
  /** Its height over all else at its frequency. */
  prominence: number;
  slice: Slice;
  /** The fitted power in each cell: of the mode alone, of the floor and the neighbours alone, and of all together. */
  own: Float64Array;
  rest: Float64Array;
  fitted: Float64Array;
}

export interface Neighbour extends Resonance {
  /** It has another shape, so other weights show it better and this slice may set only its height. */
  held: boolean;
}

interface Term {
  mode: Resonance;
  height: number;
  /** From -1 to 1: the correlation of its force with that of the mode that is sought. */
  coupling: number;
}

/** The parameters: a tilt of all bells, the floor's log level and slope, then four for each bell. */
const [TILT, FLOOR, SLOPE, BELLS] = [0, 1, 2, 3];
const [HEIGHT, SHIFT, WIDTH, COUPLING, PER_BELL] = [0, 1, 2, 3, 4];
/** Standard deviations in that order: of logarithms, and of the shift in half-widths. They only keep the fit sane. */
const PRIOR = { background: [1, 5, 2], own: [5, 3, 1.5, 1], neighbour: [5, 0.7, 0.5, 1], held: [5, 0.05, 0.05, 1] };
const MOST_NEIGHBOURS = 4;

/** Fits a single-degree-of-freedom bell near `guess`, on a sloping floor and the bells of its neighbours. */
export function fitBell(slice: Slice, guess: Resonance, others: Neighbour[]): Bell {
  const spanHz = slice.frequencyHz[slice.frequencyHz.length - 1] - slice.frequencyHz[0];
  const distanceHz = (other: Resonance): number => Math.abs(other.frequencyHz - guess.frequencyHz);
  const neighbours = others
    .filter((other) => distanceHz(other) < spanHz)
    .sort((a, b) => distanceHz(a) - distanceHz(b))
    .slice(0, MOST_NEIGHBOURS);
  const model = bellModel(slice, [guess], neighbours);
  const fit = fitWhittle(model);
  const errors = standardErrors(model, fit);
  const peak = moved(guess, fit.parameters.subarray(BELLS), slice.durationS);
  const rest = model.expected(fit.parameters.map((value, i) => (i === BELLS + HEIGHT ? -Infinity : value)));
  const own = model.expected(fit.parameters.map((value, i) => (isOtherHeight(i) ? -Infinity : value)));
  const top = own.indexOf(Math.max(...own));
  return {
    ...peak,
    frequencyStdHz: errors[BELLS + SHIFT] * guess.halfWidthHz,
    halfWidthStdHz: errors[BELLS + WIDTH] * (peak.halfWidthHz - leakageHz(slice.durationS)),
    evidence: fitWhittle(bellModel(slice, [], neighbours)).cost - fit.cost,
    prominence: own[top] / rest[top],
    slice,
    own,
    rest,
    fitted: model.expected(fit.parameters),
  };
}

function isOtherHeight(index: number): boolean {
  return index === FLOOR || (index > BELLS + HEIGHT && (index - BELLS) % PER_BELL === HEIGHT);
}

/** The power of a mode's velocity under white noise, as a share of its peak. */
export function bellAt(mode: Resonance, hz: number): number {
  return 1 / (1 + detuningAt(mode, hz) ** 2);
}

/** The mode's frequency response is 1 / (1 + i detuning). */
function detuningAt({ frequencyHz, halfWidthHz }: Resonance, hz: number): number {
  return (hz * hz - frequencyHz * frequencyHz) / (2 * hz * halfWidthHz);
}

function bellModel(slice: Slice, sought: Resonance[], neighbours: Neighbour[]): SpectrumModel {
  const { frequencyHz, power, averages, durationS } = slice;
  const [lowHz, highHz] = [frequencyHz[0], frequencyHz[frequencyHz.length - 1]];
  const position = frequencyHz.map((hz) => (2 * hz - lowHz - highHz) / (highHz - lowHz));
  const guesses = [...sought, ...neighbours];
  const floor = median(power) / 2;
  const heights = guesses.map((guess) => {
    const bell = frequencyHz.map((hz) => bellAt(guess, hz));
    return dot(bell, power) / dot(bell, bell) / 2;
  });
  const expected = (parameters: Float64Array): Float64Array => {
    const terms = guesses.map((guess, i) => {
      const own = parameters.subarray(BELLS + PER_BELL * i);
      const coupling = i < sought.length ? 1 : Math.tanh(own[COUPLING]);
      return { mode: moved(guess, own, durationS), height: heights[i] * Math.exp(own[HEIGHT]), coupling };
    });
    const levels = powerOf(terms, frequencyHz);
    for (let k = 0; k < levels.length; k++) {
      levels[k] *= Math.exp(parameters[TILT] * position[k]);
      levels[k] += floor * Math.exp(parameters[FLOOR] + parameters[SLOPE] * position[k]);
    }
    return levels;
  };
  const priorStds = [
    PRIOR.background,
    ...sought.map(() => PRIOR.own),
    ...neighbours.map(({ held }) => (held ? PRIOR.held : PRIOR.neighbour)),
  ];
  return { power, averages, expected, priorStds: priorStds.flat() };
}

/** Modes add in amplitude as far as one force drives them, as shaking at the base does, and otherwise in power. */
function powerOf(terms: Term[], frequencyHz: Float64Array): Float64Array {
  const [re, im, power] = [0, 1, 2].map(() => new Float64Array(frequencyHz.length));
  for (const { mode, height, coupling } of terms) {
    const amplitude = coupling * Math.sqrt(height);
    for (let k = 0; k < power.length; k++) {
      const detuning = detuningAt(mode, frequencyHz[k]);
      const bell = 1 / (1 + detuning * detuning);
      re[k] += amplitude * bell;
      im[k] -= amplitude * bell * detuning;
      power[k] += (height - amplitude * amplitude) * bell;
    }
  }
  for (let k = 0; k < power.length; k++) power[k] += re[k] * re[k] + im[k] * im[k];
  return power;
}

/** No bell is narrower than the window's leakage, so only the width beyond that is free. */
function moved(guess: Resonance, parameters: Float64Array, durationS: number): Resonance {
  const leastHz = leakageHz(durationS);
  return {
    frequencyHz: guess.frequencyHz + guess.halfWidthHz * parameters[SHIFT],
    halfWidthHz: leastHz + Math.max(leastHz, guess.halfWidthHz - leastHz) * Math.exp(parameters[WIDTH]),
  };
}
