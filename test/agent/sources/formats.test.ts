import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeJson } from "../../../agent/sources/formats/json.js";
import { LinesDecoder } from "../../../agent/sources/formats/lines.js";

const channels = [
  { id: "a", kind: "acceleration" },
  { id: "b", kind: "acceleration" },
];
const rowsOf = ({ block: { columns } }) => Array.from(columns[0], (_, row) => columns.map((values) => values[row]));
const HOLE = [Number.NaN, Number.NaN];

describe("lines", () => {
  const decode = (text, decoder = new LinesDecoder(channels)) => decoder.push(Buffer.from(text, "latin1"));

  test("any separator and line ending is read", () => {
    const decoded = decode("1,2\r\n 3\t-4e-1 \n# note\n\n+5; .5,\r7, nan\n9,");
    expect(rowsOf(decoded)).toEqual([
      [1, 2],
      [3, -0.4],
      [5, 0.5],
      [7, Number.NaN],
    ]);
    expect(decoded.garbled).toEqual([]);
  });

  test.each([
    ["1,x2", 1],
    ["0x10,1", 1],
    ["1e999,1", 1],
    ["1,23,4,5", 2],
    ["ready", 0],
    ["9".repeat(50_000), 0],
  ])("garbled line %# is counted and holds the place of its samples", (line, places) => {
    const decoded = decode(`${line}\n1,2\n`);
    expect(rowsOf(decoded)).toEqual([...Array(places).fill(HOLE), [1, 2]]);
    expect(decoded.garbled).toHaveLength(1);
  });

  test("the first line on a port may be partial, so its values are not used", () => {
    const decoded = decode("234,2\n1.234,2\n", new LinesDecoder(channels, true));
    expect([rowsOf(decoded), decoded.garbled]).toEqual([[HOLE, [1.234, 2]], []]);
  });

  test("the samples are the same however the bytes are split", () => {
    const text = fc.string({ unit: fc.constantFrom(..."0123,,,.-e \r\n\n\n#\0\xff"), size: "medium" });
    const property = fc.property(fc.array(text), (pieces) => {
      const decoder = new LinesDecoder(channels, true);
      const whole = decode(pieces.join(""), new LinesDecoder(channels, true));
      expect(pieces.flatMap((piece) => rowsOf(decode(piece, decoder)))).toEqual(rowsOf(whole));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("json", () => {
  const decode = (message, list = channels) => decodeJson(Buffer.from(JSON.stringify(message)), list);

  test("samples are found by channel id, and counted from the index", () => {
    const decoded = decode({ index: 1200, samples: { b: [3, null], other: "x", a: [1, 2] } });
    expect(rowsOf(decoded)).toEqual([
      [1, 3],
      [2, Number.NaN],
    ]);
    expect([...decoded.block.counts]).toEqual([1200, 1201]);
  });

  test("a temperature may come once a message, or not at all", () => {
    const withAir = [channels[0], { id: "air", kind: "temperature" }];
    expect(rowsOf(decode({ samples: { a: [1, 2], air: 20 } }, withAir))).toEqual([
      [1, 20],
      [2, 20],
    ]);
    expect(rowsOf(decode({ samples: { a: [1] } }, withAir))).toEqual([[1, Number.NaN]]);
  });

  test.each([
    [null, /expected JSON with "samples"/],
    [{ samples: { a: [1] } }, /samples\.b/],
    [{ samples: { a: [1], b: [1, 2] } }, /expected 1 numbers as samples\.b/],
    [{ samples: { a: ["1"], b: [1] } }, /samples\.a/],
    [{ index: 1.5, samples: { a: [1], b: [1] } }, /"index"/],
  ])("%j is garbled", (message, reason) => {
    const decoded = decode(message);
    expect([rowsOf(decoded), decoded.garbled]).toEqual([[], [expect.stringMatching(reason)]]);
  });

  test("any message gives columns of one length", () => {
    const samples = fc.record({ a: fc.jsonValue(), b: fc.jsonValue() }, { requiredKeys: [] });
    const property = fc.property(fc.oneof(fc.jsonValue(), fc.record({ index: fc.jsonValue(), samples })), (message) => {
      const [a, b] = decode(message).block.columns;
      expect(a.length).toBe(b.length);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
