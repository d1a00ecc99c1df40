import { randomUUID } from "node:crypto";
import type { AlertEvent, AlertRule, Stamp } from "../events.js";
import type { Verdict } from "./shift-test.js";

/** One asset's raised alerts. It turns a rule's verdict into an event, and ties each clearing to its raising. */
export class Alerts {
  /** `raisedIds`: by rule. Stored between runs. */
  constructor(readonly raisedIds: Partial<Record<AlertRule, string>> = {}) {}

  isRaised(rule: AlertRule): boolean {
    return this.raisedIds[rule] !== undefined;
  }

  /** The event, or none where the verdict changes nothing. */
  apply(rule: AlertRule, verdict: Verdict | undefined, stamp: Stamp): AlertEvent[] {
    if (!verdict || this.isRaised(rule) === (verdict.state === "raised")) return [];
    const { state, message } = verdict;
    const [id, raisedId] = [randomUUID(), this.raisedIds[rule]];
    this.raisedIds[rule] = state === "raised" ? id : undefined;
    const sentence = `${stamp.asset}: ${message}`;
    return [
      { type: "alert", id, raisedId, ...stamp, rule, state, severity: "warning", message: sentence, suspects: [] },
    ];
  }
}
