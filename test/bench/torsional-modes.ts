// Prints the table of simulated results in docs/torsional-modes.md, on seeds that no test uses.
import { DUTIES, judge, SENSORS, shaftCase } from "../agent/analysis/torsion/shaft-cases.js";

const [FIRST_SEED, CASES_PER_SENSOR] = [30_000, 8];

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

let seed = FIRST_SEED;
for (const duty of Object.keys(DUTIES)) {
  const verdicts = Object.keys(SENSORS).flatMap((sensors) =>
    Array.from({ length: CASES_PER_SENSOR }, () => judge(shaftCase(seed++, duty, sensors))),
  );
  const found = verdicts.flatMap(({ first }) => first ?? []);
  const percentages = [
    (100 * rms(found.map(({ error }) => error))).toFixed(2),
    (100 * rms(found.map(({ dampingError }) => dampingError))).toFixed(0),
    ((100 * found.filter(({ errors }) => Math.abs(errors) < 2).length) / found.length).toFixed(0),
  ].map((text) => (found.length > 0 ? `${text} %` : ""));
  const falseCount = verdicts.flatMap(({ falseModes }) => falseModes).length;
  console.log(`| ${[duty, `${found.length} of ${verdicts.length}`, falseCount, ...percentages].join(" | ")} |`);
}
