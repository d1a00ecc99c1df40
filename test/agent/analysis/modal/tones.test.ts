import { expect, test } from "vitest";
import { identifyModes } from "../../../../agent/analysis/modal/identify.js";
import { METHODS } from "../../../../agent/analysis/modal/methods.js";
import { readRecording } from "../../../../agent/sources/recordings/recording.js";
import {
  addTones,
  modalRig,
  randomGain,
  rms,
  sixModeCase,
  TACHOMETERS,
  whiteNoise,
  windowOf,
} from "../../../support/modal-rig.js";
import { score, seeded } from "../../../support/modal-score.js";
import { seededRandom } from "../../../support/random.js";
import { sharedData } from "../../../support/shared-data.js";

function expectHarmonics({ harmonics }, frequenciesHz, tolerance) {
  expect(harmonics).toHaveLength(frequenciesHz.length);
  for (const [i, { frequencyHz }] of harmonics.entries()) {
    expect(Math.abs(frequencyHz / frequenciesHz[i] - 1)).toBeLessThan(tolerance);
  }
}

test.each([0, 0.0003, 0.003])("tones in noise whose speed wanders by %d give only harmonics", (wander) => {
  for (let seed = 1; seed <= 12; seed++) {
    const window = whiteNoise({ seed, channelCount: 1 + (seed % 4), rateHz: 100, durationS: [30, 120][seed % 2] });
    const frequenciesHz = [1, 2, 3].map((order) => order * (7 + 0.37 * seed));
    addTones(window, { seed, frequenciesHz, wander, strength: [1, 10, 1000][seed % 3] });
    const result = identifyModes(window);
    expect(result.modes, `seed ${seed}`).toEqual([]);
    expectHarmonics(result, frequenciesHz, 2e-4 + 2 * wander);
  }
});

test("a steady tone on top of a mode is taken off it, even with one sensor", () => {
  for (let seed = 1; seed <= 6; seed++) {
    const modes = [{ frequencyHz: 12, dampingRatio: 0.02, shape: [1] }];
    const rig = modalRig({ seed, modes, rateHz: 100, durationS: 200 });
    addTones(rig.window, { seed, frequenciesHz: [12.1], strength: 3 });
    expectHarmonics(identifyModes(rig.window), [12.1], 1e-3);
    expect(score([rig], { tolerance: 0.005 })).toMatchObject({ found: 1, spurious: 0 });
  }
});

test("wandering shaft orders among modes are listed and give no false mode", () => {
  const cases = [...seeded(1, 6, (seed) => sixModeCase(2 * seed, 0.002))];
  for (const { window, tonesHz } of cases) expectHarmonics(identifyModes(window), tonesHz, 0.004);
  expect(score(cases)).toMatchObject({ found: 36, spurious: 0 });
});

test("a mode with 0.13 % damping stays a mode", () => {
  const modes = [{ frequencyHz: 4, dampingRatio: 0.0013, shape: [1, -0.5] }];
  const cases = seeded(1, 20, (seed) => modalRig({ seed, modes, rateHz: 32, durationS: 240 }));
  expect(score(cases, { tolerance: 0.003 })).toMatchObject({ found: 20, spurious: 0 });
});

test("a machine that starts within the window is a tone", () => {
  const window = whiteNoise({ seed: 1, channelCount: 2, rateHz: 100, durationS: 120 });
  for (const samples of window.channels) {
    for (let n = 4000; n < samples.length; n++) samples[n] += 5 * Math.sin((2 * Math.PI * 24.6 * n) / 100);
  }
  const result = identifyModes(window);
  expect(result.modes).toEqual([]);
  expectHarmonics(result, [24.6], 1e-3);
});

