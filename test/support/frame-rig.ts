import { seededRandom } from "./random.js";

// A shear frame integrated in physical coordinates. It shares nothing with the product's solver or simulator.

export const MASSES_KG = [3500, 3000, 2500];
export const STIFFNESSES = [3e7, 3e7, 2e7];

export function frameModelYaml(stiffnesses = STIFFNESSES) {
  const nodes = MASSES_KG.map((kg, i) => `  - { id: "${i + 1}", massKg: ${kg} }`);
  const springs = stiffnesses.map(
    (k, i) => `  - { id: k${i + 1}, between: [${i ? `"${i}"` : "ground"}, "${i + 1}"], stiffnessNPerM: ${k} }`,
  );
  return ["type: lumped", "nodes:", ...nodes, "springs:", ...springs, ""].join("\n");
}

/** By Holzer's table: swinging from the roof down, the ground stands still only at a natural frequency. */
export function frameFrequenciesHz(stiffnesses = STIFFNESSES) {
  const groundMotion = (hz) => {
    let [x, shear] = [1, 0];
    for (let storey = MASSES_KG.length - 1; storey >= 0; storey--) {
      shear += MASSES_KG[storey] * (2 * Math.PI * hz) ** 2 * x;
      x -= shear / stiffnesses[storey];
    }
    return x;
  };
  const roots = [];
  for (let hz = 0.5; hz < 50; hz += 0.001) {
    const [here, next] = [groundMotion(hz), groundMotion(hz + 0.001)];
    if (here * next < 0) roots.push(hz + (0.001 * here) / (here - next));
  }
  return roots;
}

export function weakened(storey, share) {
  return STIFFNESSES.map((k, i) => (i === storey - 1 ? k * share : k));
}

/** `rows(seconds, stiffnesses)` goes on from where the last call ended, and gives each storey's acceleration. */
export function frameRig(seed, rateHz = 100) {
  const random = seededRandom(seed);
  const substeps = 40;
  const dt = 1 / rateHz / substeps;
  const [x, v] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  const restoring = (k, i) => {
    const stretch = (j) => (j > 2 ? 0 : k[j] * (x[j] - (x[j - 1] ?? 0) + 1e-4 * (v[j] - (v[j - 1] ?? 0))));
    return (stretch(i + 1) - stretch(i)) / MASSES_KG[i] - 0.7 * v[i];
  };
  const step = (k) => {
    const wind = MASSES_KG.map((kg) => (100 * random.normal()) / kg);
    for (let n = 0; n < substeps; n++) {
      for (let i = 0; i < 3; i++) x[i] += v[i] * dt;
      const pulls = wind.map((force, i) => force + restoring(k, i));
      for (let i = 0; i < 3; i++) v[i] += pulls[i] * dt;
    }
    return [0, 1, 2].map((i) => Number((restoring(k, i) + 0.02 * random.normal()).toFixed(4)));
  };
  return { rows: (seconds, k = STIFFNESSES) => Array.from({ length: seconds * rateHz }, () => step(k)) };
}

export const FRAME_CHANNELS = [1, 2, 3].map((n) => ({
  id: `a${n}`,
  kind: "acceleration",
  unit: "m/s2",
  dof: `${n}:x`,
}));

export function asLines(rows) {
  return `${rows.map((row) => row.join(",")).join("\n")}\n`;
}
