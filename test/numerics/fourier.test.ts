import { expect, test } from "vitest";
import { inverseTransformOfSize, realSpectra } from "../../numerics/fourier.js";

const closeTo = (count, valueAt) => Array.from({ length: count }, (_, k) => expect.closeTo(valueAt(k), 12));

test("a delayed impulse, padded, has the spectrum exp(-iωt)", () => {
  const [, { re, im }] = realSpectra([new Float64Array(16).fill(1), Float64Array.of(0, 0, 0, 1, 0)], 16);
  expect([...re]).toEqual(closeTo(9, (k) => Math.cos((2 * Math.PI * 3 * k) / 16)));
  expect([...im]).toEqual(closeTo(9, (k) => -Math.sin((2 * Math.PI * 3 * k) / 16)));
});

test("one line turns back into a phasor, whatever was transformed before", () => {
  const inverse = inverseTransformOfSize(8);
  inverse({ re: new Float64Array(8).fill(1), im: new Float64Array(8).fill(2) });
  const { re, im } = inverse({ re: Float64Array.of(0, 8), im: Float64Array.of(0, 0) });
  expect([...re]).toEqual(closeTo(8, (n) => Math.cos((2 * Math.PI * n) / 8)));
  expect([...im]).toEqual(closeTo(8, (n) => Math.sin((2 * Math.PI * n) / 8)));
});
