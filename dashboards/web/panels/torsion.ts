import type { TorsionEvent } from "../../../agent/events.js";
import { element, reading, show } from "../dom.js";
import { significant } from "../format.js";
import { AnglePlot, OrderPlot } from "../plots/torsion-plots.js";

export class TorsionPanel {
  private readonly readings = element("dl", "readings");
  private readonly remarks = element("div", "");
  private readonly orderHost = element("div", "plot");
  private readonly angleHost = element("div", "plot");
  private readonly orderPlot = new OrderPlot(this.orderHost);
  private readonly anglePlot = new AnglePlot(this.angleHost);
  readonly root = element(
    "div",
    "",
    this.readings,
    element(
      "div",
      "columns",
      figure("Order spectrum", "degrees, zero to peak", this.orderHost),
      figure("Torsional angle", "degrees RMS", this.angleHost),
    ),
    this.remarks,
  );

  update(latest: TorsionEvent | undefined, history: TorsionEvent[]): void {
    this.root.hidden = !latest;
    if (!latest) return;
    const { meanRpm, angleRmsDeg, anglePeakToPeakDeg, twistMeanDeg, orders } = latest;
    const { state, torqueMeanNm, shearStressPeakMPa, firing, warnings } = latest;
    const strongest = orders.toSorted((a, b) => b.amplitudeDeg - a.amplitudeDeg).at(0);
    show(
      this.readings,
      reading(state === "running" ? "Speed" : `Speed: ${state}`, `${significant(meanRpm, 4)} rpm`),
      reading("Angle, RMS", degrees(angleRmsDeg)),
      reading("Angle, peak to peak", degrees(anglePeakToPeakDeg)),
      strongest && reading(`Strongest order: ${strongest.order}`, degrees(strongest.amplitudeDeg)),
      twistMeanDeg !== undefined && reading("Mean twist", degrees(twistMeanDeg)),
      torqueMeanNm !== undefined && reading("Mean torque", `${significant(torqueMeanNm, 3)} N·m`),
      shearStressPeakMPa !== undefined && reading("Peak shear stress", `${significant(shearStressPeakMPa, 3)} MPa`),
      firing && reading("Weakest cylinder", `${(100 * firing.weakestShare).toFixed(0)} %`),
    );
    show(this.remarks, ...warnings.map((warning) => element("p", "muted remark", `Note: ${warning}.`)));
    this.orderPlot.draw(latest);
    this.anglePlot.draw(history);
  }
}

function figure(title: string, unit: string, plotHost: HTMLElement): HTMLElement {
  return element("div", "", element("h3", "", `${title} `, element("small", "", unit)), plotHost);
}

function degrees(value: number): string {
  return `${significant(value, 3)}°`;
}
