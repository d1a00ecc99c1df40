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

/** Order spectra side by side, at even steps of speed if that sweeps, or else of time. */
export interface WaterfallPicture {
  against: "rpm" | "seconds";
  range: [number, number];
  orderStep: number;
  /** The amplitude that is 0 dB. */
  peakDeg: number;
  /** Levels are for the orders 0, orderStep, 2 × orderStep … A column is `null` where the shaft did not turn evenly. */
  columns: ({ rpm: number; levelsDb: number[] } | null)[];
}

export interface TorsionReport {
  file: string;
  durationS: number;
  meanRpm: number;
  finalRpm: number;
  angleRmsDeg: number;
  anglePeakToPeakDeg: number;
  twistMeanDeg?: number;
  orders: { order: number; amplitudeDeg: number }[];
  modes: (Omit<ModalReport["modes"][number], "shape"> & { expectedHz?: number; shiftPct?: number })[];
  findings: string[];
  warnings: string[];
  speed: Envelope;
  angle: Envelope;
  twist?: Envelope;
  waterfall?: WaterfallPicture;
}
