// Values that a config and the command line spell alike.

export const DEGREES_PER_UNIT = { deg: 1, rad: 180 / Math.PI, rev: 360 };

/** A fraction is exact, where a rounded decimal would make the twist drift. NaN for what is no ratio. */
export function gearRatioOf(text: string | number): number {
  const [numerator, denominator = 1, ...rest] = String(text).split("/").map(Number);
  const ratio = numerator / denominator;
  return rest.length === 0 && Number.isFinite(ratio) && ratio !== 0 ? ratio : Number.NaN;
}

export function isFiringOrder(cylinders: number[]): boolean {
  return cylinders.toSorted((a, b) => a - b).every((cylinder, place) => cylinder === place + 1);
}
