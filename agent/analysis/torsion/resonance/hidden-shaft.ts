import { total } from "../rotation.js";

/** The orders of a geared shaft that has no encoder, as multiples of `step` orders of the shaft that has one. */
export interface HiddenShaft {
  step: number;
  /** Those of its orders that stand out as tones. */
  multiples: number[];
}

/** How far a tone of the comb may lie from its place, in lines, and the share of all tones expected to be so. */
const PLACINGS = [
  { stdLines: 0.1, share: 0.15 },
  { stdLines: 0.7, share: 0.15 },
];
const STRAY_SHARE = 1 - total(PLACINGS, ({ share }) => share);
const ON_COMB_LINES = 2;
/** Any tone fits a finer comb than this by chance. */
const FINEST_STEP_LINES = 20;
const HIGHEST_MULTIPLE = 16;
/** The log of the odds against the comb being chance. */
const LEAST_EVIDENCE = 6;

/** The comb that best explains the tones, given as orders, in a record of so many turns. */
export function hiddenShaftOf(orders: number[], turns: number): HiddenShaft | undefined {
  const offsetLines = (order: number, step: number): number =>
    turns * Math.abs(order - step * Math.round(order / step));
  let best = { step: 0, evidence: LEAST_EVIDENCE };
  for (const order of orders) {
    const others = orders.filter((other) => turns * Math.abs(other - order) > ON_COMB_LINES);
    for (let multiple = 1; multiple <= HIGHEST_MULTIPLE && (order / multiple) * turns > FINEST_STEP_LINES; multiple++) {
      const step = order / multiple;
      const evidence = total(others, (other) => Math.log(odds(offsetLines(other, step), step * turns)));
      if (evidence - Math.log(multiple) > best.evidence) best = { step, evidence: evidence - Math.log(multiple) };
    }
  }
  const { step } = best;
  if (step === 0) return undefined;
  const fitting = orders.filter((order) => offsetLines(order, step) < ON_COMB_LINES);
  return { step, multiples: fitting.map((order) => Math.round(order / step)) };
}

/** How much likelier a tone is to lie this near to a tooth if there is a comb than if there is none. */
function odds(offsetLines: number, stepLines: number): number {
  const density = (std: number): number => Math.exp(-((offsetLines / std) ** 2) / 2) / (std * Math.sqrt(2 * Math.PI));
  return STRAY_SHARE + stepLines * total(PLACINGS, ({ stdLines, share }) => share * density(stdLines));
}
