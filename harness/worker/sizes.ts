/** A worker's part in the size pass. */
import { encodeAsOne } from "../../algorithms/trees/as-one.js";
import { asMeasured, readContents } from "../../corpus/input.js";
import { readBytes } from "../../files/read.js";
import { runtimeOf } from "../runtimes/index.js";
import type { Job, Task } from "../runtimes/job.js";
import { announceCalls } from "../runtimes/time-limit.js";
import { dissect } from "./anatomy.js";
import { compress, compressFile, MAX_LOADED_FILE } from "./compressor.js";
import { compressPatch } from "./compressor-job.js";
import type { Called, Requests, Sizes } from "./protocol.js";

async function callOnce(job: Job): Promise<Called & { output: unknown }> {
  announceCalls(1);
  const start = performance.now();
  const output = await job.call();
  const ms = performance.now() - start;
  announceCalls(0);
  return { ...job.check(output), ms, commands: [...(job.meter?.commands ?? [])], output };
}

export async function encodeOnce(task: Requests["encode"]["input"]): Promise<Requests["encode"]["output"]> {
  const { source, params, patchPath, compressor } = task;
  const job = await runtimeOf(source).open({ ...task, savePatch: true });
  const { output, ...called } = await callOnce(job);
  const isLoaded = output instanceof Uint8Array;
  // An outside program leaves its patch on disk. A large one is not loaded, and so gets no anatomy.
  const patch = isLoaded ? output : called.bytes <= MAX_LOADED_FILE ? readBytes(patchPath) : undefined;
  const sizes: Sizes = {
    patchBytes: called.bytes,
    compressedBytes: await compressPatch(patch, patchPath, compressor, task.saveCompressed),
    compresses: job.algorithm.compresses?.(params),
    ...(patch && dissect(patch, job.algorithm.formatOf?.(params), task)),
  };
  announceCalls(1);
  sizes.signatureBytes = await job.signatureBytes();
  // Only a user's contender is called twice here, to see whether its patch repeats. Timed rounds check every contender.
  if (!source.shipped) sizes.deterministic = (await callOnce(job)).sha256 === called.sha256;
  return { ...called, sizes };
}

export async function decodeOnce(task: Task): Promise<Called> {
  const { output: _, ...called } = await callOnce(await runtimeOf(task.source).open(task));
  return called;
}

/** A baseline that does not compress. It turns a folder into the one stream that the real baselines get. */
const STORED = {
  name: "stored",
  encode: (_old: Uint8Array, next: Uint8Array) => next,
  decode: (_old: Uint8Array, patch: Uint8Array) => patch,
};

export async function compressWhole({ side, compressor }: Requests["compress"]["input"]): Promise<{ bytes: number }> {
  announceCalls(0);
  if (!side.folder && side.bytes > MAX_LOADED_FILE) return { bytes: await compressFile(side.path, compressor) };
  const contents = asMeasured(readContents(side.path));
  const stream = contents instanceof Uint8Array ? contents : await encodeAsOne(STORED, contents, {});
  return { bytes: compress(stream, compressor).length };
}
