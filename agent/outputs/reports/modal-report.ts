import { mac, unitPeak } from "../../../models/shapes.js";
import type { CleanChannel } from "../../analysis/modal/channels.js";
import { stabilisationDiagram } from "../../analysis/modal/clusters.js";
import { type Identification, type ModalWindow, prepare } from "../../analysis/modal/identify.js";
import { singularValues } from "../../analysis/modal/spectral/singular-values.js";
import type { Spectrum } from "../../analysis/modal/spectrum.js";
import { extractTones } from "../../analysis/modal/tones.js";
import type { ModalReport } from "./api.js";
import { envelopeOf } from "./envelope.js";
import { reportHtml } from "./html.js";

const METHOD_NAMES = { ssi: "SSI", "peak-picking": "Peak picking", fdd: "FDD", efdd: "EFDD" };
/** Slower swings than this many in a record are drift. */
const FEWEST_SHOWN_CYCLES = 10;
/** Unless a band says otherwise, the plots begin this far below the lowest mode or tone. */
const ROOM_BELOW = 3;
/** Channels whose rms differ by more than this factor are likely in different units, and the weak would not show. */
const UNLIKE_LEVELS = 30;
const SCALED_NOTE =
  "The channels differ widely in level, so on this page the mode shapes and the MAC matrix count each channel in " +
  "multiples of its rms. The printed shapes are in the channels' own units.";

export function modalReportHtml(file: string, window: ModalWindow, found: Identification): Promise<string> {
  const { rateHz, channels, names, method = "ssi" } = window;
  const { harmonics, warnings } = found;
  const durationS = channels[0].length / rateHz;
  const rangeHz = shownRangeHz(window, found, durationS);
  const { used, spectrum } = prepare(window);
  const levels = used.map(({ scale }) => scale);
  const isScaled = found.modes.length > 0 && Math.max(...levels) > UNLIKE_LEVELS * Math.min(...levels);
  const modes = found.modes.map((mode) => (isScaled ? { ...mode, shape: perRms(mode.shape, used) } : mode));
  const report: ModalReport = {
    file,
    method: METHOD_NAMES[method],
    rateHz,
    durationS,
    channels: names,
    rangeHz,
    modes,
    harmonics,
    warnings: isScaled ? [...warnings, SCALED_NOTE] : warnings,
    mac: modes.map((a) => modes.map((b) => mac(a.shape, b.shape))),
    signals: channels.map((values, channel) => envelopeOf(names[channel], values)),
    singularValues: spectrum ? curvesOf(spectrum) : { frequencyHz: [], levelsDb: [] },
    poles: spectrum ? polesOf(spectrum, found) : [],
  };
  return reportHtml("modal-report", report);
}

function perRms(shape: number[], used: CleanChannel[]): number[] {
  return unitPeak(shape.map((value, channel) => value / (used.find(({ index }) => index === channel)?.scale ?? 1)));
}

function shownRangeHz({ rateHz, bandHz }: ModalWindow, found: Identification, durationS: number): [number, number] {
  const lowestHz = Math.min(...[...found.modes, ...found.harmonics].map(({ frequencyHz }) => frequencyHz));
  const usualHz = Number.isFinite(lowestHz) ? lowestHz / ROOM_BELOW : FEWEST_SHOWN_CYCLES / durationS;
  const highHz = Math.min(rateHz / 2, bandHz?.[1] ?? Infinity);
  return [bandHz?.[0] || Math.min(usualHz, highHz / ROOM_BELOW), highHz];
}

function curvesOf(spectrum: Spectrum): ModalReport["singularValues"] {
  const { frequencyHz, values } = singularValues(spectrum);
  const peak = Math.max(...values[0]);
  return {
    frequencyHz: Array.from(frequencyHz, (hz) => Number(hz.toPrecision(6))),
    levelsDb: values.map((curve) => Array.from(curve, (value) => Math.round(100 * Math.log10(value / peak)) / 10)),
  };
}

/** This takes the steady tones out of the spectrum, as the estimator does. */
function polesOf(spectrum: Spectrum, { modes }: Identification): ModalReport["poles"] {
  extractTones(spectrum);
  return stabilisationDiagram(spectrum).map(({ frequencyHz, order, group }) => {
    const isMode =
      group && modes.some((mode) => Math.abs(mode.frequencyHz - group.frequencyHz) < group.halfWidthHz / 2);
    return {
      frequencyHz: Number(frequencyHz.toPrecision(6)),
      order,
      role: isMode ? "mode" : group ? "stable" : "stray",
    };
  });
}
