import { toothCount, type Wheel } from "./wheel.js";

export type EncoderRecord =
  | { kind: "edges"; timesS: Float64Array; wheel: Wheel }
  | { kind: "angles"; timesS: Float64Array; anglesDeg: Float64Array };

export interface TorsionWindow {
  first: EncoderRecord;
  second?: EncoderRecord;
  ratio?: number;
}

export interface Torsion {
  meanRpm: number;
  finalRpm: number;
  angleRmsDeg: number;
  anglePeakToPeakDeg: number;
  orders: { order: number; amplitudeDeg: number }[];
  twistMeanDeg?: number;
  warnings: string[];
}

export function analyzeTorsion({ first }: TorsionWindow): Torsion {
  const count = first.timesS.length;
  const durationS = first.timesS[count - 1] - first.timesS[0];
  let turns = 0;
  if (first.kind === "edges") turns = (count - 1) / toothCount(first.wheel);
  else {
    for (let i = 1; i < count; i++) {
      const step = (first.anglesDeg[i] - first.anglesDeg[i - 1]) / 360;
      turns += step - Math.round(step);
    }
  }
  const meanRpm = durationS > 0 ? (60 * Math.abs(turns)) / durationS : 0;
  const warnings = ["only the mean speed is measured"];
  return { meanRpm, finalRpm: meanRpm, angleRmsDeg: 0, anglePeakToPeakDeg: 0, orders: [], warnings };
}
