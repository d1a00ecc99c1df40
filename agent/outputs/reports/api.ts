// What the reports' pages are given. These types are shared with the browser, so this file imports nothing.

/** A signal thinned for plotting: the least and the greatest value in each of a row of equal spans. */
export interface Envelope {
  name: string;
  /** `null` where the span has no value. */
  low: (number | null)[];
  high: (number | null)[];
}

export interface DiagramPole {
  frequencyHz: number;
  order: number;
  /** `mode`: one of the group behind a reported mode. `stable`: its group was not confirmed by the spectrum. */
  role: "mode" | "stable" | "stray";
}

export interface ModalReport {
  file: string;
  method: string;
  rateHz: number;
  durationS: number;
  channels: string[];
  /** The frequencies to show. */
  rangeHz: [number, number];
  modes: { frequencyHz: number; frequencyStdHz: number; dampingRatio: number; dampingStd: number; shape: number[] }[];
  harmonics: { frequencyHz: number; order?: number }[];
  warnings: string[];
  /** Between the modes, in their order. */
  mac: number[][];
  signals: Envelope[];
  /** Largest first, in dB below the highest peak. */
  singularValues: { frequencyHz: number[]; levelsDb: number[][] };
  poles: DiagramPole[];
}
