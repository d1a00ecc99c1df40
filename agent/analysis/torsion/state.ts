import { type Rotation, total } from "./rotation.js";

export type ShaftState = "standstill" | "starting" | "running" | "stopping";

/** A shaft starts or stops if it turns this many times as far in one end of the window as in the other. */
const CHANGE_RATIO = 3;
const END_SHARE = 0.25;

export function stateOf(rotation: Rotation, meanRpm: number, [startS, endS]: [number, number]): ShaftState {
  if (meanRpm === 0) return "standstill";
  const lengthS = END_SHARE * (endS - startS);
  const [firstDeg, lastDeg] = [
    travelDeg(rotation, startS, startS + lengthS),
    travelDeg(rotation, endS - lengthS, endS),
  ];
  if (lastDeg > CHANGE_RATIO * firstDeg) return "starting";
  return firstDeg > CHANGE_RATIO * lastDeg ? "stopping" : "running";
}

/** From the last sample before the span to the first one after it, so that a wheel of few teeth counts too. */
function travelDeg({ runs }: Rotation, fromS: number, toS: number): number {
  return total(runs, ({ timesS, anglesDeg }) => {
    const first = Math.max(
      0,
      timesS.findLastIndex((timeS) => timeS <= fromS),
    );
    const last = timesS.findIndex((timeS) => timeS >= toS);
    return Math.abs((anglesDeg.at(last) ?? 0) - anglesDeg[first]);
  });
}
