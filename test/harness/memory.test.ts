/** The memory pass gives figures that repeat, on every version of Node. */
import { expect, test } from "vitest";
import { run } from "../../dist/harness/index.js";

const MiB = 2 ** 20;

test("V8's optimiser for WebAssembly stays out of a peak", async () => {
  const { cells } = await run({ pairs: ["lgpl"], algorithms: ["percival"], rounds: 1 });
  // With the optimiser's thread, this read from 3 to 12 MiB.
  expect(cells[0].decode.memory.peakBytes).toBeLessThan(2.2 * MiB);
});

test("a WebAssembly memory counts as allocated", async () => {
  const { cells } = await run({ pairs: ["lgpl"], algorithms: ["mix"], rounds: 1 });
  expect(cells[0].decode.memory.allocBytes).toBeGreaterThan(15 * MiB);
  expect(cells[0].decode.memory.allocBytes).toBeLessThan(25 * MiB);
});
