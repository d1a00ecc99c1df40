import type { EdgeRecord } from "./edges.js";
import type { Pulses } from "./misfire.js";
import type { EncoderRecord, TorsionWindow } from "./motion.js";
import { risingEdgesS } from "./pickup.js";

/** A logic level or a pickup's voltage. Times rise strictly, and a missing sample is NaN. */
export interface Levels {
  timesS: Float64Array;
  levels: Float64Array;
}

export type SensedRecord = EncoderRecord | (Omit<EdgeRecord, "kind"> & Levels & { kind: "levels" });

/** A window as it was sampled, with its edges perhaps still to be found. */
export interface SensedWindow extends Omit<TorsionWindow, "first" | "second"> {
  first: SensedRecord;
  second?: SensedRecord;
  pulses?: Pulses & Partial<Levels>;
}

export function withEdges({ first, second, pulses: sensed, ...settings }: SensedWindow): TorsionWindow {
  const pulses = sensed && {
    everyTurns: sensed.everyTurns,
    timesS: sensed.levels ? edgesIn({ timesS: sensed.timesS, levels: sensed.levels }) : sensed.timesS,
  };
  const lead = recordOf(first);
  return {
    ...settings,
    first: lead.kind === "edges" ? { ...lead, indexS: pulses?.timesS } : lead,
    second: second && recordOf(second),
    pulses,
  };
}

function recordOf(sensed: SensedRecord): EncoderRecord {
  if (sensed.kind !== "levels") return sensed;
  return { kind: "edges", timesS: edgesIn(sensed), wheel: sensed.wheel, calibration: sensed.calibration };
}

function edgesIn({ timesS, levels }: Levels): Float64Array {
  const isUsable = (_: number, row: number): boolean => Number.isFinite(levels[row]) && timesS[row] !== timesS[row + 1];
  return risingEdgesS(timesS.filter(isUsable), levels.filter(isUsable));
}
