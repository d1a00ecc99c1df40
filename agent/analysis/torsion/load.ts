import type { Curve } from "../../../numerics/interpolation.js";

/** The piece of shaft between two encoders, as seen from the first. */
export interface ShaftSpan {
  /** What the twist reads with no torque, because of how the encoders were mounted. */
  zeroTwistDeg?: number;
  stiffnessNmPerRad?: number;
  /** Of the section whose stress is wanted. */
  diameterMm?: number;
  boreMm?: number;
}

export interface Load {
  twistMeanDeg?: number;
  /** Peaks are the largest size to either side. */
  twistPeakDeg?: number;
  twistPeakToPeakDeg?: number;
  torqueMeanNm?: number;
  torquePeakNm?: number;
  shearStressPeakMPa?: number;
  /** Half the peak-to-peak stress: what fatigue limits are stated for. */
  shearStressAlternatingMPa?: number;
}

/** As much of the load as the span's figures allow, from the twist over time in each run. It may hold NaN. */
export function loadOf(runs: Curve[], span: ShaftSpan): Load {
  let [areaDegS, durationS, low, high] = [0, 0, Infinity, -Infinity];
  for (const { xs: timesS, ys: twistDeg } of runs) {
    for (let i = 0; i < timesS.length; i++) {
      if (Number.isNaN(twistDeg[i])) continue;
      // Each sample counts for the time around it, or a wheel's gap would leave the same part of every turn out.
      const [before, after] = [Math.max(0, i - 1), Math.min(timesS.length - 1, i + 1)];
      const aroundS = (timesS[after] - timesS[before]) / (after - before);
      areaDegS += twistDeg[i] * aroundS;
      durationS += aroundS;
      low = Math.min(low, twistDeg[i]);
      high = Math.max(high, twistDeg[i]);
    }
  }
  if (durationS === 0) return {};
  const twist = {
    twistMeanDeg: areaDegS / durationS,
    twistPeakDeg: Math.max(high, -low),
    twistPeakToPeakDeg: high - low,
  };
  const nmPerDeg = torqueNmPerDeg(span);
  if (nmPerDeg === undefined) return twist;
  const torque = { torqueMeanNm: nmPerDeg * twist.twistMeanDeg, torquePeakNm: nmPerDeg * twist.twistPeakDeg };
  const { diameterMm, boreMm = 0 } = span;
  if (diameterMm === undefined) return { ...twist, ...torque };
  // τ = T / W, with W = π (D⁴ − d⁴) / 16 D for a round tube; N·mm over mm³ is MPa.
  const mpaPerDeg = (1000 * nmPerDeg * 16 * diameterMm) / (Math.PI * (diameterMm ** 4 - boreMm ** 4));
  return {
    ...twist,
    ...torque,
    shearStressPeakMPa: mpaPerDeg * twist.twistPeakDeg,
    shearStressAlternatingMPa: (mpaPerDeg * twist.twistPeakToPeakDeg) / 2,
  };
}

export function torqueNmPerDeg({ stiffnessNmPerRad }: ShaftSpan): number | undefined {
  return stiffnessNmPerRad && (stiffnessNmPerRad * Math.PI) / 180;
}
