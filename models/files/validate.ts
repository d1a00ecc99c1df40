import type { z } from "zod";
import { describeIssue } from "./schema-messages.js";

export type KeyPath = PropertyKey[];

export interface Fault {
  keyPath: KeyPath;
  message: string;
}

/**
 * Every fault of `data`. A wrong `type` or `kind` would hide the faults beside it, so it is reported and then replaced,
 * in `data`, by the value that fits best.
 */
export function faultsOf(schema: z.ZodType, data: unknown): Fault[] {
  const issuesNow = (): z.core.$ZodIssue[] => schema.safeParse(data, { error: describeIssue }).error?.issues ?? [];
  const issues = issuesNow();
  const fork = issues.find((issue) => choicesOf(issue).length > 1 && issue.path.length > 1);
  if (!fork) return issues.flatMap(faultsIn);

  const counts = choicesOf(fork).map((choice) => {
    setAt(data, fork.path, choice);
    return issuesNow().flatMap(faultsIn).length;
  });
  setAt(data, fork.path, choicesOf(fork)[counts.indexOf(Math.min(...counts))]);
  return [...faultsIn(fork), ...faultsOf(schema, data)];
}

function choicesOf(issue: z.core.$ZodIssue): unknown[] {
  return issue.code === "invalid_union" ? ((issue as { options?: unknown[] }).options ?? []) : [];
}

function faultsIn(issue: z.core.$ZodIssue): Fault[] {
  if (issue.code !== "unrecognized_keys") return [{ keyPath: issue.path, message: issue.message }];
  return issue.keys.map((key, i) => ({ keyPath: [...issue.path, key], message: issue.message.split("\n")[i] }));
}

function setAt(data: unknown, [key, ...rest]: KeyPath, value: unknown): void {
  const parent = data as Record<PropertyKey, unknown>;
  if (rest.length > 0) setAt(parent[key], rest, value);
  else parent[key] = value;
}