/** A mode at 24 Hz that the shaft's second order sweeps over, and a tachometer that is 0.1 % off and noisy. */
function sweptMode(seed, shape, wander) {
  const rig = modalRig({ seed, modes: [{ frequencyHz: 24, dampingRatio: 0.008, shape }], rateHz: 100, durationS: 200 });
  const random = seededRandom(seed);
  const shaftHz = rig.window.channels[0].map((_, n) => 12 * (1 + wander * Math.sin((2 * Math.PI * n) / 5000)));
  for (const [channel, samples] of rig.window.channels.entries()) {
    const amplitude = 2 * rms(samples) * (-1) ** channel;
    let phase = 0;
    for (const [n, hz] of shaftHz.entries()) {
      samples[n] += amplitude * (Math.sin(phase) + Math.cos(2 * phase));
      phase += (2 * Math.PI * hz) / 100;
    }
  }
  return { rig, shaftRpm: shaftHz.map((hz) => 60.06 * hz * (1 + 0.001 * random.normal())) };
}

test("with no speed signal, a mode under a wandering tone is kept by its shape", () => {
  const cases = seeded(1, 6, (seed) => sweptMode(seed, [1, 0.9, 0.7, 1], 0.005).rig);
  expect(score(cases, { tolerance: 0.003 })).toMatchObject({ found: 6, spurious: 0 });
});

test.each([0.005, 0.1])("with one, even one sensor keeps it while speed swings by %d", (wander) => {
  for (let seed = 1; seed <= 4; seed++) {
    const { rig, shaftRpm } = sweptMode(seed, [1], wander);
    const { modes, harmonics } = identifyModes({ ...rig.window, shaftRpm });
    expect(modes).toMatchObject([{ frequencyHz: expect.closeTo(24, 1), dampingRatio: expect.closeTo(0.008, 2) }]);
    expect(harmonics.map(({ order }) => order)).toEqual([1, 2]);
  }
});

test("a sharp mode that happens to lie on an order of the speed is not taken for it", () => {
  const modes = [{ frequencyHz: 4, dampingRatio: 0.0013, shape: [1, -0.5] }];
  for (let seed = 1; seed <= 12; seed++) {
    const { window } = modalRig({ seed, modes, rateHz: 32, durationS: 240 });
    const shaftRpm = Float64Array.from(
      { length: 100 },
      (_, step) => 240 * (1 + 0.002 * (seed % 3) * Math.sin(step / 5)),
    );
    expect(identifyModes({ ...window, shaftRpm }), `seed ${seed}`).toMatchObject({ modes: [{}], harmonics: [] });
  }
});

const UNSTEADY = {
  "swells by 10 %": (seed) => [{ gain: randomGain(seed, 0.1) }],
  "swells by 30 %": (seed) => [{ gain: randomGain(seed, 0.3) }],
  "swells and wanders": (seed) => [{ gain: randomGain(seed, 0.2), wander: 0.002 }],
  "stops and starts again": () => [{ gain: (timeS) => Number(timeS < 15 || timeS > 40) }],
  "switches speed": (_, hz) => [
    { gain: (timeS) => Number(timeS < 25) },
    { gain: (timeS) => Number(timeS >= 25), frequenciesHz: [1.005 * hz], strength: 1 },
  ],
  "beats with another": (seed, hz) => [{}, { seed: seed + 50, frequenciesHz: [hz + 0.03], strength: 1 }],
};

test.each(Object.keys(UNSTEADY))("a tone that %s is no mode by any method", (kind) => {
  for (let seed = 101; seed <= 104; seed++) {
    const window = whiteNoise({ seed, channelCount: 1 + (seed % 4), rateHz: 100, durationS: [60, 120][seed % 2] });
    const hz = 0.137 * seed;
    for (const part of UNSTEADY[kind](seed, hz)) addTones(window, { seed, frequenciesHz: [hz], strength: 5, ...part });
    for (const method of Object.keys(METHODS)) {
      expect(identifyModes({ ...window, method }).modes, `seed ${seed}, ${method}`).toEqual([]);
    }
    expect(identifyModes(window).harmonics[0].frequencyHz / hz).toBeCloseTo(1, 1);
  }
});

