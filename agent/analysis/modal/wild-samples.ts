import { median } from "../../../numerics/statistics.js";
import type { Span } from "./gaps.js";

/** A spike is this many times larger than all but two of the samples near it. An impact rings on, so it is none. */
const SPIKE = { ratio: 4, reach: 16, companions: 2 };
/**
 * The last samples of a burst are this many times larger than any just before or after it. Over so few samples even a
 * mode of 15 % damping dies away by less.
 */
const BURST = { ratio: 5, lastSamples: 4, longest: 128 };
/** A slow wave may happen to be calm beside the pulse of an impact, so its peaks count as this many median sizes. */
const USUAL_PEAK = 3;
/** Where the record ends before a ring-down could show, only an absurd size tells a burst from an impact. */
const RATIO_AT_END = 100;

/** The runs of wild samples that are too many for spikes, and that stop as suddenly as they began. */
export function burstSpans(samples: Float64Array): Span[] {
  const suspectStep = suspectStepOf(samples);
  const bursts: Span[] = [];
  let soundFrom = 0;
  for (let n = 0; n < samples.length; n++) {
    if (n > 0 && Math.abs(samples[n] - samples[n - 1]) <= suspectStep) continue;
    const before = samples.subarray(Math.max(soundFrom, n - SPIKE.reach), n);
    const burst = isOnset(samples[n], before) ? burstFrom(samples, n, { before, suspectStep }) : undefined;
    if (!burst) continue;
    bursts.push(burst);
    n = soundFrom = burst.end;
  }
  return bursts;
}

function isOnset(value: number, before: Float64Array): boolean {
  const last = before[before.length - 1];
  return before.every((other) => Math.abs(other - last) < Math.abs(value - last));
}

function burstFrom(
  samples: Float64Array,
  first: number,
  { before, suspectStep }: { before: Float64Array; suspectStep: number },
): Span | undefined {
  const around = samples.subarray(Math.max(0, first - BURST.longest), first + 3 * BURST.longest);
  const centre = median(around);
  const sizeOf = (value: number): number => Math.abs(value - centre);
  const sizes = samples.subarray(first, first + BURST.longest + SPIKE.reach).map(sizeOf);
  const peakBefore = Math.max(
    USUAL_PEAK * median(around.map(sizeOf)),
    suspectStep / BURST.ratio,
    ...before.map(sizeOf),
  );
  for (let length = 1; length <= Math.min(BURST.longest, sizes.length); length++) {
    const last = sizes.subarray(Math.max(0, length - BURST.lastSamples), length);
    const lastRms = Math.hypot(...last) / Math.sqrt(last.length);
    if (lastRms <= BURST.ratio * peakBefore) continue;
    const after = sizes.subarray(length, length + SPIKE.reach);
    const peak = Math.max(peakBefore, ...after);
    if (lastRms <= (after.length < SPIKE.reach ? RATIO_AT_END : BURST.ratio) * peak) continue;
    const wild = sizes.subarray(0, length).filter((size) => size > 2 * peak);
    return wild.length > 1 + SPIKE.companions ? { first, end: first + length } : undefined;
  }
  return undefined;
}

/** Puts the level around them in their place, and counts them. */
export function removeSpikes(samples: Float64Array): number {
  const suspectStep = suspectStepOf(samples);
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

/** Far above the median step between samples, taken from a few hundred. Coarse rounding makes many steps zero. */
function suspectStepOf(samples: Float64Array): number {
  const steps: number[] = [];
  for (let n = 1; n < samples.length; n += 1 + (samples.length >> 9)) steps.push(Math.abs(samples[n] - samples[n - 1]));
  return 2 * SPIKE.ratio * (median(steps.filter((step) => step > 0)) || 0);
}
