import type { ComplexVector } from "../../../../numerics/complex.js";
import { nextPowerOfTwo, realSpectra } from "../../../../numerics/fourier.js";
import { resample } from "../../../../numerics/interpolation.js";
import { extent } from "../rotation.js";
import { steps } from "./even-signal.js";

/** Order spectra of overlapping frames, each of a whole number of turns under Hann's window. */
interface OrderMap {
  /** Line k is order k / frameTurns, as its zero-to-peak amplitude in degrees and its phase at the frame's start. */
  frames: ComplexVector[];
  /** Frame n begins n hops into the record. */
  hopTurns: number;
  /** When the shaft has gone this many turns from the start of the record; they must ascend. */
  timesAt(turns: Float64Array): Float64Array;
}

export const HOPS_PER_FRAME = 4;
/** Enough for order 64, above which only noise is left to alias. */
const MOST_SAMPLES_PER_TURN = 256;

/** `frameTurns` is a power of two. */
export function orderMap(
  { timesS, turns, valuesDeg }: { timesS: Float64Array; turns: Float64Array; valuesDeg: Float64Array },
  frameTurns: number,
): OrderMap {
  const perTurn = Math.min(MOST_SAMPLES_PER_TURN, nextPowerOfTwo(Math.max(8, (1.5 * turns.length) / extent(turns))));
  const byAngle = resample(
    { xs: turns, ys: valuesDeg },
    steps(turns[0], 1 / perTurn, Math.floor(extent(turns) * perTurn)),
  );
  const size = frameTurns * perTurn;
  const hop = size / HOPS_PER_FRAME;
  const window = steps(0, Math.PI / size, size).map((phase) => (4 * Math.sin(phase) ** 2) / size);
  const pieces = Array.from({ length: Math.max(0, Math.floor((byAngle.length - size) / hop) + 1) }, (_, frame) => {
    const piece = byAngle.slice(frame * hop, frame * hop + size);
    for (let n = 0; n < size; n++) piece[n] *= window[n];
    return piece;
  });
  return {
    frames: realSpectra(pieces, size),
    hopTurns: frameTurns / HOPS_PER_FRAME,
    timesAt: (gone) =>
      resample(
        { xs: turns, ys: timesS },
        gone.map((each) => turns[0] + each),
      ),
  };
}
