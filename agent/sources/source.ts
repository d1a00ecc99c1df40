/** Samples as they came off the wire. A sample that was garbled but holds its place is NaN throughout. */
export interface SampleBlock {
  /** One per channel, in wire order, all of one length. */
  columns: Float64Array[];
  /** The device's own count of each sample, where it sends one. */
  counts?: Float64Array;
}

export interface Decoded {
  block: SampleBlock;
  /** Why each piece that could not be read was refused. */
  garbled: string[];
}

export interface SourceListener {
  onConnect(): void;
  onData(decoded: Decoded): void;
  /** Also after each failed attempt. `problem` says what to check. */
  onDisconnect(problem: string): void;
}

/** A transport that keeps itself connected until it is closed. */
export interface Source {
  close(): Promise<void>;
}

/** Wire text as it may stand in a log: short, quoted, and with no control characters. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
