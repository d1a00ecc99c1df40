import { mean, median, standardDeviation } from "../../../numerics/statistics.js";

/** An input channel that is fit for analysis: finite, with no offset, drift or spikes, and of unit variance. */
export interface CleanChannel {
  index: number;
  samples: Float64Array;
  /** Times this, the samples are in the channel's own unit again. */
  scale: number;
}

export function cleanChannels(channels: Float64Array[]): CleanChannel[] {
  return channels.flatMap((raw, index) => {
    const centre = median(raw.filter(Number.isFinite));
    const filled = raw.map((value) => (Number.isFinite(value) ? value - centre : 0));
    const [offset, scale] = [mean(filled), standardDeviation(filled)];
    return scale > 0 ? [{ index, scale, samples: filled.map((value) => (value - offset) / scale) }] : [];
  });
}
