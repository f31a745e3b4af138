import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_INPUT_BYTES, MiB } from "../../dist/algorithms/algorithm.js";
import { MAX_KERNEL_BYTES } from "../../dist/algorithms/matchers/kernel.js";
import { layOut } from "../../dist/algorithms/matchers/vcdiff/search.js";

test.each([
  [600 * MiB, 1, 1],
  [700 * MiB, 1, 2],
  [700 * MiB, 2, 2],
  [MAX_INPUT_BYTES, 1, 3],
  [MAX_INPUT_BYTES, 2, 3],
  [MAX_INPUT_BYTES, 8, 8],
])("two files of %i bytes, at a level whose step is %i, are sampled at a step of %i", (bytes, levelStep, step) => {
  expect(layOut(bytes, bytes, levelStep).step).toBe(step);
});

test("all files that vcdiff takes fit, and old is thinned no more than they need", () => {
  const size = fc.oneof(fc.nat(100), fc.nat(MAX_INPUT_BYTES), fc.integer({ min: 512 * MiB, max: MAX_INPUT_BYTES }));
  fc.assert(
    fc.property(size, size, fc.constantFrom(1, 2, 3, 32), (old, next, levelStep) => {
      const samplesAt = (step) => Math.max(0, Math.floor((old - 8) / step) + 1);
      const { step, samples, bytes } = layOut(old, next, levelStep);
      expect(samples).toBe(samplesAt(step));
      expect(bytes).toBeLessThanOrEqual(MAX_KERNEL_BYTES);
      if (step > levelStep) expect(bytes + 4 * (samplesAt(step - 1) - samples)).toBeGreaterThan(MAX_KERNEL_BYTES);
    }),
    { numRuns: 2000 },
  );
});
