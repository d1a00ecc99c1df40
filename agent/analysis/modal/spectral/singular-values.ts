import { hermitianEigenpairs } from "../../../../numerics/hermitian-eigen.js";
import type { Spectrum } from "../spectrum.js";
import { densityIn, smoothingBands } from "./density.js";

const MOST_CURVES = 4;
const MOST_FREQUENCIES = 3000;
/** Three lines to either side are four averages, the fewest that give four singular values. */
const FINEST = { lines: 3, share: 0.002 };

/** The largest singular values of the spectral density matrix, to plot: `values[0]` is the highest curve. */
export function singularValues(spectrum: Spectrum): { frequencyHz: Float64Array; values: Float64Array[] } {
  let bands = smoothingBands(spectrum, FINEST);
  for (let share = FINEST.share; bands.length > MOST_FREQUENCIES; share *= 1.1) {
    bands = smoothingBands(spectrum, { ...FINEST, share });
  }
  const pairs = bands.map((band) => hermitianEigenpairs(densityIn(spectrum, band, []).rows));
  return {
    frequencyHz: Float64Array.from(bands, (band) => band.frequencyHz),
    values: Array.from({ length: Math.min(MOST_CURVES, spectrum.channels.length) }, (_, rank) =>
      // Rounding can make the values of a duplicated channel negative, which no logarithmic axis shows.
      Float64Array.from(pairs, (at) => (at.length ? Math.max(at[rank].value, Number.EPSILON * at[0].value) : 0)),
    ),
  };
}
