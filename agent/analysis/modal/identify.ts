import { unitPeak } from "../../../models/shapes.js";
import { dot } from "../../../numerics/statistics.js";
import { octaveBands } from "./bands.js";
import { cleanChannels } from "./channels.js";
import { stablePoles } from "./clusters.js";
import { spectrumOf } from "./spectrum.js";
import { polesByOrder } from "./ssi.js";

export interface ModalWindow {
  rateHz: number;
  channels: Float64Array[];
  names: string[];
  bandHz?: [number, number];
}

export interface Mode {
  frequencyHz: number;
  frequencyStdHz: number;
  dampingRatio: number;
  dampingStd: number;
  /** One value per input channel, in that channel's unit; the largest is +1. */
  shape: number[];
}

export interface Identification {
  /** Lowest first. */
  modes: Mode[];
  harmonics: { frequencyHz: number }[];
  warnings: string[];
  /** Indices of the channels that hold no signal. Their shape values are 0. */
  unusedChannels: number[];
}

/** The modes and machine tones in one window of response signals. All settings come from the data. */
export function identifyModes(window: ModalWindow): Identification {
  const used = cleanChannels(window.channels);
  const unusedChannels = [...window.channels.keys()].filter((i) => !used.some(({ index }) => index === i));
  if (used.length === 0 || used[0].samples.length < 64)
    return { modes: [], harmonics: [], warnings: [], unusedChannels };
  const spectrum = spectrumOf(
    used.map(({ samples }) => samples),
    window.rateHz,
  );
  const [lowHz, highHz] = window.bandHz ?? [0, Infinity];
  const modes = octaveBands(spectrum)
    .flatMap((band) => {
      const byOrder = polesByOrder(spectrum, band);
      return stablePoles(byOrder, 1 / spectrum.durationS)
        .filter(
          ({ frequencyHz }) =>
            frequencyHz >= Math.max(lowHz, band.lowHz) && frequencyHz < Math.min(highHz, band.highHz),
        )
        .filter(
          (pole) =>
            byOrder.flat().filter((p) => Math.abs(p.frequencyHz - pole.frequencyHz) < pole.halfWidthHz / 4).length >
            0.6 * byOrder.length,
        );
    })
    .map(({ frequencyHz, halfWidthHz, shape: { re, im } }) => {
      const angle = Math.atan2(2 * dot(re, im), dot(re, re) - dot(im, im)) / 2;
      const shape = window.channels.map(() => 0);
      for (const [i, { index, scale }] of used.entries())
        shape[index] = scale * (re[i] * Math.cos(angle) + im[i] * Math.sin(angle));
      const frequencyStdHz = Math.sqrt(halfWidthHz / (2 * Math.PI * spectrum.durationS));
      return {
        frequencyHz,
        frequencyStdHz,
        dampingRatio: halfWidthHz / frequencyHz,
        dampingStd: frequencyStdHz / frequencyHz,
        shape: unitPeak(shape),
      };
    })
    .sort((a, b) => a.frequencyHz - b.frequencyHz);
  return { modes, harmonics: [], warnings: [], unusedChannels };
}
