import type { EncoderRecord, TorsionWindow } from "./motion.js";

/** The windows that the agent would cut from a recording, each half over the one before. */
export function* slicesOf(
  whole: TorsionWindow,
  windowS: number,
): Generator<TorsionWindow & { periodS: [number, number] }> {
  const { first, second, pulses } = whole;
  const [startS, endS] = [first.timesS[0], first.timesS[first.timesS.length - 1]];
  const count = Math.floor((2 * (endS - startS)) / windowS + 1e-9) - 1;
  for (let slice = 0; slice < count; slice++) {
    const periodS: [number, number] = [startS + (slice * windowS) / 2, startS + (slice / 2 + 1) * windowS];
    yield {
      ...whole,
      periodS,
      first: recordIn(first, periodS),
      second: second && recordIn(second, periodS),
      pulses: pulses && { ...pulses, timesS: timesIn(pulses.timesS, periodS) },
    };
  }
}

function recordIn(record: EncoderRecord, periodS: [number, number]): EncoderRecord {
  const timesS = timesIn(record.timesS, periodS);
  if (record.kind === "edges") return { ...record, timesS, indexS: record.indexS && timesIn(record.indexS, periodS) };
  const first = countBefore(record.timesS, periodS[0]);
  return { ...record, timesS, anglesDeg: record.anglesDeg.subarray(first, first + timesS.length) };
}

function timesIn(timesS: Float64Array, [fromS, toS]: [number, number]): Float64Array {
  return timesS.subarray(countBefore(timesS, fromS), countBefore(timesS, toS));
}

function countBefore(timesS: Float64Array, limitS: number): number {
  let [low, high] = [0, timesS.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timesS[middle] < limitS) low = middle + 1;
    else high = middle;
  }
  return low;
}
