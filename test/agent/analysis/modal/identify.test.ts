import { describe, expect, test } from "vitest";
import { identifyModes } from "../../../../agent/analysis/modal/identify.js";
import { mac } from "../../../../models/shapes.js";
import { briefCase, buildingCase, buildingRig, modalRig, sixModeCase, whiteNoise } from "../../../support/modal-rig.js";
import { score, seeded } from "../../../support/modal-score.js";

const FRAME = { storeys: 3, firstHz: 5, dampingRatio: 0.01, sensors: [0, 1, 2], noise: 0.05, rateHz: 100 };
const EXACT = { missed: 0, spurious: 0 };

describe("accuracy", () => {
  test("six modes among shaft harmonics and noise are all found, with honest error bars", () => {
    const result = score(seeded(1, 48, sixModeCase));
    expect(result).toMatchObject({ found: 288, ...EXACT });
    expect(result.frequencyRmsPct).toBeLessThanOrEqual(0.12);
    expect(result.dampingMedianPct).toBeLessThanOrEqual(8);
    for (const coveredPct of [result.frequencyCoveredPct, result.dampingCoveredPct]) {
      expect(coveredPct).toBeGreaterThanOrEqual(88);
      expect(coveredPct).toBeLessThanOrEqual(99);
    }
  });

  test("ten seconds of a three-storey frame give its three modes", () => {
    expect(score(seeded(200, 48, briefCase), { tolerance: 0.03 })).toMatchObject({ found: 144, ...EXACT });
  });

  test.each([20, 120])("%i s of a building give 97 in 100 of its modes and under 1 false", (durationS) => {
    const cases = seeded(300, 40, (seed) => buildingCase(seed, { durationS }));
    const { found, missed, spurious } = score(cases, { tolerance: 0.05 });
    expect(found / (found + missed)).toBeGreaterThanOrEqual(0.97);
    expect(spurious / found).toBeLessThan(0.01);
  });
});

describe("hard structures", () => {
  test("one sensor is enough", () => {
    const cases = seeded(1, 8, (seed) => buildingRig({ ...FRAME, seed, sensors: [0], durationS: 60 }));
    expect(score(cases)).toMatchObject({ found: 24, ...EXACT });
  });

  test("two modes under one peak are both found, with shapes in the plane of the true ones", () => {
    const modes = [
      { frequencyHz: 6, dampingRatio: 0.01, shape: [1, 0.1, 0.7] },
      { frequencyHz: 6.03, dampingRatio: 0.012, shape: [0.1, 1, -0.4] },
    ];
    const cases = seeded(1, 8, (seed) => modalRig({ seed, modes, rateHz: 50, durationS: 300 }));
    // At one frequency any mix of two shapes is a mode too, so only their plane is defined: this is its normal.
    const normal = [-0.74, 0.47, 0.99];
    for (const { window } of cases) {
      const found = identifyModes(window).modes;
      expect(found.map(({ frequencyHz }) => frequencyHz)).toEqual([expect.closeTo(6, 1), expect.closeTo(6.03, 1)]);
      for (const { shape } of found) expect(mac(shape, normal)).toBeLessThan(0.001);
    }
  });

  test("modes at 0.1 % and at 35 % of the sample rate are found together", () => {
    const modes = [
      { frequencyHz: 1, dampingRatio: 0.01, shape: [1, 0.5] },
      { frequencyHz: 9, dampingRatio: 0.01, shape: [1, -1] },
      { frequencyHz: 350, dampingRatio: 0.01, shape: [0.3, 1] },
    ];
    expect(score([modalRig({ seed: 1, modes, rateHz: 1000, durationS: 120 })])).toMatchObject({ found: 3, ...EXACT });
  });

  test("a dozen modes on sixteen sensors", () => {
    const building = { ...FRAME, storeys: 16, firstHz: 1.5, dampingRatio: 0.005, sensors: [...Array(16).keys()] };
    const { modes, window } = buildingRig({ ...building, seed: 1, durationS: 200 });
    const lowest = { modes: modes.slice(0, 12), window: { ...window, bandHz: [0, 1.02 * modes[11].frequencyHz] } };
    expect(score([lowest])).toMatchObject({ found: 12, ...EXACT });
  });

  test("velocity and acceleration channels may be mixed, and keep their units", () => {
    for (const velocityChannels of [[0], [1, 2]]) {
      const { modes, window } = buildingRig({ ...FRAME, seed: 1, velocityChannels, durationS: 120 });
      for (const mode of modes) {
        const omega = 2 * Math.PI * mode.frequencyHz;
        mode.shape = mode.shape.map((value, c) => (velocityChannels.includes(c) ? (100 * value) / omega : value));
      }
      for (const c of velocityChannels) window.channels[c] = window.channels[c].map((value) => 100 * value);
      expect(score([{ modes, window }], { leastMac: 0.98 })).toMatchObject({ found: 3, ...EXACT });
    }
  });

  test("a window across sudden damage gives modes between the old and the new", () => {
    for (let seed = 1; seed <= 18; seed++) {
      const durationS = [10, 60][seed % 2];
      const damage = { atS: (durationS * seed) / 19, storey: seed % 3, loss: 0.2 };
      const { modes, damagedModes, window } = buildingRig({ ...FRAME, seed, base: seed % 4 > 1, durationS, damage });
      const owners = identifyModes(window).modes.map(({ frequencyHz, shape }) =>
        modes.findIndex(
          (mode, m) =>
            frequencyHz > 0.98 * damagedModes[m].frequencyHz &&
            frequencyHz < 1.02 * mode.frequencyHz &&
            mac(shape, mode.shape) > 0.8,
        ),
      );
      expect([...new Set(owners)], `seed ${seed}`).toEqual([0, 1, 2]);
    }
  });
});

describe("no structure", () => {
  const noise = (seed) =>
    whiteNoise({ seed, channelCount: [1, 2, 3, 8][seed % 4], rateHz: 100, durationS: [2, 20, 100][seed % 3] });

  test("white noise gives nothing", () => {
    for (const window of seeded(1, 36, noise)) {
      expect(identifyModes(window)).toEqual({ modes: [], harmonics: [], warnings: [], unusedChannels: [] });
    }
  });

  test("nor does a random walk, or noise behind a low-pass filter", () => {
    for (const window of seeded(1, 12, noise)) {
      for (const memory of [1, 0.7]) {
        for (const samples of window.channels) {
          for (let n = 1; n < samples.length; n++) samples[n] += memory * samples[n - 1];
        }
        expect(identifyModes(window)).toMatchObject({ modes: [], harmonics: [] });
      }
    }
  });
});

describe("the result", () => {
  const { window } = buildingRig({ ...FRAME, seed: 1, durationS: 60 });

  test("has shapes that peak at +1, lowest mode first, and leaves the input alone", () => {
    const before = structuredClone(window);
    const { modes } = identifyModes(window);
    expect(modes.map(({ frequencyHz }) => Math.round(frequencyHz))).toEqual([5, 14, 20]);
    for (const { shape } of modes) expect([Math.max(...shape), Math.min(...shape) >= -1]).toEqual([1, true]);
    expect(window).toEqual(before);
  });

  test("within a band is the same as without", () => {
    expect(identifyModes({ ...window, bandHz: [10, 15] }).modes).toEqual([identifyModes(window).modes[1]]);
  });

  test.each([0.3, 2, 10])("says that %d s are too short for a mode at 5 Hz", (durationS) => {
    const channels = window.channels.map((samples) => samples.slice(0, 100 * durationS));
    expect(identifyModes({ ...window, channels }).warnings).toEqual([expect.stringContaining("too short")]);
  });
});
