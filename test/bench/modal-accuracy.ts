// Prints the table of simulated results in docs/modal.md, on seeds that no test uses.
import { identifyModes } from "../../agent/analysis/modal/identify.js";
import { median } from "../../numerics/statistics.js";
import { briefCase, buildingCase, modalRig, sixModeCase, whiteNoise } from "../support/modal-rig.js";
import { score, seeded } from "../support/modal-score.js";

const [FIRST_SEED, CASES] = [10_000, 100];
// Short windows and 5 % damping scatter by more than 1.5 %, whatever the method.
const WIDE = { tolerance: 0.05 };

const noiseCase = (seed) => ({
  modes: [],
  window: whiteNoise({ seed, channelCount: 1 + (seed % 8), rateHz: 100, durationS: [10, 60, 300][seed % 3] }),
});

const SUITES = [
  ["Six modes, 300 s", sixModeCase],
  ["The same, all with shaft speed wandering 0.3 %", (seed) => sixModeCase(2 * seed, 0.003)],
  ["Three storeys, 10 s", briefCase, WIDE],
  ["Building, 20 s", (seed) => buildingCase(seed, { durationS: 20 }), WIDE],
  ["Building, 120 s", (seed) => buildingCase(seed, { durationS: 120 }), WIDE],
  ["Building, 120 s, roof sensor only", (seed) => buildingCase(seed, { durationS: 120, sensorCount: 1 }), WIDE],
  ["White noise", noiseCase],
];

for (const [name, caseOf, limits] of SUITES) {
  const result = score(seeded(FIRST_SEED, CASES, caseOf), limits);
  const percentages = [
    result.frequencyRmsPct.toFixed(3),
    result.dampingMedianPct.toFixed(1),
    result.frequencyCoveredPct.toFixed(0),
  ].map((text) => (result.found > 0 ? `${text} %` : ""));
  const cells = [name, `${result.found} of ${result.found + result.missed}`, result.spurious, ...percentages];
  console.log(`| ${cells.join(" | ")} |`);
}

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
