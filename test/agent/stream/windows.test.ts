import { expect, test } from "vitest";
import { SampleWindows } from "../../../agent/stream/sample-windows.js";
import { SlowChannel } from "../../../agent/stream/slow-channel.js";
import { TimedWindows } from "../../../agent/stream/timed-windows.js";

/** Feeds the stretches [from, to) of a signal that is given by sample index. */
function cut(plan, stretches, signal = (index) => index) {
  const found = [];
  const windows = new SampleWindows({ rateHz: 100, decimation: 1, windowS: 10, hopS: 4, ...plan }, (w) =>
    found.push(w),
  );
  let end = 0;
  for (const [index, to] of stretches) {
    const values = Float64Array.from({ length: to - index }, (_, i) => signal(index + i));
    windows.push({ index, lostBefore: index - end, columns: [values] });
    end = to;
  }
  return { found, gaps: windows.gaps };
}

const ramp = (from, to) => Float64Array.from({ length: to - from }, (_, i) => from + i);

test("windows slide by the hop, however the samples come", () => {
  const { found } = cut({}, [
    [0, 7],
    [7, 1799],
    [1799, 1800],
  ]);
  expect(found).toEqual(
    [1000, 1400, 1800].map((end) => ({ rateHz: 100, endS: end / 100, channels: [ramp(end - 1000, end)] })),
  );
});

test("a short hole is filled, so that later samples keep their time", () => {
  const { found, gaps } = cut({}, [
    [0, 500],
    [502, 1000],
  ]);
  expect([found[0].channels, gaps]).toEqual([[ramp(0, 1000)], 0]);
});

test("unreadable samples take the signal's level", () => {
  const { found } = cut(
    {},
    [
      [0, 600],
      [615, 1000],
    ],
    (index) => (index % 100 === 0 ? Number.NaN : 9.81),
  );
  expect(new Set(found[0].channels[0])).toEqual(new Set([9.81]));
});

test("no window spans a gap", () => {
  const { found, gaps } = cut({}, [
    [0, 900],
    [950, 2000],
  ]);
  expect([found.map(({ channels }) => channels), gaps]).toEqual([[[ramp(950, 1950)]], 1]);
});

test("a stream that loses every other sample gives no window", () => {
  expect(
    cut(
      {},
      Array.from({ length: 3000 }, (_, i) => [2 * i, 2 * i + 1]),
    ).found,
  ).toEqual([]);
});

test("a decimated window holds the slow tone and not the alias of the fast one", () => {
  const signal = (index) => Math.sin(0.02 * Math.PI * index) + 50 * Math.sin(0.38 * Math.PI * index);
  const { rateHz, endS, channels } = cut({ decimation: 5 }, [[0, 1400]], signal).found[1];
  expect([rateHz, endS, channels[0].length]).toEqual([20, 14, 200]);
  expect(Math.sqrt(channels[0].reduce((sum, value) => sum + value ** 2, 0) / 100)).toBeCloseTo(1, 2);
});

test("timed windows hold the readings of their span, and run out in a pause", () => {
  const found = [];
  const windows = new TimedWindows({ windowS: 2000, hopS: 1000 }, (window) => found.push(window));
  for (const times of [ramp(0, 3001), ramp(9000, 11_001)]) windows.push(times, [times.map((timeS) => -timeS)]);
  expect(found.map(({ endS }) => endS)).toEqual([2000, 3000, 4000, 5000, 6000, 10_000, 11_000]);
  expect(found[1]).toMatchObject({ timesS: ramp(1000, 3000), columns: [ramp(1000, 3000).map((timeS) => -timeS)] });
  expect([found[4].timesS.length, windows.gaps]).toEqual([0, 0]);
});

test("a slow channel gives its mean over the window, then its last reading, then nothing", () => {
  const channel = new SlowChannel(100);
  for (let timeS = 0; timeS <= 300; timeS += 0.5) channel.add(Float64Array.of(timeS / 10, Number.NaN), timeS);
  expect(channel.meanUpTo(300)).toBeCloseTo(25, 1);
  expect([channel.meanUpTo(900), channel.meanUpTo(9000)]).toEqual([30, undefined]);
});
