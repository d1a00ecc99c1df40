import type { Identification } from "../../modal/identify.js";
import { rotationOf, type TorsionWindow } from "../motion.js";
import { extent } from "../rotation.js";
import { twistOf } from "../twist.js";
import { ambientModes } from "./ambient.js";
import { evenSignal } from "./even-signal.js";
import { angleSignal, during, type ShaftSignal, twistSignal } from "./signals.js";
import { FEWEST_TURNS, spansOf } from "./spans.js";

/** The torsional natural frequencies in one window of one encoder, or of the twist between two. */
export function identifyShaftModes(window: TorsionWindow & { bandHz?: [number, number] }): Identification {
  const [lowHz, highHz] = window.bandHz ?? [0, Infinity];
  const [signal] = signalsOf(window).sort((a, b) => extent(b.timesS) - extent(a.timesS));
  if (!signal) {
    const warning = `no natural frequencies: they need ${FEWEST_TURNS} turns in a row, or sampled angles of a shaft at rest`;
    return { modes: [], harmonics: [], warnings: [warning], unusedChannels: [] };
  }
  const { modes, harmonics } = ambientModes(signal, evenSignal(signal));
  const inBand = modes.filter(({ frequencyHz }) => frequencyHz >= lowHz && frequencyHz <= highHz);
  return { modes: inBand, harmonics, warnings: [], unusedChannels: [] };
}

function signalsOf({ first, second, ratio = 1 }: TorsionWindow): ShaftSignal[] {
  const rotation = rotationOf(first);
  if (!second) return spansOf(rotation).map(angleSignal);
  const other = rotationOf(second);
  twistOf(rotation, other, ratio);
  const otherSpans = spansOf(other);
  return spansOf(rotation).flatMap((span) =>
    otherSpans.flatMap((otherSpan) => {
      const shared = during(span, otherSpan);
      return shared.timesS.length >= 128 ? [twistSignal(shared, otherSpan, ratio)] : [];
    }),
  );
}
