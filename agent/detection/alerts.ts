import { randomUUID } from "node:crypto";
import type { AlertEvent, AlertRule, Stamp } from "../events.js";

/** What an alert is about. Each topic is raised and cleared by itself. */
export interface Topic {
  rule: AlertRule;
  /** The source, or the model and sensors, that the rule judges. */
  subject: string;
}

export interface Verdict {
  state: "raised" | "cleared";
  /** A sentence, but for the asset's name in front. */
  message: string;
}

/** One asset's raised alerts. It turns a verdict into an event, and ties each clearing to its raising. */
export class Alerts {
  /** `raised` is stored between runs. */
  constructor(public raised: (Topic & { id: string })[] = []) {}

  /** The event, or none where the verdict changes nothing. */
  apply(topic: Topic, verdict: Verdict | undefined, stamp: Stamp): AlertEvent[] {
    const standing = this.raised.find((alert) => isSame(alert, topic));
    const present = standing ? "raised" : "cleared";
    if (!verdict || verdict.state === present) return [];
    const id = randomUUID();
    this.raised = standing ? this.raised.filter((alert) => alert !== standing) : [...this.raised, { ...topic, id }];
    const message = `${stamp.asset}: ${verdict.message}`;
    const { rule } = topic;
    const { state } = verdict;
    return [
      { type: "alert", id, raisedId: standing?.id, ...stamp, rule, state, severity: "warning", message, suspects: [] },
    ];
  }

  /** Clears what an earlier config raised and nothing judges any more. */
  clearAllBut(judged: Topic[], stamp: Stamp): AlertEvent[] {
    const verdict: Verdict = {
      state: "cleared",
      message: "the config or the model has changed, so this is judged anew.",
    };
    const orphans = this.raised.filter((alert) => !judged.some((topic) => isSame(alert, topic)));
    return orphans.flatMap((alert) => this.apply(alert, verdict, stamp));
  }
}

function isSame(a: Topic, b: Topic): boolean {
  return a.rule === b.rule && a.subject === b.subject;
}
