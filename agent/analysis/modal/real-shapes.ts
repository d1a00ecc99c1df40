import { type ComplexVector, squaredNorm } from "../../../numerics/complex.js";
import { dot } from "../../../numerics/statistics.js";
import type { Spectrum } from "./spectrum.js";
import type { Pole } from "./ssi.js";

/** Channels count as 90° apart when, over all modes, the cosine of twice their phase angle is below this. */
const QUADRATURE = -0.5;

/** The real shapes nearest to complex ones, also where velocity and acceleration channels are mixed. */
export function realShapes(poles: Pole[], spectrum: Spectrum): Float64Array[] {
  // Poles under one peak mix their shapes at any phase, so they say nothing about the channels.
  const lone = poles.filter((pole) => poles.every((other) => other === pole || !sharePeak(pole, other)));
  const loneShapes = lone.map(({ shape }) => shape);
  const velocities = velocityChannels(loneShapes, spectrum);
  return poles.map(({ shape }) => {
    // Times i, a velocity is in phase with its acceleration.
    const re = shape.re.map((value, channel) => (velocities.has(channel) ? -shape.im[channel] : value));
    const im = shape.im.map((value, channel) => (velocities.has(channel) ? shape.re[channel] : value));
    const angle = Math.atan2(2 * dot(re, im), dot(re, re) - dot(im, im)) / 2;
    return re.map((value, channel) => value * Math.cos(angle) + im[channel] * Math.sin(angle));
  });
}

function sharePeak(a: Pole, b: Pole): boolean {
  return Math.abs(a.frequencyHz - b.frequencyHz) < a.halfWidthHz + b.halfWidthHz;
}

/** If the channels fall into two groups 90° apart, the group whose power lies at lower frequencies. */
function velocityChannels(shapes: ComplexVector[], spectrum: Spectrum): Set<number> {
  const channels = [...spectrum.channels.keys()];
  const activity = channels.map((c) =>
    shapes.reduce((sum, s) => sum + (s.re[c] ** 2 + s.im[c] ** 2) / squaredNorm(s), 0),
  );
  const reference = activity.indexOf(Math.max(...activity));
  const turned = channels.filter((channel) => phaseAgreement(shapes, channel, reference) < QUADRATURE);
  if (turned.length === 0) return new Set();
  const rest = channels.filter((channel) => !turned.includes(channel));
  const pitchOf = (group: number[]): number =>
    group.reduce((sum, channel) => sum + meanLine(spectrum.channels[channel]), 0) / group.length;
  return new Set(pitchOf(turned) < pitchOf(rest) ? turned : rest);
}

/** 1 for channels that are in phase or opposed in every mode, -1 for channels that are always 90° apart. */
function phaseAgreement(shapes: ComplexVector[], a: number, b: number): number {
  let [agreement, total] = [0, 0];
  for (const shape of shapes) {
    const [{ re, im }, norm] = [shape, squaredNorm(shape)];
    const [inPhase, across] = [(re[a] * re[b] + im[a] * im[b]) / norm, (im[a] * re[b] - re[a] * im[b]) / norm];
    agreement += inPhase ** 2 - across ** 2;
    total += inPhase ** 2 + across ** 2;
  }
  return agreement / total;
}

function meanLine(lines: ComplexVector): number {
  return lines.re.reduce((sum, re, k) => sum + k * (re * re + lines.im[k] ** 2), 0) / squaredNorm(lines);
}
