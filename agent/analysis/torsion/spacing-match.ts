import type { Complex } from "../../../numerics/complex.js";
import { median } from "../../../numerics/statistics.js";
import { fitHarmonics, sumHarmonics } from "../../../numerics/trigonometric-fit.js";

/** Both patterns give how far each tooth is from `placesDeg`, or NaN. */
export interface Patterns {
  /** Where the teeth would be if the wheel repeated exactly after `periodTeeth`. */
  placesDeg: Float64Array;
  periodTeeth: number;
  /** In the record, where whole orders of vibration add to it. */
  seenDeg: Float64Array;
  learnedDeg: Float64Array;
  /** Of one learned value. */
  uncertaintyDeg: number;
}

/** One order of both patterns. */
interface Line {
  order: number;
  seen: Complex;
  learned: Complex;
}

/** A pattern that has nothing to do with the learned one passes for it in fewer than one of this many records. */
const CONVINCING_ODDS = 1000;
/** The best shift must be this much likelier than the next. */
const DISTINCT_ODDS = 20;
/** No pickup repeats an order more closely than this share, so no single order can convince. */
const REPEATABLE_SHARE = 0.03;
/** An order is part of the wheel's signature if it stands this far above its uncertainty, and above a timer's step. */
const SIGNATURE = { standardErrors: 4, leastDeg: 1e-4 };
/** More orders add time and no certainty. */
const MOST_ORDERS = 128;
/** Strong vibration ends here. */
const LAST_STRONG_ORDER = 8;
/** Fewer orders beyond that cannot show that the wheel is another. */
const TELLING_ORDERS = 6;
/** A calibration of the same wheel takes away most of those orders; one that leaves this share does no good. */
const USELESS_SHARE = 0.9;

/** Compares the spacing in a record with a learned one, order by order, since vibration spoils only some orders. */
export class SpacingMatch {
  private readonly lines: Line[];

  constructor(private readonly patterns: Patterns) {
    this.lines = signatureLines(patterns);
  }

  /** How many teeth to add to the record's numbers to get the learned ones, if the patterns leave no doubt. */
  convincingShift(): number | undefined {
    const { placesDeg, periodTeeth } = this.patterns;
    const shifts = Array.from({ length: placesDeg.length / periodTeeth }, (_, i) => i * periodTeeth);
    const [best, next] = shifts
      .map((shift) => ({ shift, logOdds: this.logOdds(shift) }))
      .sort((a, b) => b.logOdds - a.logOdds);
    const isDistinct = !next || best.logOdds - next.logOdds > Math.log(DISTINCT_ODDS);
    return isDistinct && best.logOdds > Math.log(CONVINCING_ODDS * shifts.length) ? best.shift : undefined;
  }

  /** Whether the learned pattern, so shifted, is plainly not in the record. */
  contradicts(shift: number): boolean {
    const quiet = this.lines.filter(({ order }) => order > LAST_STRONG_ORDER);
    if (quiet.length < TELLING_ORDERS) return false;
    return median(quiet.map((line) => Math.sqrt(this.missSquared(line, shift) / power(line.seen)))) > USELESS_SHARE;
  }

  /**
   * Each order's factor is the wrapped Cauchy density of its phase over the uniform one. It is large for a close match,
   * about 1 where vibration swamps the order, and 1 on average for a chance phase, which bounds false matches (Markov).
   */
  private logOdds(shift: number): number {
    return this.lines.reduce((sum, line) => {
      const [seen, learned] = [power(line.seen), power(line.learned)];
      const floor = REPEATABLE_SHARE ** 2 * learned;
      const scale = Math.sqrt((seen + learned + floor) ** 2 - 4 * seen * learned);
      return sum + Math.log(scale / (this.missSquared(line, shift) + floor));
    }, 0);
  }

  private missSquared({ order, seen, learned }: Line, shift: number): number {
    const phase = (2 * Math.PI * order * shift) / this.patterns.placesDeg.length;
    const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
    return (seen.re - learned.re * cos + learned.im * sin) ** 2 + (seen.im - learned.re * sin - learned.im * cos) ** 2;
  }
}

function signatureLines({ placesDeg, periodTeeth, seenDeg, learnedDeg, uncertaintyDeg }: Patterns): Line[] {
  const teeth = placesDeg.length;
  // Through a gap, strong vibration would leak into every order.
  const removed = periodTeeth > 1 ? Math.min(LAST_STRONG_ORDER, teeth >> 2) : 0;
  const [seen, learned] = [seenDeg, learnedDeg].map((valuesDeg) => withoutOrders(valuesDeg, placesDeg, removed));
  const leastDeg = Math.max(SIGNATURE.leastDeg, (SIGNATURE.standardErrors * 2 * uncertaintyDeg) / Math.sqrt(teeth));
  return Array.from({ length: Math.min(MOST_ORDERS, teeth >> 1) - removed }, (_, i) => removed + 1 + i)
    .map((order) => ({ order, seen: lineOf(seen, placesDeg, order), learned: lineOf(learned, placesDeg, order) }))
    .filter((line) => power(line.learned) > leastDeg ** 2);
}

/** Less its orders 0 to `highest`, and with 0 for NaN. */
function withoutOrders(valuesDeg: Float64Array, placesDeg: Float64Array, highest: number): Float64Array {
  const cycles = placesDeg.map((placeDeg) => placeDeg / 360);
  const weights = valuesDeg.map((valueDeg) => (Number.isNaN(valueDeg) ? 0 : 1));
  const values = valuesDeg.map((valueDeg) => valueDeg || 0);
  const harmonics = fitHarmonics({ cycles, values, weights }, highest);
  return sumHarmonics(harmonics, cycles).map((sumDeg, i) => weights[i] * (values[i] - harmonics.cos[0] - sumDeg));
}

function lineOf(valuesDeg: Float64Array, placesDeg: Float64Array, order: number): Complex {
  const line = { re: 0, im: 0 };
  for (let tooth = 0; tooth < valuesDeg.length; tooth++) {
    const phase = (order * placesDeg[tooth] * Math.PI) / 180;
    line.re += (2 / valuesDeg.length) * valuesDeg[tooth] * Math.cos(phase);
    line.im -= (2 / valuesDeg.length) * valuesDeg[tooth] * Math.sin(phase);
  }
  return line;
}

function power({ re, im }: Complex): number {
  return re * re + im * im;
}
