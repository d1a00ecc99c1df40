import { expect, test } from "vitest";
import { identifyModes } from "../../../../agent/analysis/modal/identify.js";
import { addTones, modalRig, rms, sixModeCase, whiteNoise } from "../../../support/modal-rig.js";
import { score, seeded } from "../../../support/modal-score.js";
import { seededRandom } from "../../../support/random.js";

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
