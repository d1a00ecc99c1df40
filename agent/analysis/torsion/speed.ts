import { extent, isWholeTurn, type Rotation, RPM_PER_DEG_PER_S, type Run, total, turnMarks } from "./rotation.js";

/** Less travel than this in a whole record is the encoder's last digit flickering. */
const STANDSTILL_DEG = 1;

export function meanRpm({ runs, roughRpm }: Rotation): number {
  const travelledDeg = total(runs, travelDeg);
  if (travelledDeg < STANDSTILL_DEG) return roughRpm ?? 0;
  return (RPM_PER_DEG_PER_S * travelledDeg) / total(runs, (run) => extent(run.timesS));
}

/** Turns count in either direction. */
function travelDeg({ anglesDeg }: Run): number {
  const marks = turnMarks(anglesDeg);
  return marks.reduce(
    (sum, mark, i) => sum + Math.abs(anglesDeg[marks[i + 1] ?? anglesDeg.length - 1] - anglesDeg[mark]),
    0,
  );
}

/** The mean of the last whole revolution, or of all there is. */
export function finalRpm(rotation: Rotation): number {
  for (const run of rotation.runs.toReversed()) {
    const turnS = lastTurnS(run);
    if (turnS) return 60 / turnS;
  }
  return meanRpm(rotation);
}

function lastTurnS({ timesS, anglesDeg }: Run): number | undefined {
  const last = timesS.length - 1;
  const before = anglesDeg.findLastIndex((angleDeg) => isWholeTurn(anglesDeg[last] - angleDeg));
  if (before < 0) return undefined;
  const excessDeg = Math.abs(anglesDeg[last] - anglesDeg[before]) - 360;
  const excessS =
    ((timesS[before + 1] - timesS[before]) * excessDeg) / Math.abs(anglesDeg[before + 1] - anglesDeg[before]);
  return timesS[last] - timesS[before] - excessS;
}

/** At each sample, from the parabola through it and its neighbours. */
export function instantRpm({ timesS, anglesDeg }: Run): Float64Array {
  const slope = (i: number): number => (anglesDeg[i + 1] - anglesDeg[i]) / (timesS[i + 1] - timesS[i]);
  return timesS.map((timeS, i) => {
    if (i === 0 || i === timesS.length - 1) return RPM_PER_DEG_PER_S * Math.abs(slope(Math.max(0, i - 1)));
    const share = (timeS - timesS[i - 1]) / (timesS[i + 1] - timesS[i - 1]);
    return RPM_PER_DEG_PER_S * Math.abs((1 - share) * slope(i - 1) + share * slope(i));
  });
}
