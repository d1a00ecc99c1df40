// Prints the table of simulated results in docs/modal.md, or with `spectral` the one in docs/spectral-methods.md.
// No test uses these seeds.
import { identifyModes } from "../../agent/analysis/modal/identify.js";
import { SPECTRAL_METHODS } from "../../agent/analysis/modal/spectral/methods.js";
import { mean, median } from "../../numerics/statistics.js";
import { briefCase, buildingCase, modalRig, sixModeCase, TACHOMETERS, whiteNoise } from "../support/modal-rig.js";
import { score, seeded } from "../support/modal-score.js";

const [FIRST_SEED, CASES] = [10_000, 100];
// Short windows and 5 % damping scatter by more than 1.5 %, whatever the method.
const WIDE = { tolerance: 0.05 };

const noiseCase = (seed) => ({
  modes: [],
  window: whiteNoise({ seed, channelCount: 1 + (seed % 8), rateHz: 100, durationS: [10, 60, 300][seed % 3] }),
});

function withTachometer(seed) {
  const { modes, window, trueRpm } = sixModeCase(2 * seed, 0.003);
  return { modes, window: { ...window, shaftRpm: TACHOMETERS[seed % 2 ? "noisy" : "held"](trueRpm, seed) } };
}

const SIX_MODES = ["Six modes, 300 s", sixModeCase];
const FRAMES = [
  ["Three storeys, 10 s", briefCase, WIDE],
  ["Building, 20 s", (seed) => buildingCase(seed, { durationS: 20 }), WIDE],
  ["Building, 120 s", (seed) => buildingCase(seed, { durationS: 120 }), WIDE],
  ["Building, 120 s, roof sensor only", (seed) => buildingCase(seed, { durationS: 120, sensorCount: 1 }), WIDE],
];
const TONES = [
  ["Six modes, all with tones modulated by 10 %", (seed) => sixModeCase(2 * seed, 0, 0.1)],
  ["Six modes, all with shaft speed wandering 0.3 %", (seed) => sixModeCase(2 * seed, 0.003)],
  ["The same, with a noisy or slow speed signal", withTachometer],
];

const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

function cellsOf(result) {
  const percentages = [
    result.frequencyRmsPct.toFixed(3),
    result.dampingMedianPct.toFixed(1),
    result.frequencyCoveredPct.toFixed(0),
    result.dampingCoveredPct.toFixed(0),
  ].map((text) => (result.found > 0 ? `${text} %` : ""));
  return [`${result.found} of ${result.found + result.missed}`, result.spurious, ...percentages];
}

function printSsiTable() {
  for (const [name, caseOf, limits] of [SIX_MODES, ...TONES, ...FRAMES, ["White noise", noiseCase]]) {
    const variances = [];
    const cases = seeded(FIRST_SEED, CASES, (seed) => {
      const rig = caseOf(seed);
      const durationS = rig.window.channels[0].length / rig.window.rateHz;
      variances.push(...rig.modes.map((mode) => mode.dampingRatio / (2 * Math.PI * mode.frequencyHz * durationS)));
      return rig;
    });
    printRow([name, ...cellsOf(score(cases, limits)).slice(0, -1)]);
    if (caseOf === sixModeCase) {
      printRow(["Their Cramér-Rao bound", "", "", `${(100 * Math.sqrt(mean(variances))).toFixed(3)} %`, "", ""]);
    }
  }
}

function printSpectralTable() {
  for (const [name, caseOf, limits] of [SIX_MODES, ...FRAMES]) {
    const cases = [...seeded(FIRST_SEED, CASES, caseOf)];
    for (const [i, method] of Object.keys(SPECTRAL_METHODS).entries()) {
      const byMethod = cases.map(({ modes, window }) => ({ modes, window: { ...window, method } }));
      printRow([i === 0 ? name : "", `\`${method}\``, ...cellsOf(score(byMethod, limits))]);
    }
  }
}

function printCpuTime() {
  const modes = [4, 10, 17, 23, 30, 36].map((frequencyHz, m) => ({
    frequencyHz,
    dampingRatio: 0.01,
    shape: Array.from({ length: 8 }, (_, c) => Math.sin(((m + 1) * (c + 1) * Math.PI) / 9)),
  }));
  const { window } = modalRig({ seed: FIRST_SEED, modes, rateHz: 100, durationS: 300 });
  const cpuMs = Array.from({ length: 15 }, () => {
    const start = process.cpuUsage();
    identifyModes(window);
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  console.log(`\n8 channels of 30,000 samples: ${median(cpuMs).toFixed(0)} ms of CPU`);
}

if (process.argv.includes("spectral")) printSpectralTable();
else {
  printSsiTable();
  printCpuTime();
}
