import { createHash } from "node:crypto";
import type { Identification } from "../analysis/modal/identify.js";
import type { TrackedMode } from "../events.js";
import { type ShiftLimits, ShiftTest, type Verdict } from "./shift-test.js";
import { ModeTracker, type TrackerSetup } from "./tracker.js";
import type { Track } from "./tracks.js";

export interface ModalState {
  /** Tells whether the rest still speaks of the same sensors and model. */
  setup: string;
  tracks: Track[];
  shiftedIds: string[];
}

/** From one window's modes to their names and a verdict, with what must outlast a restart. */
export class ModalJudge {
  private readonly setup: string;
  private readonly tracker: ModeTracker;
  private readonly shiftTest: ShiftTest;
  private outdatedAlert: boolean;

  constructor(plan: TrackerSetup & { limits: ShiftLimits }, saved?: ModalState) {
    this.setup = fingerprint(plan);
    const resumed = saved?.setup === this.setup ? saved : undefined;
    this.tracker = new ModeTracker(plan, resumed?.tracks);
    this.shiftTest = new ShiftTest(plan.limits, resumed?.shiftedIds);
    this.outdatedAlert = !resumed && Boolean(saved?.shiftedIds.length);
  }

  get state(): ModalState {
    return { setup: this.setup, tracks: this.tracker.tracks, shiftedIds: this.shiftTest.shiftedIds };
  }

  judge({ modes, unusedChannels }: Identification): { modes: TrackedMode[]; verdict?: Verdict } {
    const named = this.tracker.name(modes, unusedChannels);
    if (!this.outdatedAlert) return { modes: named, verdict: this.shiftTest.judge(named) };
    this.outdatedAlert = false;
    const message = "the model or the sensors were changed, so shifts are judged anew.";
    return { modes: named, verdict: { state: "cleared", message } };
  }
}

function fingerprint({ sensors, reference }: TrackerSetup): string {
  const facts = [
    sensors.map(({ kind, dof }) => [kind, dof]),
    reference.map(({ id, frequencyHz }) => [id, frequencyHz.toPrecision(6)]),
  ];
  return createHash("sha256").update(JSON.stringify(facts)).digest("hex").slice(0, 16);
}
