import type { Envelope } from "../../../agent/outputs/reports/api.js";
import { axis, Chart, colour, shortNumbers } from "./chart.js";

const HEIGHT_PX = 110;

/** A signal over time, as the band between its least and greatest values. */
export function plotSignal(host: HTMLElement, { low, high }: Envelope, durationS: number): void {
  const chart = new Chart(host, HEIGHT_PX);
  const stroke = colour("--series-0");
  const edge = { stroke, width: 0.5, points: { show: false } };
  chart.define({
    scales: { x: { time: false, range: [0, durationS] } },
    axes: [axis({ size: 28, grid: { show: false } }), axis({ size: 64, space: 20, values: shortNumbers })],
    series: [{}, edge, edge],
    bands: [{ series: [1, 2], fill: stroke }],
  });
  chart.draw([low.map((_, span) => ((span + 0.5) * durationS) / low.length), high, low]);
}
