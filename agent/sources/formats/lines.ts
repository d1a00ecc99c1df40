import type { Channel } from "../../config/channels.js";
import { type Decoded, excerpt } from "../source.js";

/** Far above 256 channels at full precision. A longer line is noise, as a wrong baud rate gives. */
const LONGEST_LINE = 16_384;

const SEPARATOR = /\s*[,;]\s*|\s+/;
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** What Arduino's `print` and C's `printf` give for a failed reading. */
const NO_READING = /^[-+]?(nan|inf|ovf)$/i;

/** One sample a line: numbers between commas, semicolons or blanks. */
export class LinesDecoder {
  private unfinished = "";
  private readonly counterColumn: number;

  /** `joinedMidLine`: the first bytes may be the end of a line, as on a port that was already sending. */
  constructor(
    private readonly channels: Channel[],
    private joinedMidLine = false,
  ) {
    this.counterColumn = channels.findIndex(({ kind }) => kind === "counter");
  }

  /** Takes any piece of a byte stream. */
  push(bytes: Buffer): Decoded {
    const lines = (this.unfinished + bytes.toString("latin1")).split(/[\r\n]/);
    this.unfinished = (lines.pop() ?? "").slice(0, LONGEST_LINE + 1);
    return this.decode(lines);
  }

  /** Takes a message, whose end also ends its last line. */
  message(bytes: Buffer): Decoded {
    return this.decode(bytes.toString("latin1").split(/[\r\n]/));
  }

  private decode(lines: string[]): Decoded {
    const width = this.channels.length;
    const values: number[] = [];
    const garbled: string[] = [];
    for (const line of lines) {
      const text = line.length > LONGEST_LINE ? "(an endless line)" : line.trim().replace(/[,;]$/, "");
      const isPartial = this.joinedMidLine;
      this.joinedMidLine = false;
      if (text === "" || text.startsWith("#")) continue;
      const fields = text.split(SEPARATOR);
      const row = isPartial ? undefined : this.parse(fields);
      values.push(...(row ?? new Array<number>(width * samplesSpoiled(fields, width)).fill(Number.NaN)));
      if (!row && !isPartial) garbled.push(`expected ${width} numbers, got ${excerpt(text)}`);
    }
    const columns = this.channels.map((_, column) =>
      new Float64Array(values.length / width).map((_zero, row) => values[row * width + column]),
    );
    return { block: { columns, counts: columns[this.counterColumn] }, garbled };
  }

  private parse(fields: string[]): number[] | undefined {
    if (fields.length !== this.channels.length) return undefined;
    const row = fields.map((field) => (NUMBER.test(field) ? Number(field) : Number.NaN));
    const isSound = (value: number, column: number): boolean => {
      const { kind } = this.channels[column];
      if (kind === "counter") return Number.isInteger(value);
      return Number.isFinite(value) || kind === "ignore" || NO_READING.test(fields[column]);
    };
    return row.every(isSound) ? row : undefined;
  }
}

/**
 * How many samples a garbled line stood for: none for a device's chatter, two where a line end was lost.
 * Closing up the hole instead would raise every frequency by the share of lines lost.
 */
function samplesSpoiled(fields: string[], width: number): number {
  return Math.round(fields.filter((field) => /\d/.test(field)).length / width);
}
