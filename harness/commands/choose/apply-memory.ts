/** The memory that a printed apply command needs: the decoder's, and that of everything around it. */
import { MiB } from "../../../algorithms/algorithm.js";
import type { BenchmarkCase } from "../../measure/benchmark-case.js";
import { spawnSync } from "../../platform/spawn.js";
import type { Recipe } from "./shell-commands.js";

const BROTLI = { tables: MiB, largestWindow: 16 * MiB };
/** Node frees the buffers that it has read and inflated only when it next collects garbage. */
const UNPACKING_BYTES = 8 * MiB;

/** The resident memory of Node once it has loaded deltabench, which is well above that of a measuring worker. */
export function measureNodeBytes(): number {
  const modules = ["../../index.js", "../../../corpus/archives/unpack.js"].map(
    (path) => new URL(path, import.meta.url),
  );
  const script = `for (const url of ${JSON.stringify(modules)}) await import(url); console.log(String(process.memoryUsage.rss()));`;
  const { stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" });
  return Number(stdout) || process.memoryUsage.rss();
}

/** Undefined if the decoder's memory was not measured. */
export function applyMemory(
  { cell, pair, runtime }: BenchmarkCase,
  recipe: Recipe,
  nodeBytes: number,
): number | undefined {
  const { footprintBytes, runtimeBytes = 0, peakBytes = 0 } = cell?.decode?.memory ?? {};
  if (!cell || footprintBytes === undefined) return undefined;
  const program = Math.max(footprintBytes + runtimeBytes, peakBytes);
  if (recipe.standalone) return program;

  const { patchBytes = 0, compressedBytes = 0 } = cell;
  const contents = pair.old.bytes + pair.new.bytes;
  // Allocations can be counted only for code that runs in Node.
  const inNode = runtime.countsAllocations;
  // A footprint in Node has the inputs and the output. Any other decoder works on copies of those that Node holds.
  const decoder = inNode
    ? Math.max(footprintBytes, pair.old.bytes + patchBytes + peakBytes)
    : program + contents + patchBytes;
  const decompressor = compressedBytes + BROTLI.tables + Math.min(2 * patchBytes, BROTLI.largestWindow);
  return (
    nodeBytes +
    decoder +
    (recipe.compressed ? decompressor : 0) +
    (recipe.unpack ? UNPACKING_BYTES + pair.old.bytes : 0) +
    (recipe.asTar ? contents : 0)
  );
}
