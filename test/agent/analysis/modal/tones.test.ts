import { expect, test } from "vitest";
import { identifyModes } from "../../../../agent/analysis/modal/identify.js";
import { addTones, modalRig, sixModeCase, whiteNoise } from "../../../support/modal-rig.js";
import { score, seeded } from "../../../support/modal-score.js";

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
