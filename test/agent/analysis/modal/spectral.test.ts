import { describe, expect, test } from "vitest";
import { identifyModes } from "../../../../agent/analysis/modal/identify.js";
import { SPECTRAL_METHODS } from "../../../../agent/analysis/modal/spectral/methods.js";
import { singularValues } from "../../../../agent/analysis/modal/spectral/singular-values.js";
import { spectrumOf } from "../../../../agent/analysis/modal/spectrum.js";
import { readRecording } from "../../../../agent/sources/recordings/recording.js";
import { mean } from "../../../../numerics/statistics.js";
import * as rig from "../../../support/modal-rig.js";
import { score, seeded } from "../../../support/modal-score.js";
import { sharedData } from "../../../support/shared-data.js";

const modesBy = (method, window) => identifyModes({ ...window, method }).modes;

function scoreOf(method, cases, limits = {}) {
  return score(
    [...cases].map(({ modes, window }) => ({ modes, window: { ...window, method } })),
    limits,
  );
}

function expectFrequencies(modes, { belowHz, listedHz, tolerance }) {
  const found = modes.filter(({ frequencyHz }) => frequencyHz < belowHz);
  expect(found.map(({ frequencyHz }, m) => Math.abs(frequencyHz / listedHz[m] - 1) < tolerance)).toEqual(
    listedHz.map(() => true),
  );
}

const METHODS = Object.keys(SPECTRAL_METHODS);
const FRAME = { storeys: 3, firstHz: 5, dampingRatio: 0.01, sensors: [0, 1, 2], noise: 0.05, rateHz: 100 };
const LONE_MODES = [
  ...seeded(200, 120, (seed) => {
    const modes = [{ frequencyHz: 1.5, dampingRatio: [0.0013, 0.01, 0.05][seed % 3], shape: [1] }];
    return rig.modalRig({ seed, modes, rateHz: 5, durationS: [300, 120, 80][seed % 3] });
  }),
];

describe.each(METHODS)("%s", (method) => {
  test("finds six modes among shaft harmonics and noise", () => {
    const result = scoreOf(
      method,
      [202, 203].map((seed) => rig.sixModeCase(seed)),
    );
    expect(result).toMatchObject({ found: 12, spurious: 0 });
    expect(result.frequencyRmsPct).toBeLessThan(0.25);
    expect(result.dampingMedianPct).toBeLessThan(12);
  });

  test("has honest error bars from 0.13 % to 5 % damping", () => {
    const result = scoreOf(method, LONE_MODES, { tolerance: 0.05 });
    expect(result.found).toBeGreaterThanOrEqual(0.98 * LONE_MODES.length);
    expect(result.spurious).toBeLessThanOrEqual(0.02 * LONE_MODES.length);
    for (const coveredPct of [result.frequencyCoveredPct, result.dampingCoveredPct]) {
      expect(coveredPct).toBeGreaterThanOrEqual(88);
      expect(coveredPct).toBeLessThanOrEqual(99);
    }
  });

  test("finds modes at 0.1 % and at 35 % of the sample rate together", () => {
    const modes = [
      { frequencyHz: 1, dampingRatio: 0.01, shape: [1, 0.5] },
      { frequencyHz: 350, dampingRatio: 0.01, shape: [0.3, 1] },
    ];
    const wide = rig.modalRig({ seed: 1, modes, rateHz: 1000, durationS: 100 });
    expect(scoreOf(method, [wide])).toMatchObject({ found: 2, spurious: 0 });
  });

  test("takes sixteen channels, velocities among them", () => {
    const modes = [3, 7, 12].map((frequencyHz, m) => ({
      frequencyHz,
      dampingRatio: 0.01,
      shape: Array.from({ length: 16 }, (_, c) => Math.sin(((m + 1) * (c + 0.7) * Math.PI) / 17)),
    }));
    const velocityChannels = [2, 3, 9];
    const mixed = rig.modalRig({ seed: 1, modes, velocityChannels, rateHz: 32, durationS: 60 });
    for (const mode of modes) {
      for (const c of velocityChannels) mode.shape[c] /= 2 * Math.PI * mode.frequencyHz;
    }
    expect(scoreOf(method, [mixed], { leastMac: 0.98 })).toMatchObject({ found: 3, spurious: 0 });
  });

  const noise = (seed) =>
    rig.whiteNoise({ seed, channelCount: [1, 2, 3, 8][seed % 4], rateHz: 100, durationS: [0.64, 5, 30][seed % 3] });

  test.each([0, 0.7, 1])("finds nothing in noise that keeps %d of its last sample", (memory) => {
    for (const window of seeded(1, 12, noise)) {
      for (const samples of window.channels) {
        for (let n = 1; n < samples.length; n++) samples[n] += memory * samples[n - 1];
      }
      expect(modesBy(method, window)).toEqual([]);
    }
  });

  test("takes the ripple beside a noise-free tone for no mode", () => {
    const samples = Float64Array.from({ length: 1000 }, (_, n) => Math.sin(n / 2));
    expect(modesBy(method, rig.windowOf([samples], 100))).toEqual([]);
  });

  test.each([0, 0.003])("takes no tone for a mode when the speed wanders by %d", (wander) => {
    for (let seed = 1; seed <= 6; seed++) {
      const window = rig.whiteNoise({ seed, channelCount: 1 + (seed % 4), rateHz: 100, durationS: 60 });
      const frequenciesHz = [1, 2, 3].map((order) => order * (7 + 0.37 * seed));
      rig.addTones(window, { seed, frequenciesHz, wander, strength: [1, 10, 1000][seed % 3] });
      expect(modesBy(method, window), `seed ${seed}`).toEqual([]);
    }
  });

  test.for(["123", "45", "12345"])("finds the steel frame's eight low modes in columns %s", (digits, context) => {
    const { columns } = readRecording(sharedData(context, "structures/steel-frame.npy"));
    const channels = [...digits].map((digit) => columns[digit - 1]);
    const listedHz = [1.229, 1.436, 2.1, 4.017, 4.769, 6.683, 7.616, 9.664];
    expectFrequencies(modesBy(method, rig.windowOf(channels, 256)), { belowHz: 10.5, listedHz, tolerance: 0.005 });
  });

  test("finds the tower's modes, but for the one that only the second singular value shows", (context) => {
    const { columns } = readRecording(sharedData(context, "structures/tower.asc"));
    const listedHz = [1.23, ...(method === "peak-picking" ? [] : [1.29]), 1.45, 3.86, 4.25, 5.36, 6.39];
    expectFrequencies(modesBy(method, rig.windowOf(columns, 40)), { belowHz: 7, listedHz, tolerance: 0.012 });
  });

  test("finds the slab's broad peak as one mode", (context) => {
    const [timesS, ...channels] = readRecording(sharedData(context, "structures/slab-phone.csv")).columns;
    const window = rig.windowOf(channels.slice(0, 3), (timesS.length - 1) / timesS.at(-1));
    expectFrequencies(modesBy(method, window), { belowHz: 50, listedHz: [17.6], tolerance: 0.4 / 17.6 });
  });
});

