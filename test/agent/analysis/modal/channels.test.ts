import { expect, test } from "vitest";
import { identifyModes } from "../../../../agent/analysis/modal/identify.js";
import { buildingRig, rms, windowOf } from "../../../support/modal-rig.js";
import { score } from "../../../support/modal-score.js";

const frame = { seed: 1, storeys: 3, firstHz: 5, dampingRatio: 0.01, sensors: [0, 1, 2], noise: 0.05 };
const { modes, window: sound } = buildingRig({ ...frame, rateHz: 100, durationS: 120 });
const level = rms(sound.channels[1]);
const clipAt = (limit) => (value) => Math.max(-limit * level, Math.min(limit * level, value));

/** The sound window with its middle channel spoilt, and the true modes as `seen` changes their shapes. */
function spoilt(fault, seen = (shape) => shape) {
  return {
    modes: modes.map((mode) => ({ ...mode, shape: seen(mode.shape) })),
    window: { ...sound, channels: sound.channels.with(1, sound.channels[1].map(fault)) },
  };
}

function expectModesAndWarning(rig, words) {
  expect(score([rig], { tolerance: 0.005, leastMac: 0.99 })).toMatchObject({ found: 3, spurious: 0 });
  expect(identifyModes(rig.window).warnings).toEqual([expect.stringMatching(new RegExp(`^Channel a2 .*${words}`))]);
}

test("sound channels give no warning, even when coarsely rounded", () => {
  expect(identifyModes(sound).warnings).toEqual([]);
  expect(identifyModes(spoilt((value) => Math.round(value / level)).window).warnings).toEqual([]);
});

test.each([
  ["offset", (value) => value + 1e4 * level],
  ["drifts", (value, n) => value + (level * (n - 6000)) / 100],
  ["drifts", (value, n) => value + 200 * level * Math.cos((3 * Math.PI * n) / 12000)],
  ["spikes", (value, n) => (n % 1500 === 0 ? level * 10 ** (2 + n / 1500) : value)],
  ["missing or infinite", (value, n) => [Number.NaN, Number.NaN, Infinity, -Infinity][n % 997] ?? value],
  ["clipped", clipAt(2.7)],
])("a channel is repaired and named: %s", (words, fault) => {
  expectModesAndWarning(spoilt(fault), words);
});

test.each([
  ["dead or constant", () => 0],
  ["dead or constant", () => 9.81],
  ["dead or constant", (_, n) => 0.01 * n],
  ["dead or constant", (_, n) => (n === 500 ? 1 : 0)],
  ["mostly missing", () => Number.NaN],
  ["clipped.* left out", clipAt(1)],
])("a channel is left out and named: %s", (words, fault) => {
  const rig = spoilt(fault, (shape) => shape.with(1, 0));
  expectModesAndWarning(rig, words);
  const result = identifyModes(rig.window);
  expect(result.unusedChannels).toEqual([1]);
  expect(result.modes.map(({ shape }) => shape[1])).toEqual([0, 0, 0]);
});

test("a duplicated channel is named and does no harm", () => {
  const rig = spoilt(
    (_, n) => sound.channels[0][n],
    (shape) => shape.with(1, shape[0]),
  );
  expectModesAndWarning(rig, "duplicates channel a1");
});

test("a channel's unit changes nothing but its shape value", () => {
  const tiny = identifyModes(spoilt((value) => value * 1e-9).window).modes;
  for (const [m, { frequencyHz, shape }] of identifyModes(sound).modes.entries()) {
    expect(tiny[m].frequencyHz).toBeCloseTo(frequencyHz, 6);
    expect((1e9 * tiny[m].shape[1]) / tiny[m].shape[0]).toBeCloseTo(shape[1] / shape[0], 4);
  }
});

test("a window with no usable channel gives no modes", () => {
  const channels = [new Float64Array(500), new Float64Array(500).fill(Number.NaN)];
  expect(identifyModes(windowOf(channels, 100))).toMatchObject({ modes: [], unusedChannels: [0, 1] });
});
