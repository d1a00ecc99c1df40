import uPlot from "uplot";
import type { TorsionEvent } from "../../../agent/events.js";
import { axis, Chart, colour, shortNumbers, TIME_SCALE, timeAxis } from "./chart.js";

const FROM_ZERO: uPlot.Scale = { range: (_plot, _low, high) => [0, 1.15 * high || 1] };

function degreesAxis(): uPlot.Axis {
  return axis({ size: 52, values: shortNumbers });
}

/** Amplitude by order of rotation. */
export class OrderPlot {
  private readonly chart: Chart;

  constructor(host: HTMLElement) {
    this.chart = new Chart(host);
    const bars = uPlot.paths.bars?.({ size: [0.6, 14, 2] });
    this.chart.define({
      scales: { x: { time: false, range: (_plot, _first, last) => [0, last + 0.5] }, y: FROM_ZERO },
      axes: [axis({ size: 28, space: 28, grid: { show: false }, incrs: [1, 2, 5, 10, 20, 50, 100] }), degreesAxis()],
      series: [{}, { paths: bars, width: 0, fill: colour("--series-0"), points: { show: false } }],
    });
  }

  draw({ orders }: Pick<TorsionEvent, "orders">): void {
    const sorted = orders.toSorted((a, b) => a.order - b.order);
    this.chart.draw([sorted.map(({ order }) => order), sorted.map(({ amplitudeDeg }) => amplitudeDeg)]);
  }
}

/** The torsional angle's RMS over time. */
export class AnglePlot {
  private readonly chart: Chart;

  constructor(host: HTMLElement) {
    this.chart = new Chart(host);
    const stroke = colour("--series-0");
    this.chart.define({
      scales: { x: TIME_SCALE, y: FROM_ZERO },
      axes: [timeAxis(), degreesAxis()],
      series: [{}, { stroke, width: 1.5, points: { size: 3, width: 0, fill: stroke } }],
    });
  }

  draw(history: TorsionEvent[]): void {
    this.chart.draw([
      history.map(({ time }) => Date.parse(time) / 1000),
      history.map(({ angleRmsDeg }) => angleRmsDeg),
    ]);
  }
}
