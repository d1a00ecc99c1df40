import type { SensedRecord, SensedWindow } from "../analysis/torsion/sensing.js";
import { type ChannelOf, toAgentUnits } from "../config/channels.js";
import type { Encoder, EncoderPlan } from "../config/torsion-plan.js";
import { EdgeTimer } from "../stream/edge-timer.js";
import { PulseFlags } from "../stream/pulse-flags.js";
import type { Run } from "../stream/sample-clock.js";
import { TimeLog } from "../stream/time-log.js";
import type { TimedWindow, TimedWindows } from "../stream/timed-windows.js";

/** What depends on how encoders come down the wire: runs go into the windows, and a window is given its meaning. */
export interface EncoderFeed {
  /** Returns the seconds of signal so far. */
  push(run: Run, windows: TimedWindows): number;
  records(window: TimedWindow): Pick<SensedWindow, "first" | "second" | "pulses">;
}

export function feedFor(plan: EncoderPlan): EncoderFeed {
  return plan.rateHz ? sampledFeed(plan, plan.rateHz) : edgeFeed(plan);
}

/** Angles, levels or voltages at a fixed rate. */
function sampledFeed({ encoders, index }: EncoderPlan, rateHz: number): EncoderFeed {
  const valuesOf = (channel: Encoder | NonNullable<typeof index>, { columns }: Run): Float64Array =>
    channel.kind === "angle" ? toAgentUnits(channel, columns[channel.column]) : columns[channel.column];
  return {
    push: (run, windows) => {
      const timesS = run.columns[0].map((_, row) => (run.index + row) / rateHz);
      const elapsedS = (run.index + timesS.length) / rateHz;
      windows.push(
        timesS,
        [...encoders, ...(index ? [index] : [])].map((channel) => valuesOf(channel, run)),
      );
      windows.advanceTo(elapsedS);
      return elapsedS;
    },
    records: ({ timesS, columns }) => {
      const [first, second] = encoders.map(
        (encoder, i): SensedRecord =>
          encoder.kind === "angle"
            ? { kind: "angles", timesS, anglesDeg: columns[i] }
            : { kind: "levels", timesS, levels: columns[i], wheel: encoder.teeth, calibration: encoder.spacing },
      );
      return { first, second, pulses: index && { timesS, levels: columns.at(-1), everyTurns: index.everyTurns } };
    },
  };
}

/** One timer value per edge. The first encoder's edges keep the time; the second's and the pulses are logged beside. */
function edgeFeed({ encoders, index }: EncoderPlan): EncoderFeed {
  const [first, second] = encoders as (Encoder & ChannelOf<"edge">)[];
  const timer = new EdgeTimer(first);
  const flags = new PulseFlags();
  const [secondLog, pulseLog] = [new TimeLog(), new TimeLog()];
  const recordOf = ({ teeth, spacing }: typeof first, timesS: Float64Array): SensedRecord => ({
    kind: "edges",
    timesS,
    wheel: teeth,
    calibration: spacing,
  });
  return {
    push: ({ columns }, windows) => {
      const rowTimesS = new Float64Array(index ? columns[0].length : 0).fill(Number.NaN);
      const stretches = timer.push(columns[first.column], { rowTimesS });
      if (stretches.length > 1) secondLog.clear();
      else if (second) secondLog.add(timer.alongside(columns[second.column]));
      if (index) pulseLog.add(flags.timesS(columns[index.column], rowTimesS));
      stretches.forEach((timesS, stretch) => {
        if (stretch > 0) windows.restart();
        windows.push(timesS);
      });
      return timer.elapsedS;
    },
    records: ({ timesS, startS, endS }) => ({
      first: recordOf(first, timesS),
      second: second && recordOf(second, secondLog.take(startS, endS)),
      pulses: index && { timesS: pulseLog.take(startS, endS), everyTurns: index.everyTurns },
    }),
  };
}
