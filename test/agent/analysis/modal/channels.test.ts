import { expect, test } from "vitest";
import { identifyModes } from "../../../../agent/analysis/modal/identify.js";
import { buildingRig, modalRig, rms, windowOf } from "../../../support/modal-rig.js";
import { score } from "../../../support/modal-score.js";
import { seededRandom } from "../../../support/random.js";

const frame = { seed: 1, storeys: 3, firstHz: 5, dampingRatio: 0.01, sensors: [0, 1, 2], noise: 0.05 };
const { modes, window: sound } = buildingRig({ ...frame, rateHz: 100, durationS: 120 });
const level = rms(sound.channels[1]);
const random = seededRandom(7);
const within = (first, end, wrong) => (value, n) => (n >= first && n < end ? wrong(value) : value);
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
  ["missing or infinite", within(4000, 5500, () => Number.NaN)],
  ["stuck", within(10_000, 12_000, () => 0)],
  ["stuck", within(3000, 4000, () => sound.channels[1][2999])],
  ["stuck", within(3000, 3200, () => 50 * level)],
  ["bursts", within(100, 110, () => 3e38)],
  ["bursts", within(0, 5, () => 500 * level)],
  ["bursts", within(11_994, 12_000, () => 3e38)],
  ["bursts", within(3000, 3040, () => 100 * level * random.normal())],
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
  ["missing or stuck", within(6000, 12_000, () => 0)],
  ["missing or stuck", within(2000, 6800, () => Number.NaN)],
  ["changes its gain", within(6000, 12_000, (value) => value / 2)],
  ["changes its gain", within(3000, 7000, (value) => 2 * value)],
  ["changes its gain", within(8000, 12_000, () => 0.01 * level * random.normal())],
  ["last bit", () => (random.uniform() < 0.3 ? 0.001 : 0)],
  ["last bit", () => Math.floor(random.between(-1, 2))],
])("a channel is left out and named: %s", (words, fault) => {
  const rig = spoilt(fault, (shape) => shape.with(1, 0));
  expectModesAndWarning(rig, words);
  const result = identifyModes(rig.window);
  expect(result.unusedChannels).toEqual([1]);
  expect(result.modes.map(({ shape }) => shape[1])).toEqual([0, 0, 0]);
});

test.each([1, -1, 9.81])("a channel duplicated with gain %d is named and does no harm", (gain) => {
  const rig = spoilt(
    (_, n) => gain * sound.channels[0][n],
    (shape) => shape.with(1, gain * shape[0]),
  );
  expectModesAndWarning(rig, "duplicates channel a1");
});

test("the proportional channels of one noiseless mode are no duplicates", () => {
  const only = { frequencyHz: 5, dampingRatio: 0.01, shape: [1, -0.6, 0.3] };
  const { window } = modalRig({ seed: 1, modes: [only], noise: 0, rateHz: 100, durationS: 60 });
  expect(identifyModes(window).warnings).toEqual([]);
});

test.each([
  ["bursts", (value, n) => (n % 1100 > 1091 ? 100 * level * random.normal() : value), 3],
  ["All channels stand still", (value, n) => (n % 2500 > 2300 ? 0 : value), 1],
])("a fault in all channels at once costs none of them: %s", (words, fault, count) => {
  const window = { ...sound, channels: sound.channels.map((samples) => samples.map(fault)) };
  expect(score([{ modes, window }], { tolerance: 0.005, leastMac: 0.99 })).toMatchObject({ found: 3, spurious: 0 });
  expect(identifyModes(window).warnings).toEqual(Array(count).fill(expect.stringContaining(words)));
});

test.each([0.01, 0.1])("an impact that rings down with damping %d below a converter's step is no fault", (damping) => {
  const ringing = (n) =>
    modes.map(({ frequencyHz }) => {
      const angle = (2 * Math.PI * frequencyHz * (n % 4000)) / 100;
      return 1000 * Math.exp(-damping * angle) * Math.sin(angle);
    });
  const channels = sound.channels.map((samples, c) =>
    samples.map((_, n) => Math.round(ringing(n).reduce((sum, value, m) => sum + value * modes[m].shape[c], 0))),
  );
  expect(identifyModes({ ...sound, channels }).warnings).toEqual([]);
});

test.each([8, 12, 16, 20])("%d s are said to be too short for a swing at 0.3 Hz", (durationS) => {
  const channels = sound.channels.map((samples) =>
    samples.slice(0, 100 * durationS).map((value, n) => value + level * Math.sin(1 + (2 * Math.PI * 0.3 * n) / 100)),
  );
  const { warnings } = identifyModes({ ...sound, channels });
  expect(warnings).toEqual([expect.stringMatching(/too short for its lowest peak, near 0\.(2[5-9]|3)/)]);
});

test("one slow swing cannot be told from drift", () => {
  const rig = spoilt((value, n) => value + level * Math.cos((2 * Math.PI * n) / 12_000));
  expectModesAndWarning(rig, "drifts, or has a mode too slow for this record");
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
