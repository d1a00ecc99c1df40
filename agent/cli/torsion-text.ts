import type { Torsion, TorsionSeries } from "../analysis/torsion/analyze.js";
import { printLine, printTable } from "./print.js";
import type { ComparedMode, Finding } from "./torsion-findings.js";

export interface TorsionResult extends Torsion {
  modes: ComparedMode[];
  alerts: Finding[];
}

export function seriesCsv(series: Partial<TorsionSeries>): string {
  const entries = Object.entries(series).filter(([, values]) => values !== undefined);
  const cell = (value: number, column: number): string => (Number.isNaN(value) ? "" : value.toFixed(column ? 6 : 9));
  const rows = Array.from(entries[0][1], (_, row) => entries.map(([, values], i) => cell(values[row], i)).join());
  return `${[entries.map(([name]) => name).join(), ...rows].join("\n")}\n`;
}

export function findingSentence({ elapsedS, rule, state, message }: Finding): string {
  return `At ${elapsedS.toFixed(1)} s, ${rule} ${state}: ${message}`;
}

export function printTorsion(result: TorsionResult): void {
  const { meanRpm, orders, modes, alerts } = result;
  for (const [name, text] of summaryOf(result)) printLine(name.padEnd(17) + text);
  if (orders.length > 0) {
    printLine();
    printTable(
      ["Order", "Hz at mean speed", "Amplitude, ° peak"],
      orders.map(({ order, amplitudeDeg }) => [
        order.toFixed(1),
        ((order * meanRpm) / 60).toFixed(1),
        amplitudeDeg.toFixed(4),
      ]),
    );
  }
  if (modes.length > 0) {
    const isCompared = modes.some(({ expectedHz }) => expectedHz !== undefined);
    const head = ["Natural frequency Hz", "± Hz", "Damping %", ...(isCompared ? ["Model Hz", "Shift %"] : [])];
    printLine();
    printTable(
      head,
      modes.map((mode) => modeRow(mode).slice(0, head.length)),
    );
  }
  if (alerts.length > 0) printLine(`\n${alerts.map(findingSentence).join("\n")}`);
}

function summaryOf(torsion: Torsion): string[][] {
  const { state, meanRpm, finalRpm, angleRmsDeg, anglePeakToPeakDeg, velocityRmsDegS, firing } = torsion;
  const pair = (unit: string, ...figures: [number | undefined, string][]): string =>
    figures
      .flatMap(([value, what]) => (value === undefined ? [] : `${Number(value.toPrecision(4))}${unit} ${what}`))
      .join(", ");
  return [
    ["Speed", `${meanRpm.toFixed(1)} rpm mean, ${finalRpm.toFixed(1)} rpm in the last turn (${state})`],
    ["Torsional angle", `${angleRmsDeg.toFixed(4)}° RMS, ${anglePeakToPeakDeg.toFixed(4)}° peak to peak`],
    ["Its velocity", pair("°/s", [velocityRmsDegS, "RMS"])],
    ["Twist", pair("°", [torsion.twistMeanDeg, "mean"], [torsion.twistPeakToPeakDeg, "peak to peak"])],
    ["Torque", pair(" N·m", [torsion.torqueMeanNm, "mean"], [torsion.torquePeakNm, "peak"])],
    [
      "Shear stress",
      pair(" MPa", [torsion.shearStressPeakMPa, "peak"], [torsion.shearStressAlternatingMPa, "alternating"]),
    ],
    ["Weakest cylinder", firing ? `${(100 * firing.weakestShare).toFixed(0)} % of a sound one's work` : ""],
  ].filter(([, text]) => text !== "");
}

function modeRow({ frequencyHz, frequencyStdHz, dampingRatio, expectedHz, shiftPct }: ComparedMode): string[] {
  return [
    frequencyHz.toFixed(2),
    frequencyStdHz.toFixed(2),
    (100 * dampingRatio).toFixed(2),
    expectedHz?.toFixed(2) ?? "",
    shiftPct?.toFixed(2) ?? "",
  ];
}
