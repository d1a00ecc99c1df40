/*! This bundle includes uPlot under this licence:

The MIT License (MIT)

Copyright (c) 2022 Leon Sorokin

Permission is hereby granted, free of charge, to any person obtaining a copy
of this software and associated documentation files (the "Software"), to deal
in the Software without restriction, including without limitation the rights
to use, copy, modify, merge, publish, distribute, sublicense, and/or sell
copies of the Software, and to permit persons to whom the Software is
furnished to do so, subject to the following conditions:

The above copyright notice and this permission notice shall be included in
all copies or substantial portions of the Software.

THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR
IMPLIED, INCLUDING BUT NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY,
FITNESS FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE
AUTHORS OR COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER
LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING FROM,
OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN
THE SOFTWARE.
*/
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";

export const FONT = "12px system-ui, sans-serif";

/** A colour of the style sheet, looked up at each drawing so that it follows the light or dark scheme. */
export function colour(variable: string): () => string {
  return () => getComputedStyle(document.documentElement).getPropertyValue(variable);
}

export function axis(options: uPlot.Axis = {}): uPlot.Axis {
  const grid = { stroke: colour("--line"), width: 1 };
  return { stroke: colour("--muted"), font: FONT, grid, ticks: { show: false }, ...options };
}

export function timeAxis(): uPlot.Axis {
  const label = (timeS: number, stepS: number): string => {
    const date = new Date(timeS * 1000);
    if (stepS >= 86_400) return date.toLocaleDateString("en-GB", { day: "numeric", month: "short" });
    return date.toLocaleTimeString("en-GB", { timeStyle: stepS < 60 ? "medium" : "short" });
  };
  return axis({
    size: 28,
    space: 80,
    grid: { show: false },
    values: (_plot, ticks, _axis, _space, stepS) => ticks.map((timeS) => label(timeS, stepS)),
  });
}

/** A lone point would otherwise be given an axis of years. */
export const TIME_SCALE: uPlot.Scale = { range: (_plot, first, last) => [Math.min(first, last - 10), last] };

/** A uPlot that fills its host's width and follows the colour scheme. */
export class Chart {
  private plot?: uPlot;

  constructor(
    private readonly host: HTMLElement,
    private readonly heightPx = 200,
  ) {
    new ResizeObserver(() => this.plot?.setSize(this.size())).observe(host);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.plot?.redraw());
  }

  /** Starts afresh with these series and axes. */
  define(options: Omit<uPlot.Options, "width" | "height">): void {
    this.plot?.destroy();
    const common = { legend: { show: false }, cursor: { show: false }, ...this.size() };
    this.plot = new uPlot({ ...common, padding: [10, 26, 0, 0], ...options }, [], this.host);
  }

  draw(data: uPlot.AlignedData): void {
    this.plot?.setData(data);
  }

  private size(): { width: number; height: number } {
    return { width: this.host.clientWidth, height: this.heightPx };
  }
}

/** Tick labels with no trailing zeros and no rounding noise. */
export function shortNumbers(_plot: uPlot, ticks: number[]): string[] {
  return ticks.map((tick) => {
    const rounded = Number(tick.toPrecision(6));
    return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
  });
}
