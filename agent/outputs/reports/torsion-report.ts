import { mean, median } from "../../../numerics/statistics.js";
import type { Mode } from "../../analysis/modal/identify.js";
import type { Torsion, TorsionSeries } from "../../analysis/torsion/analyze.js";
import type { TorsionWindow } from "../../analysis/torsion/motion.js";
import { HOPS_PER_FRAME } from "../../analysis/torsion/resonance/order-map.js";
import { type Waterfall, type WaterfallFrame, waterfallOf } from "../../analysis/torsion/resonance/waterfall.js";
import type { Envelope, TorsionReport, WaterfallPicture } from "./api.js";
import { envelopeOf } from "./envelope.js";
import { reportHtml } from "./html.js";

interface Analysed {
  window: TorsionWindow;
  torsion: Torsion;
  series: TorsionSeries;
  modes: (Mode & { expectedHz?: number; shiftPct?: number })[];
  findings: string[];
}

const SPANS = { most: 1000, leastSamples: 8 };
/** The waterfall stands against speed if half its frames spread over this factor: a run-up, not a start and an idle. */
const SWEEP = { factor: 1.2, fewestFrames: 30 };
const COLUMNS = 300;
/** Lower orders are changes of speed or load, and do not set the waterfall's scale. */
const LOWEST_ORDER = 0.4;
const DEEPEST_DB = -120;

export function torsionReportHtml(
  file: string,
  { window, torsion, series, modes, findings }: Analysed,
): Promise<string> {
  const startS = series.timeS[0] ?? 0;
  const timesS = series.timeS.map((timeS) => timeS - startS);
  const durationS = timesS.at(-1) ?? 0;
  const report: TorsionReport = {
    ...torsion,
    file,
    durationS,
    modes,
    findings,
    speed: envelopeOverTime("Speed", timesS, series.rpm),
    angle: envelopeOverTime("Torsional angle", timesS, series.angleDeg),
    twist: series.twistDeg && envelopeOverTime("Twist", timesS, series.twistDeg),
    waterfall: pictureOf(waterfallOf(window), { startS, durationS }),
  };
  return reportHtml("torsion-report", report);
}

/** Edges are uneven in time, so the spans are cut by the clock. One with no edge stays empty. */
function envelopeOverTime(name: string, timesS: Float64Array, values: Float64Array): Envelope {
  const count = Math.min(SPANS.most, Math.floor(timesS.length / SPANS.leastSamples));
  const extremes = new Float64Array(2 * count).fill(NaN);
  for (const [i, value] of values.entries()) {
    if (!Number.isFinite(value)) continue;
    const low = 2 * binOf(timesS[i], [0, timesS[timesS.length - 1]], count);
    if (!(extremes[low] < value)) extremes[low] = value;
    if (!(extremes[low + 1] > value)) extremes[low + 1] = value;
  }
  const [low, high] = [0, 1].map(
    (side) =>
      envelopeOf(
        name,
        extremes.filter((_, i) => i % 2 === side),
      ).low,
  );
  return { name, low, high };
}

function binOf(value: number, [from, to]: [number, number], count: number): number {
  return Math.min(count - 1, Math.floor((count * (value - from)) / (to - from)));
}

function pictureOf(
  { frames, orderStep }: Waterfall,
  { startS, durationS }: { startS: number; durationS: number },
): WaterfallPicture | undefined {
  if (frames.length < 2) return undefined;
  const rpms = Float64Array.from(frames, ({ rpm }) => rpm).sort();
  const sweeps =
    rpms.length >= SWEEP.fewestFrames && rpms[(3 * rpms.length) >> 2] > SWEEP.factor * rpms[rpms.length >> 2];
  const range: [number, number] = sweeps ? [rpms[0], rpms[rpms.length - 1]] : [0, durationS];
  const places = frames.map(({ rpm, timeS }) => (sweeps ? rpm : timeS - startS));
  const columns = columnsOf(places, range).map((own) => (own.length > 0 ? averaged(own.map((i) => frames[i])) : null));
  const peaks = columns.map((column) => (column ? Math.max(...column.power.subarray(LOWEST_ORDER / orderStep)) : 0));
  const peak = Math.max(Number.MIN_VALUE, ...peaks);
  const levelDb = (power: number): number => Math.round(Math.max(DEEPEST_DB, 10 * Math.log10(power / peak)));
  return {
    against: sweeps ? "rpm" : "seconds",
    range,
    orderStep,
    peakDeg: Math.sqrt(peak),
    columns: columns.map((column) => column && { rpm: column.rpm, levelsDb: Array.from(column.power, levelDb) }),
  };
}

/** The frames in each column. One that has none takes the nearest, unless it lies in a break. */
function columnsOf(places: number[], [from, to]: [number, number]): number[][] {
  const width = (to - from) / COLUMNS;
  const strides = places.slice(1).map((place, i) => Math.abs(place - places[i]));
  const reach = Math.max(width, HOPS_PER_FRAME * median(strides));
  return Array.from({ length: COLUMNS }, (_, column) => {
    const distances = places.map((place) => Math.abs(place - from - (column + 0.5) * width));
    const nearest = distances.reduce((least, distance) => Math.min(least, distance), reach);
    return [...places.keys()].filter((i) => distances[i] <= Math.max(nearest, width / 2));
  });
}

function averaged(frames: WaterfallFrame[]): Pick<WaterfallFrame, "rpm" | "power"> {
  const power = frames[0].power.map((_, line) => mean(frames.map((frame) => frame.power[line] ?? 0)));
  return { rpm: mean(frames.map(({ rpm }) => rpm)), power };
}
