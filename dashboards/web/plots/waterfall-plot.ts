import uPlot from "uplot";
import type { WaterfallPicture } from "../../../agent/outputs/reports/api.js";
import { significant } from "../format.js";
import { axis, Chart, colour, FONT, shortNumbers } from "./chart.js";

const HEIGHT_PX = 440;
export const SHOWN_DB = 60;
/** From quiet to loud, ever lighter. It is dark in both colour schemes, so that the marks can be one colour. */
export const PALETTE = [
  [12, 16, 36],
  [30, 44, 104],
  [104, 52, 148],
  [204, 72, 112],
  [248, 150, 60],
  [255, 244, 190],
];
const MARK = "#6ff2c0";
const BACKING = "#0c1024d0";

/** Order against speed or time, with a line where each natural frequency lies. */
export function plotWaterfall(host: HTMLElement, waterfall: WaterfallPicture, frequenciesHz: number[]): void {
  const image = imageOf(waterfall);
  const chart = new Chart(host, HEIGHT_PX);
  const plain = { grid: { show: false }, values: shortNumbers };
  const draw = (plot: uPlot): void => {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.beginPath();
    ctx.roundRect(bbox.left, bbox.top, bbox.width, bbox.height, 4 * uPlot.pxRatio);
    ctx.clip();
    ctx.fillStyle = colour("--line")();
    ctx.fill();
    ctx.drawImage(image, bbox.left, bbox.top, bbox.width, bbox.height);
    for (const frequencyHz of frequenciesHz) markResonance(plot, waterfall, frequencyHz);
    ctx.restore();
  };
  // Each row of the image is centred on its order.
  const orders: [number, number] = [-0.5 * waterfall.orderStep, (image.height - 0.5) * waterfall.orderStep];
  chart.define({
    scales: { x: { time: false, range: waterfall.range }, y: { range: orders } },
    axes: [axis({ size: 28, ...plain }), axis({ size: 64, space: 24, incrs: [0.5, 1, 2, 4], ...plain })],
    series: [{}, {}],
    hooks: { draw: [draw] },
  });
  chart.draw([waterfall.range, [null, null]]);
}

function imageOf({ columns }: WaterfallPicture): HTMLCanvasElement {
  const [width, height] = [columns.length, Math.max(...columns.map((column) => column?.levelsDb.length ?? 1))];
  const pixels = new ImageData(width, height);
  for (const [x, column] of columns.entries()) {
    for (const [row, levelDb] of column?.levelsDb.entries() ?? []) {
      pixels.data.set([...shadeOf(levelDb), 255], 4 * ((height - 1 - row) * width + x));
    }
  }
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d")?.putImageData(pixels, 0, 0);
  return canvas;
}

function shadeOf(levelDb: number): number[] {
  const place = (PALETTE.length - 1) * Math.min(1, Math.max(0, 1 + levelDb / SHOWN_DB));
  const [below, above] = [PALETTE[Math.floor(place)], PALETTE[Math.ceil(place)]];
  return below.map((part, i) => part + (place % 1) * (above[i] - part));
}

function markResonance(plot: uPlot, { columns }: WaterfallPicture, frequencyHz: number): void {
  const { ctx, bbox } = plot;
  const { pxRatio } = uPlot;
  const points = columns.map(
    (column, i) =>
      column && {
        x: bbox.left + ((i + 0.5) * bbox.width) / columns.length,
        y: plot.valToPos((60 * frequencyHz) / column.rpm, "y", true),
      },
  );
  ctx.beginPath();
  for (const [i, point] of points.entries()) if (point) ctx[points[i - 1] ? "lineTo" : "moveTo"](point.x, point.y);
  ctx.setLineDash([5 * pxRatio, 5 * pxRatio]);
  for (const [strokeStyle, widthPx] of [
    [BACKING, 3.5],
    [MARK, 1.5],
  ] as const) {
    Object.assign(ctx, { strokeStyle, lineWidth: widthPx * pxRatio });
    ctx.stroke();
  }
  const end = points.findLast((point) => point && point.y > bbox.top + 10 * pxRatio);
  if (end) drawLabel(ctx, `${significant(frequencyHz, 3)} Hz`, { x: end.x - 6 * pxRatio, y: end.y });
}

function drawLabel(ctx: CanvasRenderingContext2D, text: string, { x, y }: { x: number; y: number }): void {
  const { pxRatio } = uPlot;
  const font = `600 ${FONT.replace("12", String(12 * pxRatio))}`;
  Object.assign(ctx, { font, textAlign: "right", textBaseline: "middle", fillStyle: BACKING });
  const [width, margin] = [ctx.measureText(text).width, 5 * pxRatio];
  ctx.beginPath();
  ctx.roundRect(x - width - 2 * margin, y - 9 * pxRatio, width + 2 * margin, 18 * pxRatio, margin);
  ctx.fill();
  ctx.fillStyle = MARK;
  ctx.fillText(text, x - margin, y + pxRatio);
}
