import type { Identification, Mode } from "../../modal/identify.js";
import type { TorsionWindow } from "../motion.js";
import { extent } from "../rotation.js";
import { ambientModes, FEWEST_CYCLES, type Found } from "./ambient.js";
import { evenSignal, isTurning } from "./even-signal.js";
import { groupsOf, pooled } from "./merge.js";
import { runUpModes } from "./run-up.js";
import { type ShaftSignal, signalsOf } from "./signals.js";
import { FEWEST_TURNS } from "./spans.js";

/** Shorter spans than the longest few add little, and each is another chance of a false mode. */
const SPANS = { most: 4, leastShare: 0.25 };

/** The torsional natural frequencies in one window of one encoder, or of the twist between two. */
export function identifyShaftModes(window: TorsionWindow & { bandHz?: [number, number] }): Identification {
  const [lowHz, highHz] = window.bandHz ?? [0, Infinity];
  const isInBand = ({ frequencyHz }: { frequencyHz: number }): boolean => frequencyHz >= lowHz && frequencyHz <= highHz;
  const signals = longest(signalsOf(window));
  const found = signals.map(modesOf);
  const modes = groupsOf(found.flatMap((each) => each.modes))
    .map(pooled)
    .filter(isInBand)
    .sort((a, b) => a.frequencyHz - b.frequencyHz);
  const warnings = modes.length > 0 ? [] : [whyNone(signals, found[0]?.unresolved.find(isInBand))];
  return { modes, harmonics: found[0]?.harmonics.filter(isInBand) ?? [], warnings, unusedChannels: [] };
}

function longest(signals: ShaftSignal[]): ShaftSignal[] {
  const sorted = signals
    .filter(({ timesS, bandHz }) => bandHz[1] > Math.max(bandHz[0], FEWEST_CYCLES / extent(timesS)))
    .sort((a, b) => extent(b.timesS) - extent(a.timesS));
  return sorted
    .slice(0, SPANS.most)
    .filter(({ timesS }) => extent(timesS) >= SPANS.leastShare * extent(sorted[0].timesS));
}

function modesOf(signal: ShaftSignal): Found {
  const even = evenSignal(signal);
  const { modes, unresolved, harmonics } = ambientModes(signal, even);
  const crossed = isTurning(even) ? runUpModes(even, signal.bandHz) : [];
  // An order that crosses a mode rings it, which the ambient method takes for random torque.
  const uncrossed = modes.filter((mode) => !crossed.some((other) => groupsOf([mode, other]).length === 1));
  return { modes: [...crossed, ...uncrossed], unresolved, harmonics };
}

function whyNone([signal]: ShaftSignal[], unresolved?: Mode): string {
  if (!signal) {
    return `no natural frequencies: they need ${FEWEST_TURNS} turns in a row with no start or stop, or sampled angles of a shaft at rest, and ${FEWEST_CYCLES} of their own cycles`;
  }
  const lowHz = Math.max(signal.bandHz[0], FEWEST_CYCLES / extent(signal.timesS));
  const [from, to] = [lowHz, signal.bandHz[1]].map((hz) => Number(hz.toPrecision(2)));
  const band = `this record can show those from ${from} to ${to} Hz`;
  if (!unresolved) return `no natural frequency stands out from noise and shaft orders; ${band}`;
  const stepDeg = Number(Math.max(...signal.roundings.map((each) => each.stepDeg)).toPrecision(2));
  return `no natural frequency stands out from the rounding to steps of ${stepDeg}°, which could have made the peak at ${unresolved.frequencyHz.toFixed(1)} Hz: use more counts a turn or a faster timer; ${band}`;
}
