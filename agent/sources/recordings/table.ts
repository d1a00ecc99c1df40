export interface Recording {
  path: string;
  /** From the header, else "1", "2" … */
  names: string[];
  /** Empty cells and text are NaN; dates are seconds since 1970. */
  columns: Float64Array[];
  /** The columns that hold text. */
  labelColumns?: number[];
  /** From a row of units below the header, by column. */
  units?: string[];
  /** A sample rate that the file states above its table. */
  statedRateHz?: number;
  /** "file:line" or the like, for messages. */
  placeOfRow(row: number): string;
}

export function numberedNames(count: number): string[] {
  return Array.from({ length: count }, (_, column) => String(column + 1));
}
