/** The orders of a geared shaft that has no encoder, as multiples of `step` orders of the shaft that has one. */
export interface HiddenShaft {
  step: number;
  /** Those of its orders that stand out as tones. */
  multiples: number[];
}

const FEWEST_TONES = 4;
/** A tone is placed to within a line, even on a hump. */
const TOLERANCE_LINES = 1;
/** Any tone fits a finer comb than this by chance too often. */
const FINEST_STEP_LINES = 20;
const HIGHEST_MULTIPLE = 64;
/** The log of the odds against the comb being chance. About a thousand combs are tried. */
const LEAST_EVIDENCE = 11;

/** The comb that best explains the tones, given as orders, in a record of so many turns. */
export function hiddenShaftOf(orders: number[], turns: number): HiddenShaft | undefined {
  const tolerance = TOLERANCE_LINES / turns;
  let best: { shaft?: HiddenShaft; evidence: number } = { evidence: LEAST_EVIDENCE };
  for (const order of orders) {
    for (let multiple = 1; multiple <= HIGHEST_MULTIPLE && (order / multiple) * turns > FINEST_STEP_LINES; multiple++) {
      const step = order / multiple;
      const fitting = orders.filter((each) => Math.abs(each - step * Math.round(each / step)) < tolerance);
      const [chance, others] = [(2 * tolerance) / step, fitting.length - 1];
      // Chernoff's bound on so many of the other tones fitting by chance.
      const evidence = others * (Math.log(others / (chance * orders.length)) - 1) + chance * orders.length;
      if (fitting.length < Math.max(FEWEST_TONES, orders.length / 3) || evidence <= best.evidence) continue;
      best = { shaft: { step, multiples: fitting.map((each) => Math.round(each / step)) }, evidence };
    }
  }
  return best.shaft;
}
