import { expect, test } from "vitest";
import { columnIndex, sampleRateHz, signalColumns } from "../../../agent/sources/recordings/columns.js";
import { readRecording } from "../../../agent/sources/recordings/recording.js";
import { scratchFile } from "../../support/cli.js";
import { sharedData } from "../../support/shared-data.js";

const read = (content) => readRecording(scratchFile("rec.csv", content));
const values = (recording) => recording.columns.map((column) => [...column]);

const CLEAN = "time,ax,ay\n0.00,1.5,-2\n0.25,2.5,0.003\n0.50,-3.5,4\n0.75,0.5,1\n";
const CLEAN_VALUES = [
  [0, 0.25, 0.5, 0.75],
  [1.5, 2.5, -3.5, 0.5],
  [-2, 0.003, 4, 1],
];

test.each([
  ["as it is", CLEAN],
  ["with a BOM and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
  ["in UTF-16 with tabs", Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t")}`, "utf16le")],
  ["with semicolons and decimal commas", CLEAN.replaceAll(",", ";").replaceAll(".", ",")],
  ["with blanks and a Fortran exponent", CLEAN.replaceAll(",", "   ").replace("0.003", "3.0D-003")],
  ["with quotes and trailing commas", CLEAN.replaceAll(/[^,\n]+/g, '"$&"').replaceAll("\n", ",\n")],
  ["with a title, units and blank rows", `Hall 3, run 2\n\n${CLEAN.replace("\n", "\ns,g,g\n,,\n")}\n\n`],
  ["with its header as a comment", `# ${CLEAN}`],
  ["with a cut-off last line", `${CLEAN}1.00,2`],
])("a table reads the same %s", (_name, content) => {
  const recording = read(content);
  expect([recording.names, values(recording)]).toEqual([["time", "ax", "ay"], CLEAN_VALUES]);
  expect([sampleRateHz(recording, undefined), signalColumns(recording, undefined)]).toEqual([4, [1, 2]]);
});

test("one column with decimal commas is not two columns", () => {
  expect(values(read("0,125\n0,012\n1,5\n"))).toEqual([[0.125, 0.012, 1.5]]);
});

test.each([
  ["Time (ms),a\n0,1\n10,3\n20,2\n", 100],
  ["t_us,a\n0,1\n500,3\n1000,2\n", 2000],
  ["timestamp,a\n2024-01-02T03:04:05.0Z,1\n2024-01-02T03:04:05.5Z,3\n2024-01-02T03:04:06.0Z,2\n", 2],
  ["# Sample rate: 2.5 kHz\na,b\n1,2\n3,1\n2,0\n", 2500],
])("the rate of %j is %d Hz", (content, rateHz) => {
  expect(sampleRateHz(read(content), undefined)).toBe(rateHz);
});

const steady = (count) => Array.from({ length: count }, (_, i) => `${i / 8},1\n`).join("");

test.each([
  ["a,b\n1,2\n3,1\n2,0\n", /give the rate with --rate/],
  ["time,a\n0,1\n10,3\n20,2\n", /give the rate with --rate/],
  [`time,a\n${steady(20)}0.5,1\n`, /rec.csv:22: time runs backwards/],
  [`time,a\n${steady(20)}9.5,1\n`, /rec.csv:22: time jumps by 7.13 s/],
])("no rate is guessed for table %#", (content, fault) => {
  expect(() => sampleRateHz(read(content), undefined)).toThrow(fault);
});

test.each([
  ["", /holds no rows of numbers/],
  ["t,a,b\nx,0.5,1.5\n1,2,3\n2,3,4\n3,4,5\n", /rec.csv:2: "x" in column 1 is not a number/],
  ["time,a\n", /holds no rows of numbers/],
  [Buffer.from("\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "latin1"), /not a text table or an NPY file/],
  [`${steady(9)}2,oops\n${steady(9)}`, /rec.csv:10: "oops" in column 2 is not a number/],
  [`${steady(9)}2\n${steady(9)}`, /rec.csv:10: 1 cells where other rows have 2/],
])("bad file %# is refused with its cause", (content, fault) => {
  expect(() => read(content)).toThrow(fault);
});

test("columns are named by header or by number from 1, and counters are no signals", () => {
  const recording = read("n,X (g),Y (g)\n7,0.1,0.5\n8,0.3,0.2\n9,0.2,0.1\n");
  expect(signalColumns(recording, undefined)).toEqual([1, 2]);
  expect(signalColumns(recording, "y, 2")).toEqual([2, 1]);
  expect(signalColumns(recording, "1-3")).toEqual([0, 1, 2]);
  expect(() => columnIndex(recording, "0", "--angle")).toThrow(/--angle: .* no column "0"; use a number from 1 to 3/);
  expect(() => signalColumns(recording, "2,X (g)")).toThrow(/listed twice/);
});

test("a column of labels is no signal, but one whose values are all missing keeps its place", () => {
  const recording = read("time,a,state,b,c\n0.0,0.1,run,NaN,0.5\n0.5,0.3,run,NaN,0.2\n1.0,0.2,idle,NaN,0.1\n");
  expect(signalColumns(recording, undefined)).toEqual([1, 3, 4]);
});

test("a file with no finite signal value says so", () => {
  const recording = read(npy("<f8", "False", "3, 2", new Float64Array(6).fill(Number.NaN)));
  expect(() => signalColumns(recording, undefined)).toThrow(/every signal value is missing or not finite/);
});

function npy(descr, fortranOrder, shape, data) {
  const header = `{'descr': '${descr}', 'fortran_order': ${fortranOrder}, 'shape': (${shape}), }`.padEnd(118);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\0\x76\0${header}`, "latin1"), Buffer.from(data.buffer)]);
}

test.each([
  ["doubles", npy("<f8", "False", "3, 2", Float64Array.of(1, 4, 2, 5, 3, 6))],
  ["floats in Fortran order", npy("<f4", "True", "3, 2", Float32Array.of(1, 2, 3, 4, 5, 6))],
  [
    "big-endian integers",
    npy(
      ">i2",
      "False",
      "3, 2",
      Int16Array.of(1, 4, 2, 5, 3, 6).map((value) => value << 8),
    ),
  ],
  ["channels by samples", npy("<i4", "False", "2, 3", Int32Array.of(1, 2, 3, 4, 5, 6))],
])("NPY of %s is read", (_name, bytes) => {
  expect(values(read(bytes))).toEqual([
    [1, 2, 3],
    [4, 5, 6],
  ]);
});

test("NPY that is cut short or complex is refused", () => {
  const bytes = npy("<f8", "False", "3,", Float64Array.of(1, 2, 3));
  for (const length of [7, 40, bytes.length - 1]) expect(() => read(bytes.subarray(0, length))).toThrow(/shorter/);
  expect(() => read(npy("<c16", "False", "1,", Float64Array.of(1, 2)))).toThrow(/plain real numbers/);
});

test("the phone's export has 500 rows at 52.9 Hz", (context) => {
  const recording = readRecording(sharedData(context, "formats/phyphox.csv"));
  expect([recording.columns[0].length, sampleRateHz(recording, undefined).toFixed(1)]).toEqual([500, "52.9"]);
});
