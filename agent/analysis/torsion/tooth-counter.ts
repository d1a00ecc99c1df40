import type { Layout } from "./layout.js";

/** From one tooth to the next, speed changes by less than this factor, even as a cranked engine fires. */
const MAX_SPEED_STEP = 1.4;
/** An edge within this share of a tooth's width from where it was expected needs no second look. */
const EXPECTED_SHARE = 0.2;
/** After a repair the edge must fit this well, or the count could slip by a tooth. */
const REPAIR_SHARE = 0.3;
/** With more edges lost or added in a row, the count starts afresh. */
const MAX_REPAIRED = 3;
/** Intervals after a surprise that help to explain it. */
const LOOK_AHEAD = 3;
/** The roughness of one 10 % step in speed, so that no fault is assumed for less. */
const REPAIR_COST = 0.01;
/** No later edge vouches for the last of a run, so it must be this near to where it was expected. */
const LAST_EDGE_SHARE = 0.03;

/** An edge, and the count of teeth at it. The count goes on over the turns, and may be negative. */
interface Place {
  edge: number;
  count: number;
}

/** Gives each edge its tooth, in spite of lost and doubled edges. */
export class ToothCounter {
  /** The count at each edge; NaN where the edge is false, doubtful or not reached. */
  readonly counts: Float64Array;
  repairs = 0;
  private direction = 1;

  constructor(
    private readonly timesS: Float64Array,
    private readonly layout: Layout,
  ) {
    this.counts = new Float64Array(timesS.length).fill(NaN);
  }

  /** The tooth at `edge` that makes the next `intervals` smoothest, if any makes them plausible. */
  recognise(edge: number, intervals: number): number | undefined {
    this.direction = 1;
    const { periodTeeth, widthsDeg } = this.layout;
    // Teeth that are nearly alike may still differ, so only a plain wheel is spared the search.
    const isPlain = periodTeeth === 1 && widthsDeg.every((widthDeg) => Math.abs(widthDeg - widthsDeg[0]) < 1e-9);
    let best: { count?: number; roughness: number } = { roughness: Infinity };
    for (let count = 0; count < (isPlain ? 1 : widthsDeg.length); count++) {
      const paceSPerDeg = this.paceOver({ edge, count }, NEXT);
      const roughness = this.roughness({ edge: edge + 1, count: count + 1 }, paceSPerDeg, intervals - 1);
      if (roughness < best.roughness) best = { count, roughness };
    }
    return best.count;
  }

  /** Counts from a recognised place to `limit`, forwards or backwards. Returns the last edge it could explain. */
  follow(start: Place, limit: number): number {
    const direction = Math.sign(limit - start.edge);
    this.direction = direction;
    const place = { ...start };
    let paceSPerDeg = this.paceOver(place, NEXT);
    let surprise = 0;
    this.counts[place.edge] = place.count;
    while (place.edge !== limit) {
      const edgesLeft = Math.abs(limit - place.edge);
      const step = this.isExpected(place, paceSPerDeg, edgesLeft) ? NEXT : this.explain(place, paceSPerDeg, edgesLeft);
      if (!step) break;
      const newPace = this.paceOver(place, step);
      surprise = Math.abs(newPace / paceSPerDeg - 1);
      paceSPerDeg = newPace;
      // The false edge may as well have been one of those on either side of the one that was passed over.
      if (step.edges > 1) this.counts[place.edge] = NaN;
      place.edge += direction * step.edges;
      place.count += direction * step.teeth;
      if (step.edges === 1) this.counts[place.edge] = place.count;
      if (step !== NEXT) this.repairs++;
    }
    if (surprise > LAST_EDGE_SHARE) this.counts[place.edge] = NaN;
    return place.edge;
  }

