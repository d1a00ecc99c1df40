import { describe, expect, test } from "vitest";
import { identifyModes } from "../../../../agent/analysis/modal/identify.js";
import { readRecording } from "../../../../agent/sources/recordings/recording.js";
import { windowOf } from "../../../support/modal-rig.js";
import { sharedData } from "../../../support/shared-data.js";

function expectFrequencies(modes, { belowHz, publishedHz, tolerance }) {
  const foundHz = modes.map(({ frequencyHz }) => frequencyHz).filter((frequencyHz) => frequencyHz < belowHz);
  expect(foundHz).toHaveLength(publishedHz.length);
  for (const [m, hz] of publishedHz.entries()) expect(Math.abs(foundHz[m] / hz - 1)).toBeLessThan(tolerance);
}

describe.each(["123", "45", "12345", "123456"])("the steel frame's columns %s", (digits) => {
  test.for([
    ["whole", 0, 1],
    ["first half", 0, 0.5],
    ["second half", 0.5, 1],
  ])("give its eight modes under 10.5 Hz and no tone: %s", ([, from, to], context) => {
    const { columns } = readRecording(sharedData(context, "structures/steel-frame.npy"));
    const count = columns[0].length;
    const channels = [...digits].map((digit) => columns[digit - 1].subarray(from * count, to * count));
    const { modes, harmonics } = identifyModes(windowOf(channels, 256));
    const publishedHz = [1.229, 1.436, 2.1, 4.017, 4.769, 6.683, 7.616, 9.664];
    expectFrequencies(modes, { belowHz: 10.5, publishedHz, tolerance: 0.005 });
    expect(harmonics).toEqual([]);
  });
});

test("the tower gives its seven listed modes", (context) => {
  const { columns } = readRecording(sharedData(context, "structures/tower.asc"));
  const publishedHz = [1.23, 1.29, 1.45, 3.86, 4.25, 5.36, 6.39];
  expectFrequencies(identifyModes(windowOf(columns, 40)).modes, { belowHz: 7, publishedHz, tolerance: 0.012 });
});

test.for([[[3]], [[1, 2, 3]]])("the slab's broad peak is one mode in columns %j", ([indices], context) => {
  const { columns } = readRecording(sharedData(context, "structures/slab-phone.csv"));
  const rateHz = (columns[0].length - 1) / columns[0].at(-1);
  const channels = indices.map((index) => columns[index]);
  const { modes } = identifyModes(windowOf(channels, rateHz));
  expectFrequencies(modes, { belowHz: 50, publishedHz: [17.6], tolerance: 0.4 / 17.6 });
});
