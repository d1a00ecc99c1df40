import { dot, mean, median, standardDeviation } from "../../../numerics/statistics.js";

/** An input channel that is fit for analysis: finite, with no offset, drift or spikes, and of unit variance. */
export interface CleanChannel {
  index: number;
  samples: Float64Array;
  /** Times this, the samples are in the channel's own unit again. */
  scale: number;
}

interface Inspection {
  faults: string[];
  usable?: { samples: Float64Array; scale: number; clipped: boolean };
}

/** A spike is this many times larger than all but two of the samples near it. An impact rings on, so it is none. */
const SPIKE = { ratio: 4, reach: 16, companions: 2 };
/** Clipping makes false peaks at sums and differences of the modes' frequencies. Shares of all samples. */
const CLIPPED_SHARE = { noticed: 0.002, harmful: 0.02 };
/** Offset and drift are always removed, and mentioned from this many times the vibration's rms. */
const NOTABLE = { offset: 10, drift: 1 };
/** Follows a drift of up to two swings in a window, which would otherwise leak over the modes. */
const TREND_DEGREE = 8;
/** What varies less than this share of its size is rounding error. */
const ROUNDING = 1e-12;

/** Repairs what can be repaired, leaves out the rest, and names every fault in a warning. */
export function cleanChannels(
  channels: Float64Array[],
  names: string[],
  onProgress?: (share: number) => void,
): { used: CleanChannel[]; warnings: string[] } {
  const inspections = channels.map((raw, index) => {
    onProgress?.(index / channels.length);
    return inspect(raw);
  });
  const anySound = inspections.some(({ usable }) => usable && !usable.clipped);
  const used = inspections.flatMap(({ usable, faults }, index) => {
    if (!usable) return [];
    const original = channels.slice(0, index).findIndex((other) => areEqual(other, channels[index]));
    if (original >= 0) faults.push(`duplicates channel ${names[original]}; check the wiring`);
    if (!usable.clipped || !anySound) return [{ index, samples: usable.samples, scale: usable.scale }];
    faults.splice(0, faults.length, "is clipped so often that it would make false modes, and is left out");
    return [];
  });
  return {
    used,
    warnings: inspections.flatMap(({ faults }, i) => faults.map((fault) => `Channel ${names[i]} ${fault}.`)),
  };
}

function areEqual(a: Float64Array, b: Float64Array): boolean {
  return a.every((value, n) => Object.is(value, b[n]));
}

function inspect(raw: Float64Array): Inspection {
  const samples = raw.slice();
  const missing = bridgeGaps(samples);
  if (missing > raw.length / 2) return { faults: ["is mostly missing or not finite and is left out"] };
  const spikes = removeSpikes(samples);
  const clippedShare = shareAtLimits(samples);
  const { offset, drift } = removeTrend(samples);
  const scale = standardDeviation(samples);
  if (!(scale > ROUNDING * (Math.abs(offset) + drift) && Number.isFinite(scale))) {
    return { faults: ["is dead or constant and is left out"] };
  }
  for (let n = 0; n < samples.length; n++) samples[n] /= scale;
  const findings: [boolean, string][] = [
    [missing > 0, "has missing or infinite samples, which were bridged"],
    [spikes > 0, "has spikes, which were removed"],
    [clippedShare > CLIPPED_SHARE.noticed, "is clipped; give its sensor a wider range"],
    [Math.abs(offset) > NOTABLE.offset * scale, "has an offset, which was removed"],
    [drift > NOTABLE.drift * scale, "drifts; the trend was removed"],
  ];
  return {
    faults: findings.filter(([found]) => found).map(([, fault]) => fault),
    usable: { samples, scale, clipped: clippedShare > CLIPPED_SHARE.harmful },
  };
}

/** Draws a straight line across each run of samples that are not finite, and counts them. */
function bridgeGaps(samples: Float64Array): number {
  let missing = 0;
  for (let start = 0; start < samples.length; start++) {
    if (Number.isFinite(samples[start])) continue;
    let end = start;
    while (end < samples.length && !Number.isFinite(samples[end])) end++;
    const before = samples[start - 1] ?? samples[end] ?? 0;
    const after = samples[end] ?? before;
    for (let n = start; n < end; n++) samples[n] = before + ((after - before) * (n - start + 1)) / (end - start + 1);
    missing += end - start;
  }
  return missing;
}

function removeSpikes(samples: Float64Array): number {
  const suspectStep = 2 * SPIKE.ratio * typicalStep(samples);
  let count = 0;
  for (let n = 0; n < samples.length; n++) {
    if (Math.abs(samples[n] - samples[n === 0 ? 1 : n - 1]) <= suspectStep) continue;
    const near = samples.subarray(Math.max(0, n - SPIKE.reach), n + SPIKE.reach + 1);
    const centre = median(near);
    const level = near.map((value) => Math.abs(value - centre)).sort()[near.length - 2 - SPIKE.companions];
    if (Math.abs(samples[n] - centre) <= SPIKE.ratio * level) continue;
    samples[n] = centre;
    count++;
  }
  return count;
}

/** The median size of the steps between samples, from a few hundred of them. Coarse rounding makes many steps zero. */
function typicalStep(samples: Float64Array): number {
  const steps: number[] = [];
  for (let n = 1; n < samples.length; n += 1 + (samples.length >> 9)) steps.push(Math.abs(samples[n] - samples[n - 1]));
  return median(steps.filter((step) => step > 0)) || 0;
}

/** Samples pile up at a sensor's limit, whereas the highest step of a coarse converter is the rarest. */
function shareAtLimits(samples: Float64Array): number {
  return (pileAtTop(samples, 1) + pileAtTop(samples, -1)) / samples.length;
}

function pileAtTop(samples: Float64Array, sign: number): number {
  let [top, atTop, next, atNext] = [-Infinity, 0, -Infinity, 0];
  for (let n = 0; n < samples.length; n++) {
    const value = sign * samples[n];
    if (value < next) continue;
    if (value > top) [top, atTop, next, atNext] = [value, 1, top, atTop];
    else if (value === top) atTop++;
    else if (value > next) [next, atNext] = [value, 1];
    else atNext++;
  }
  return atTop > 2 * atNext + 1 && atTop < samples.length / 2 ? atTop : 0;
}

/** Subtracts the least-squares polynomial, one Gram polynomial at a time. `drift` is the rms of its varying part. */
function removeTrend(samples: Float64Array): { offset: number; drift: number } {
  const count = samples.length;
  const offset = mean(samples);
  for (let n = 0; n < count; n++) samples[n] -= offset;
  let [lower, basis] = [new Float64Array(count), new Float64Array(count).fill(1)];
  let removed = 0;
  for (let degree = 0; degree <= TREND_DEGREE; degree++) {
    const squared = dot(basis, basis);
    const amount = dot(basis, samples) / squared;
    const carried = (degree ** 2 * (1 - (degree / count) ** 2)) / (4 * (4 * degree ** 2 - 1));
    for (let n = 0; n < count; n++) {
      samples[n] -= amount * basis[n];
      lower[n] = ((n + 0.5) / count - 0.5) * basis[n] - carried * lower[n];
    }
    [lower, basis] = [basis, lower];
    removed += amount * amount * squared;
  }
  return { offset, drift: Math.sqrt(removed / count) };
}