test.each(["fdd", "efdd"])("%s tells two modes under one peak apart by their oblique shapes", (method) => {
  const modes = [
    { frequencyHz: 6, dampingRatio: 0.01, shape: [1, 0.1, 0.7] },
    { frequencyHz: 6.08, dampingRatio: 0.012, shape: [0.8, 1, -0.2] },
  ];
  const cases = seeded(1, 10, (seed) => rig.modalRig({ seed, modes, rateHz: 25, durationS: 300 }));
  const { found, spurious } = scoreOf(method, cases, { tolerance: 0.005 });
  // Shapes under one peak scatter, so now and then one of the two falls short of the MAC.
  expect(found + spurious).toBe(20);
  expect(found).toBeGreaterThanOrEqual(18);
});

test("peak picking refuses a peak at which the channels are not coherent", () => {
  const ringing = (seed, shape) =>
    rig.modalRig({ seed, modes: [{ frequencyHz: 6, dampingRatio: 0.01, shape }], rateHz: 25, durationS: 300 }).window;
  const separately = [1, 2, 3].map((seed) => ringing(seed, [1]).channels[0]);
  expect(modesBy("peak-picking", rig.windowOf(separately, 25))).toEqual([]);
  expect(modesBy("peak-picking", ringing(1, [1, 1, 1]))).toHaveLength(1);
});

describe("singular values", () => {
  test("of white noise add up to its spectral density", () => {
    const { channels } = rig.whiteNoise({ seed: 1, channelCount: 3, rateHz: 100, durationS: 100 });
    const { values } = singularValues(spectrumOf(channels, 100));
    expect(values.reduce((sum, curve) => sum + mean(curve), 0) / (3 / 50)).toBeCloseTo(1, 1);
  });

  test("show a mode in the first alone, at a few thousand rising frequencies of a long record", () => {
    const { window } = rig.buildingRig({ ...FRAME, seed: 1, sensors: [2, 2, 1, 1, 0], rateHz: 500, durationS: 300 });
    const { frequencyHz, values } = singularValues(spectrumOf(window.channels, 500));
    expect(values).toHaveLength(4);
    expect(frequencyHz.length).toBeLessThanOrEqual(3000);
    expect(frequencyHz).toEqual(frequencyHz.toSorted());
    const top = values[0].indexOf(Math.max(...values[0].filter((_, k) => frequencyHz[k] < 10)));
    expect(frequencyHz[top]).toBeCloseTo(5, 0);
    expect(values[1][top] / values[0][top]).toBeLessThan(0.01);
  });
});
