import { expect, test } from "vitest";
import { EdgeTimer } from "../../../agent/stream/edge-timer.js";
import { SampleClock } from "../../../agent/stream/sample-clock.js";

const BROKEN = Number.POSITIVE_INFINITY;
const span = (first, length) => Array.from({ length }, (_, i) => first + i);

/** Each run as [index, length, lostBefore]. */
function place(clock, ...blocks) {
  return blocks
    .flatMap((list) => clock.place({ columns: [Float64Array.from(list)], counts: Float64Array.from(list) }))
    .map(({ index, columns, lostBefore }) => [index, columns[0].length, lostBefore]);
}

test.each([
  [
    "lost samples keep their time",
    [span(500, 5), span(515, 5)],
    [
      [0, 5, 0],
      [15, 5, 10],
    ],
  ],
  [
    "a repeated message is dropped",
    [span(500, 5), span(500, 5), span(503, 5)],
    [
      [0, 5, 0],
      [5, 3, 0],
    ],
  ],
  [
    "a garbled count is one lost sample",
    [[500, 501, 902, 503, 504]],
    [
      [0, 2, 0],
      [3, 2, 1],
    ],
  ],
  [
    "a leap is believed once the next line confirms it",
    [[500], [900], [901]],
    [
      [0, 1, 0],
      [401, 1, 400],
    ],
  ],
  [
    "a restart breaks the stream",
    [span(500, 5), span(0, 5)],
    [
      [0, 5, 0],
      [5, 5, BROKEN],
    ],
  ],
  [
    "so does a restart that was noticed late",
    [span(5e6, 5), span(70, 5)],
    [
      [0, 5, 0],
      [5, 5, BROKEN],
    ],
  ],
  [
    "a byte wraps",
    [[254, 255, 0, 1]],
    [
      [0, 2, 0],
      [2, 2, 0],
    ],
  ],
  [
    "a signed 16-bit counter wraps",
    [[32766, 32767], [-32768], [-32767]],
    [
      [0, 2, 0],
      [2, 1, 0],
      [3, 1, 0],
    ],
  ],
  [
    "a 32-bit index wraps inside a message",
    [span(2 ** 32 - 10, 50), span(40, 50)],
    [
      [0, 50, 0],
      [50, 50, 0],
    ],
  ],
])("%s", (_name, blocks, runs) => {
  expect(place(new SampleClock(100), ...blocks)).toEqual(runs);
});

test("with its width stated, a counter may lose samples across its wrap", () => {
  expect(place(new SampleClock(100, 10), span(1000, 4), span(20, 4))).toEqual([
    [0, 4, 0],
    [44, 4, 40],
  ]);
});

test("with no counter, a garbled sample keeps its place and a reconnection breaks the stream", () => {
  const clock = new SampleClock(100);
  const push = (...list) => clock.place({ columns: [Float64Array.from(list)] });
  expect(push(1, Number.NaN, 3)).toMatchObject([{ index: 0 }, { index: 2, lostBefore: 1 }]);
  clock.interrupt();
  expect(push(4)).toMatchObject([{ index: 3, lostBefore: BROKEN }]);
});

test("a reconnection breaks a stream whose narrow counter may have wrapped unseen", () => {
  const clock = new SampleClock(100);
  place(clock, [254, 255, 0, 1]);
  clock.interrupt();
  expect(place(clock, [3, 4])).toEqual([[4, 2, BROKEN]]);
});

test.each([
  ["a 16-bit timer wraps", 16, [65000, 65500, 464, 40464], [[0, 500, 1000, 41000]]],
  ["a 32-bit timer wraps", 32, [2 ** 32 - 600, 2 ** 32 - 100, 400], [[0, 500, 1000]]],
  ["a dropped digit is left out", 32, [81000, 81500, 8200, 82500], [[0, 500, 1500]]],
  ["a digit too many is left out", 32, [81000, 81500, 820000, 82500], [[0, 500, 1500]]],
  ["a value a few teeth too high is left out", 32, [81000, 81500, 84000, 82500, 83000], [[0, 500, 1500, 2000]]],
  ["so is a garbled one on a 16-bit timer", 16, [1000, 1500, 9000, 2500, 3000], [[0, 500, 1500, 2000]]],
  ["a pause is believed", 32, [1000, 1500, 900000, 900500], [[0, 500, 899000, 899500]]],
  [
    "a restart begins a new stretch",
    32,
    [81000, 81500, 100, 600],
    [
      [0, 500],
      [500, 1000],
    ],
  ],
])("edges: %s", (_name, counterBits, readings, stretches) => {
  const timer = new EdgeTimer({ tickHz: 1, counterBits });
  expect(timer.push(Float64Array.from(readings), { isLast: true }).map((times) => [...times])).toEqual(stretches);
});
