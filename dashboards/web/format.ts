const ABSENT = "–";

export function fixed(value: number | undefined, decimals: number): string {
  return typeof value === "number"
    ? value
        .toFixed(decimals)
        .replace(/^-(?=[0.]+$)/, "")
        .replace("-", "−")
    : ABSENT;
}

export function signed(value: number | undefined, decimals: number): string {
  return `${value !== undefined && value >= 0 ? "+" : ""}${fixed(value, decimals)}`;
}

/** At least that many significant digits, and never an exponent. */
export function significant(value: number | undefined, digits: number): string {
  const leadingDigits = value ? Math.floor(Math.log10(Math.abs(value))) + 1 : 1;
  return fixed(value, Math.min(Math.max(digits - leadingDigits, 0), 6));
}

export function count(value: number): string {
  return value.toLocaleString("en-US");
}

export function duration(seconds: number): string {
  if (seconds < 120) return `${Math.max(0, Math.round(seconds))} s`;
  if (seconds < 2 * 3600) return `${Math.round(seconds / 60)} min`;
  if (seconds < 2 * 86_400) return `${Math.round(seconds / 3600)} h`;
  return `${Math.round(seconds / 86_400)} days`;
}

/** `now` is the agent's time too, so that a viewer's wrong clock does not matter. */
export function ago(time: string, now: string): string {
  return `${duration((Date.parse(now) - Date.parse(time)) / 1000)} ago`;
}

export function localTime(time: string | number): string {
  return new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "medium" });
}

export function tonesSentence(harmonics: { frequencyHz: number; order?: number }[]): string {
  const tones = harmonics.map(
    ({ frequencyHz, order }) => `${significant(frequencyHz, 4)} Hz${order ? ` (order ${order})` : ""}`,
  );
  return `Machine tones, not modes: ${tones.join(", ")}.`;
}
