/** Finds out whether a decoder notices a wrong old file, by applying its patch to altered copies of old. */
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeSide, readContents, type Side } from "../../../corpus/input.js";
import { digestFile } from "../../../files/read.js";
import { makeScratch } from "../../../files/scratch.js";
import type { BenchmarkCase } from "../../measure/benchmark-case.js";
import type { Workers } from "../../processes/workers.js";

/** Changes bytes all over the file, so that any patch that copies from old meets some of them. */
function scatter(data: Uint8Array): void {
  for (let at = 0; at < data.length; at += 61) data[at] ^= 1;
}

/** Swaps two neighbouring words in 16 places. A plain sum of words, such as Fossil's, cannot see that. */
function swapWords(data: Uint8Array): void {
  const stride = 8 * Math.ceil(data.length / 128);
  for (let at = 0; at + 8 <= data.length; at += stride)
    data.set([...data.subarray(at + 4, at + 8), ...data.subarray(at, at + 4)], at);
}

/** Every length and name stays the same, because to notice a change in those proves nothing about the contents. */
function alteredCopy(old: Side, alter: (data: Uint8Array) => void, scratch: string): Side {
  const root = join(makeScratch(scratch), "old");
  const write = (path: string, data: Uint8Array): void => {
    alter(data);
    writeFileSync(path, data);
  };
  const contents = readContents(old.path);
  if (contents instanceof Uint8Array) write(root, contents);
  else {
    mkdirSync(root);
    for (const { path } of contents.dirs) mkdirSync(join(root, path));
    for (const { path, data } of contents.files) write(join(root, path), data);
    for (const { path, target } of contents.symlinks) symlinkSync(target, join(root, path));
  }
  return describeSide(root, old.version);
}

/** The time to hash old, which an update pays where the decoder has no check of its own. A folder has no such hash. */
export function timeChecksum({ path, folder }: Side): number {
  if (folder) return 0;
  const times = Array.from({ length: 3 }, () => {
    const start = performance.now();
    digestFile(path);
    return performance.now() - start;
  });
  return Math.min(...times);
}

export class WrongOldTest {
  private readonly copies = new Map<Side, Side[]>();

  constructor(private readonly workers: Workers) {}

  /**
   * Passes if the decoder refuses an altered copy, and gives wrong output for none. If every copy gives the right output,
   * this patch took little from old, which says nothing about the next one.
   */
  async passes(benchmark: BenchmarkCase, patchPath: string): Promise<boolean> {
    const { workers } = this;
    const { old, new: next } = benchmark.pair;
    const copies = this.copies.get(old) ?? [scatter, swapWords].map((how) => alteredCopy(old, how, workers.scratch));
    this.copies.set(old, copies);
    let refused = false;
    for (const copy of copies) {
      const task = { ...benchmark.task("decode", workers.scratch), old: copy, patchPath };
      const reply = await workers.once("decode", task);
      if (reply.ok && reply.value.sha256 !== next.sha256) return false;
      refused ||= !reply.ok && reply.status === "error" && !reply.fatal;
    }
    return refused;
  }
}
