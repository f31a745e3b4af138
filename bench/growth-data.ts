/** The kinds of data that make matchers go quadratic, at any size. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { GENERATORS } from "../corpus/synthetic.js";
import { Random } from "../statistics/random.js";

/** New is old with a byte changed every 100,000, so that the patch cannot be a single copy. */
function withSparseChanges(old: Uint8Array): [Uint8Array, Uint8Array] {
  const next = old.slice();
  for (let at = 50_000; at < next.length; at += 100_000) next[at] ^= 0x55;
  return [old, next];
}

const MAKERS: Record<string, (size: number) => [Uint8Array, Uint8Array]> = {
  zeros: (size) => withSparseChanges(new Uint8Array(size)),
  periodic: (size) => withSparseChanges(new Uint8Array(Buffer.alloc(size, "abcdefg"))),
  "nearly-equal": (size) => withSparseChanges(new Random(1).bytes(size)),
  unrelated: (size) => GENERATORS.unrelated(new Random(1), size, 0),
};

/** `BENCH_KINDS` lists some of them, with spaces. */
export function chosenKinds(): string[] {
  const all = Object.keys(MAKERS);
  const kinds = process.env.BENCH_KINDS?.split(" ") ?? all;
  if (kinds.some((kind) => !all.includes(kind))) throw new Error(`BENCH_KINDS takes ${all.join(", ")}`);
  return kinds;
}

/** Writes a pair into the folder, over any earlier one, and returns its paths. */
export function writePair(folder: string, kind: string, size: number): [old: string, next: string] {
  const files: [string, string] = [join(folder, "old"), join(folder, "new")];
  for (const [i, bytes] of MAKERS[kind](size).entries()) writeFileSync(files[i], bytes);
  return files;
}
