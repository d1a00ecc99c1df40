import { alignment } from "../../../numerics/complex.js";
import { modalSpectrum } from "./modal-signal.js";
import { type FittedPeak, fitPeaks, type Peak } from "./peak-fit.js";
import type { Spectrum } from "./spectrum.js";
import type { Pole } from "./ssi.js";
import type { Tone } from "./tones.js";

export interface ConfirmedPole extends Pole {
  fit: FittedPeak;
  evidence: number;
}

const ALIKE_MAC = 0.6;

export function confirmPoles(candidates: Pole[], spectrum: Spectrum, tones: Tone[]): ConfirmedPole[] {
  const standing = new Set(candidates);
  let confirmed: ConfirmedPole[] = [];
  for (let count = Infinity; standing.size < count; ) {
    count = standing.size;
    confirmed = [];
    for (const pole of [...standing].reverse()) {
      const others = [...standing].filter((other) => other !== pole);
      const verdict = weigh(pole, others, { spectrum, tones });
      const ok = verdict.evidence > 12 + 1.5 * spectrum.channels.length && verdict.fit.prominence > 1;
      if (ok) confirmed.push(verdict);
      else standing.delete(pole);
    }
  }
  return confirmed;
}

function weigh(pole: Pole, others: Pole[], { spectrum, tones }: { spectrum: Spectrum; tones: Tone[] }): ConfirmedPole {
  const apart = (other: Pole): number =>
    Math.abs(other.frequencyHz - pole.frequencyHz) / (other.halfWidthHz + pole.halfWidthHz);
  const alike = (other: Pole): boolean => alignment(other.shape, pole.shape) > ALIKE_MAC;
  const twins = others.filter(
    (other) => apart(other) < 1 && !alike(other) && Math.abs(Math.log(other.halfWidthHz / pole.halfWidthHz)) < 1,
  );
  const cells = modalSpectrum(spectrum, pole, { twins, tones });
  const spanHz = cells.frequencyHz[cells.frequencyHz.length - 1] - cells.frequencyHz[0];
  const inView = ({ frequencyHz }: { frequencyHz: number }): boolean =>
    Math.abs(frequencyHz - pole.frequencyHz) < spanHz;
  const neighbours: Peak[] = [
    ...others
      .filter((other) => inView(other) && !twins.includes(other))
      .map((other) => ({ ...other, movable: apart(other) < 3 && alike(other) })),
    ...tones
      .filter(inView)
      .map(({ frequencyHz, reachHz }) => ({ frequencyHz, halfWidthHz: reachHz / 4, movable: false })),
  ];
  const withPole = fitPeaks(cells, [{ ...pole, movable: true }, ...neighbours]);
  const without = fitPeaks(cells, neighbours);
  return { ...pole, fit: withPole.peaks[0], evidence: without.cost - withPole.cost };
}