test("modulated shaft orders among modes give no false mode", () => {
  const cases = seeded(101, 4, (seed) => sixModeCase(2 * seed, 0, [0.1, 0.3][seed % 2]));
  expect(score(cases)).toMatchObject({ found: 24, spurious: 0 });
});

test.each([[[1]], [[1, -0.6, 0.3]]])("a mode of shape %j survives under a modulated tone", (shape) => {
  const cases = seeded(101, 6, (seed) => {
    const modes = [{ frequencyHz: 12, dampingRatio: 0.02, shape }];
    const rig = modalRig({ seed, modes, rateHz: 100, durationS: 200 });
    addTones(rig.window, { seed, frequenciesHz: [12.1], strength: 3, gain: randomGain(seed, [0.1, 0.3][seed % 2]) });
    return rig;
  });
  // Deep modulation can pull the mode a little, but not as far as the tone, which is 0.83 % away.
  expect(score(cases, { tolerance: 0.007 })).toMatchObject({ found: 6, spurious: 0 });
});

test("a mode that rings down undisturbed is no tone", () => {
  const window = whiteNoise({ seed: 1, channelCount: 1, rateHz: 100, durationS: 60 });
  const phaseRad = (n) => (2 * Math.PI * 6.3 * n) / 100;
  const ringing = window.channels[0].map(
    (noise, n) => noise + 50 * Math.exp(-0.0013 * phaseRad(n)) * Math.sin(phaseRad(n)),
  );
  expect(identifyModes(windowOf([ringing], 100))).toMatchObject({
    modes: [{ frequencyHz: expect.closeTo(6.3, 1) }],
    harmonics: [],
  });
});

test.for([60, 120])("the steel frame's modes stay modes in pieces of %d s", (durationS, context) => {
  const { columns } = readRecording(sharedData(context, "structures/steel-frame.npy"));
  for (let startS = 0; startS < 240; startS += durationS) {
    const channels = columns.slice(0, 5).map((column) => column.subarray(256 * startS, 256 * (startS + durationS)));
    const { modes } = identifyModes({ ...windowOf(channels, 256), bandHz: [0, 10.5] });
    expect(modes, `from ${startS} s`).toHaveLength(8);
  }
});

test.each(Object.keys(TACHOMETERS))("a %s speed signal loses no mode under an order and adds none", (kind) => {
  const cases = seeded(101, 4, (seed) => {
    const shapes = [[1, 0.9, 0.7, 1], [1]];
    const rig = modalRig({
      seed,
      modes: [{ frequencyHz: 16, dampingRatio: 0.015, shape: shapes[seed % 2] }],
      rateHz: 100,
      durationS: 300,
    });
    const speeds = addTones(rig.window, { seed, frequenciesHz: [16, 32], strength: 2, wander: 0.005 });
    const trueRpm = speeds.map((speed) => 960 * speed);
    return { ...rig, window: { ...rig.window, shaftRpm: TACHOMETERS[kind](trueRpm, seed) } };
  });
  expect(score(cases, { tolerance: 0.005 })).toMatchObject({ found: 4, spurious: 0 });
});

test("a slice of a broad mode is no wandering tone", () => {
  const modes = [{ frequencyHz: 37, dampingRatio: 0.02, shape: [1] }];
  for (let seed = 1; seed <= 60; seed++) {
    const { window } = modalRig({ seed, modes, rateHz: 100, durationS: 300 });
    expect(identifyModes(window).harmonics, `seed ${seed}`).toEqual([]);
  }
});

test("the harmonic that rounding adds to noise-free tones is no mode", () => {
  const window = windowOf([new Float64Array(6000), new Float64Array(6000)], 100);
  for (const [channel, samples] of window.channels.entries()) {
    const wave = (n) =>
      [1, 2, 3].reduce((sum, order) => sum + Math.sin(order * (0.2 * Math.PI * n + order + channel)), 0);
    samples.set(samples.map((_, n) => Math.round(1e4 * wave(n)) / 1e4));
  }
  expect(identifyModes(window).modes).toEqual([]);
});
