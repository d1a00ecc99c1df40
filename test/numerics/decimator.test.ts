import fc from "fast-check";
import { expect, test } from "vitest";
import { Decimator } from "../../numerics/decimator.js";

const tone = (cyclesPerSample, length) =>
  Float64Array.from({ length }, (_, i) => Math.cos(2 * Math.PI * cyclesPerSample * i + 1));

test.each([2, 5, 32])("decimating by %i keeps the passband and its phase, and lets no alias in", (factor) => {
  for (const shareOfNewRate of [0, 0.1, 0.3, 0.4]) {
    const decimator = new Decimator(factor);
    const input = tone(shareOfNewRate / factor, 300 * factor);
    const errors = decimator.push(input).map((value, n) => Math.abs(value - input[n * factor + (decimator.span >> 1)]));
    expect(Math.max(...errors)).toBeLessThan(3e-4);
  }
  for (const shareOfNewRate of [0.6, 0.75, 0.99]) {
    const output = new Decimator(factor).push(tone(shareOfNewRate / factor, 300 * factor));
    expect(Math.max(...output.map(Math.abs))).toBeLessThan(2e-4);
  }
});

test("the output is the same however the input is split", () => {
  const input = tone(0.013, 1000);
  const property = fc.property(fc.integer({ min: 1, max: 9 }), fc.array(fc.nat(1000)), (factor, cuts) => {
    const decimator = new Decimator(factor);
    const ends = [0, ...cuts.sort((a, b) => a - b), 1000];
    const pieces = ends.slice(1).flatMap((end, i) => [...decimator.push(input.subarray(ends[i], end))]);
    expect(pieces).toEqual([...new Decimator(factor).push(input)]);
  });
  fc.assert(property, { seed: 1 });
});
