import type { z } from "zod";

const TYPE_NAMES: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "keys with values",
};

/** A schema fault in the words of someone who edits the file. Unknown keys get one line each. */
export function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return expected(TYPE_NAMES[issue.expected] ?? issue.expected, issue.input);
    case "invalid_value":
      return expected(oneOf(issue.values), issue.input);
    case "invalid_union": {
      const { discriminator, options = [] } = issue as { discriminator?: string; options?: unknown[] };
      return discriminator && expected(oneOf(options), (issue.input as Record<string, unknown>)[discriminator]);
    }
    case "too_small":
      if (issue.origin === "array") return `list at least ${issue.minimum}`;
      if (issue.origin === "string") return "is empty; give a value";
      return expected(`a number ${issue.inclusive ? "of at least" : "above"} ${issue.minimum}`, issue.input);
    case "too_big":
      if (issue.origin === "array") return `list at most ${issue.maximum}`;
      return expected(`a number ${issue.inclusive ? "of at most" : "below"} ${issue.maximum}`, issue.input);
    case "unrecognized_keys": {
      const known = Object.keys((issue.inst as z.ZodObject).shape);
      return issue.keys.map((key) => unknownKey(key, known)).join("\n");
    }
    default:
      return undefined;
  }
}

function expected(what: string, found: unknown): string {
  if (found === undefined || found === null) return `is missing; give ${what}`;
  if (typeof found === "object") return `expected ${what}, found ${Array.isArray(found) ? "a list" : "keys"}`;
  return `expected ${what}, found ${typeof found === "string" ? JSON.stringify(found.slice(0, 40)) : found}`;
}

function oneOf(values: readonly unknown[]): string {
  return values.length === 1 ? String(values[0]) : `one of ${values.join(", ")}`;
}

function unknownKey(key: string, known: string[]): string {
  const typed = key.toLowerCase().replace(/[-_]/g, "");
  const near = known.filter((name) => name.toLowerCase().startsWith(typed) || typed.startsWith(name.toLowerCase()));
  return near.length === 1 ? `unknown key; did you mean ${near[0]}?` : `unknown key; use ${oneOf(known)}`;
}