  private isExpected({ edge, count }: Place, paceSPerDeg: number, edgesLeft: number): boolean {
    const widthDeg = this.travelDeg(count, 1);
    const narrowerDeg = Math.min(widthDeg, this.travelDeg(count + this.direction, 1));
    const missS = Math.abs(this.elapsedS(edge, 1) - paceSPerDeg * widthDeg);
    if (missS > EXPECTED_SHARE * paceSPerDeg * narrowerDeg) return false;
    return edgesLeft < 2 || missS < this.elapsedS(edge, 2) - paceSPerDeg * widthDeg;
  }

  /** The step after which the shaft turns most smoothly; none if that is a repair and it fits badly. */
  private explain(place: Place, paceSPerDeg: number, edgesLeft: number): Step | undefined {
    let best: { step?: Step; cost: number } = { cost: Infinity };
    for (const step of STEPS.filter(({ edges }) => edges < edgesLeft)) {
      const pace = this.paceOver(place, step);
      const ahead = this.roughness(this.after(place, step), pace, Math.min(LOOK_AHEAD, edgesLeft - step.edges));
      const cost = stepRoughness(pace / paceSPerDeg) + ahead + (step === NEXT ? 0 : REPAIR_COST);
      if (cost < best.cost) best = { step, cost };
    }
    const { step } = best;
    return step && (step === NEXT || this.repairFits(place, step, paceSPerDeg)) ? step : undefined;
  }

  private repairFits(place: Place, step: Step, paceBefore: number): boolean {
    const next = this.after(place, step);
    const paceAround = (paceBefore + this.paceOver(next, NEXT)) / 2;
    const missDeg = Math.abs(this.paceOver(place, step) / paceAround - 1) * this.travelDeg(place.count, step.teeth);
    const narrowerDeg = Math.min(this.travelDeg(next.count - this.direction, 1), this.travelDeg(next.count, 1));
    return missDeg <= REPAIR_SHARE * narrowerDeg;
  }

  private after({ edge, count }: Place, step: Step): Place {
    return { edge: edge + this.direction * step.edges, count: count + this.direction * step.teeth };
  }

  /** Seconds per degree. */
  private paceOver({ edge, count }: Place, step: Step): number {
    return this.elapsedS(edge, step.edges) / this.travelDeg(count, step.teeth);
  }

  /** How unevenly the shaft must turn if the next intervals hold no fault. */
  private roughness({ edge, count }: Place, paceBefore: number, intervals: number): number {
    let sum = 0;
    for (let i = 0, previous = paceBefore; i < intervals && sum < Infinity; i++) {
      const pace = this.elapsedS(edge + this.direction * i, 1) / this.travelDeg(count + this.direction * i, 1);
      sum += stepRoughness(pace / previous);
      previous = pace;
    }
    return sum;
  }

  private elapsedS(edge: number, edges: number): number {
    return Math.abs(this.timesS[edge + this.direction * edges] - this.timesS[edge]);
  }

  private travelDeg(count: number, teeth: number): number {
    const { widthsDeg } = this.layout;
    const first = this.direction > 0 ? count : count - teeth;
    let sum = 0;
    for (let i = 0; i < teeth; i++) sum += widthsDeg[toothOf(first + i, widthsDeg.length)];
    return sum;
  }
}

/** From one true edge to the next: more edges than teeth if some were added, more teeth if some were lost. */
interface Step {
  edges: number;
  teeth: number;
}

const NEXT: Step = { edges: 1, teeth: 1 };
const STEPS: Step[] = [
  NEXT,
  ...Array.from({ length: MAX_REPAIRED }, (_, i) => ({ edges: i + 2, teeth: 1 })),
  ...Array.from({ length: MAX_REPAIRED }, (_, i) => ({ edges: 1, teeth: i + 2 })),
];

function stepRoughness(speedRatio: number): number {
  return speedRatio < MAX_SPEED_STEP && speedRatio > 1 / MAX_SPEED_STEP ? Math.log(speedRatio) ** 2 : Infinity;
}

export function toothOf(count: number, teeth: number): number {
  return count - teeth * Math.floor(count / teeth);
}
