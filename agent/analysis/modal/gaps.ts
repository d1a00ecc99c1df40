import { median } from "../../../numerics/statistics.js";

/** The samples from `first` up to, but not including, `end`. */
export interface Span {
  first: number;
  end: number;
}

/** From this many samples on, a gap is too long for a line between its ends, and a constant run is no chance. */
const LONG = 16;
/** A signal that fades below a coarse converter's step repeats itself more often than this before it stands still. */
const MOST_REPEATS = 2;
/** The level beside a long gap is the median of at most this many samples. */
const LEVEL_SAMPLES = 512;

export function lengthOf(spans: Span[]): number {
  return spans.reduce((sum, { first, end }) => sum + end - first, 0);
}

export function isLong({ first, end }: Span): boolean {
  return end - first >= LONG;
}

/** The runs of samples that are not finite. */
export function missingSpans(samples: Float64Array): Span[] {
  const spans: Span[] = [];
  for (let n = 0; n < samples.length; n++) {
    if (Number.isFinite(samples[n])) continue;
    const first = n;
    while (n < samples.length && !Number.isFinite(samples[n])) n++;
    spans.push({ first, end: n });
  }
  return spans;
}

/** The long runs of one value that cut a lively signal short. */
export function stuckSpans(samples: Float64Array): Span[] {
  const runs: Span[] = [];
  for (let first = 0, end = 1; end <= samples.length; end++) {
    if (end < samples.length && samples[end] === samples[first]) continue;
    if (end - first >= LONG && Number.isFinite(samples[first])) runs.push({ first, end });
    first = end;
  }
  return runs.filter(({ first, end }) => {
    const beside = first > LONG ? samples.subarray(first - LONG - 1, first) : samples.subarray(end, end + LONG + 1);
    const repeats = beside.filter((value, n) => value === beside[n - 1]).length;
    return beside.length > LONG && repeats <= MOST_REPEATS && !isClippedPeak(samples, { first, end });
  });
}

/** A slow wave runs up to the sensor's limit and stays there for a while; a failing sensor jumps. */
function isClippedPeak(samples: Float64Array, { first, end }: Span): boolean {
  const limit = samples[first];
  const around = [-2, -1].map((offset) => samples[first + offset]).concat(samples[end], samples[end + 1]);
  const [farBefore, before, after, farAfter] = around;
  const isSmooth = (near: number, far: number): boolean => Math.abs(limit - near) <= 2 * Math.abs(near - far);
  if (!(isSmooth(before, farBefore) && isSmooth(after, farAfter))) return false;
  return !samples.some((value) => (limit > before ? value > limit : value < limit));
}

/** Draws a straight line across each span: between its neighbours, or if it is long, between the levels beside it. */
export function bridge(samples: Float64Array, spans: Span[]): void {
  for (const { first, end } of spans) samples.fill(Number.NaN, first, end);
  for (const { first, end } of missingSpans(samples)) {
    const reach = isLong({ first, end }) ? Math.min(end - first, LEVEL_SAMPLES) : 1;
    const [before, after] = [Math.max(0, first - reach), end].map((from) =>
      median(samples.subarray(from, from < first ? first : end + reach).filter(Number.isFinite)),
    );
    const [from, to] = [first > 0 ? before : after, end < samples.length ? after : before];
    // Each level belongs to the middle of the samples that it was taken from.
    const [start, length] = [first - (reach + 1) / 2, end - first + reach];
    for (let n = first; n < end; n++) samples[n] = from + ((to - from) * (n - start)) / length;
  }
}

/** The shares of a record that lie in the spans of at least one channel, and of every channel. */
export function coveredShares(spansByChannel: Span[][], sampleCount: number): { any: number; every: number } {
  const edges = spansByChannel
    .flat()
    .flatMap(({ first, end }) => [
      { at: first, change: 1 },
      { at: end, change: -1 },
    ])
    .sort((a, b) => a.at - b.at);
  let [depth, any, every] = [0, 0, 0];
  for (const [i, { at, change }] of edges.entries()) {
    if (depth > 0) any += at - edges[i - 1].at;
    if (depth >= spansByChannel.length) every += at - edges[i - 1].at;
    depth += change;
  }
  return { any: any / sampleCount, every: every / sampleCount };
}
