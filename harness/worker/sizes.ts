import { writeFileSync } from "node:fs";
import { PatchError } from "../../algorithms/errors.js";
import { FORMATS } from "../../algorithms/formats/index.js";
import { type Instruction, inspectPatch } from "../../algorithms/inspect.js";
import type { Params } from "../../algorithms/params.js";
import { encodeAsOne } from "../../algorithms/trees/as-one.js";
import { asMeasured, readContents } from "../../corpus/input.js";
import { withFile } from "../../files/errors.js";
import { isUsers } from "../runtimes/contender.js";
import { prepare, type Subject, UNLIMITED } from "../runtimes/job.js";
import { announceCalls } from "../runtimes/time-limit.js";
import { compressedLength } from "./compressor.js";
import type { Jobs, Sizes, Task } from "./protocol.js";

const COPY_MAP_BINS = 32;
/** The formats that have instructions to list. A patch in any other is measured without its anatomy. */
const LISTABLE = [...FORMATS.map(({ name }) => name), "wharf"];

/** Adds up the bytes that each part of new copies from each part of old. */
class CopyMap {
  private readonly bytes = new Float64Array(COPY_MAP_BINS ** 2);

  constructor(
    private readonly oldBytes: number,
    private readonly newBytes: number,
  ) {}

  add({ kind, at, from = 0, length }: Instruction): void {
    const binOf = (position: number, size: number): number => Math.floor((position * COPY_MAP_BINS) / size);
    const binEnd = (position: number, size: number): number =>
      Math.ceil(((binOf(position, size) + 1) * size) / COPY_MAP_BINS);
    if (kind !== "copy" && kind !== "copy-diff") return;
    // A copy with differences may reach outside old, on either side.
    const end = at + Math.min(length, this.oldBytes - from);
    if (from < 0) [at, from] = [at - from, 0];
    while (at < end) {
      const step = Math.min(end - at, binEnd(at, this.newBytes) - at, binEnd(from, this.oldBytes) - from);
      this.bytes[binOf(at, this.newBytes) * COPY_MAP_BINS + binOf(from, this.oldBytes)] += step;
      at += step;
      from += step;
    }
  }

  record(): Sizes["copyMap"] {
    const tiles = [...this.bytes].map((bytes, i): [number, number, number] => [
      Math.floor(i / COPY_MAP_BINS),
      i % COPY_MAP_BINS,
      bytes,
    ]);
    return { bins: COPY_MAP_BINS, tiles: tiles.filter(([, , bytes]) => bytes > 0) };
  }
}

function dissect(patch: Uint8Array, format: string | undefined, task: Jobs["encode"]["input"]): Sizes {
  if (!format || !LISTABLE.includes(format)) return {};
  const { old, next } = task;
  const map =
    task.copyMap && !old.folder && old.bytes > 0 && next?.bytes ? new CopyMap(old.bytes, next.bytes) : undefined;
  try {
    const anatomy = inspectPatch(patch, format, (instruction) => map?.add(instruction), UNLIMITED);
    return { anatomy, copyMap: map?.record() };
  } catch (error) {
    // Whether the patch is valid is for its own decoder to say.
    if (error instanceof PatchError) return {};
    throw error;
  }
}

async function signatureBytes({ algorithm, old }: Subject, params: Params): Promise<number | undefined> {
  if (old instanceof Uint8Array) return (await algorithm.signature?.(old, params))?.length;
  if (algorithm.trees) return (await algorithm.trees.signature?.(old, params))?.length;
  if (!algorithm.signature) return undefined;
  let total = 0;
  for (const { data } of old.files) total += (await algorithm.signature(data, params)).length;
  return total;
}

export async function encodeOnce(task: Jobs["encode"]["input"]): Promise<Jobs["encode"]["output"]> {
  const subject = await prepare(task);
  const { algorithm } = subject;
  announceCalls(1);
  const start = performance.now();
  const patch = (await subject.call()) as Uint8Array;
  const ms = performance.now() - start;
  announceCalls(0);
  const { sha256, bytes } = subject.check(patch);
  withFile("write", task.patchPath, () => writeFileSync(task.patchPath, patch));
  const sizes: Sizes = {
    patchBytes: bytes,
    compressedBytes: compressedLength(patch, task.compressor),
    compresses: algorithm.compresses?.(task.params),
    ...dissect(patch, algorithm.formatOf?.(task.params), task),
  };
  announceCalls(1);
  sizes.signatureBytes = subject.meter?.signatureBytes ?? (await signatureBytes(subject, task.params));
  // Built-ins and the known tools are spared a second call here. Timed rounds check every contender.
  if (isUsers(task.source)) {
    announceCalls(1);
    sizes.deterministic = subject.check(await subject.call()).sha256 === sha256;
  }
  return { sha256, sizes, ms, commands: [...(subject.meter?.commands ?? [])] };
}

/** Lays a folder out as the baselines get it, and leaves it uncompressed. */
const STORED = {
  name: "stored",
  encode: (_old: Uint8Array, next: Uint8Array) => next,
  decode: (_old: Uint8Array, patch: Uint8Array) => patch,
};

export async function compressWhole({
  side,
  compressor,
}: Jobs["compress"]["input"]): Promise<Jobs["compress"]["output"]> {
  announceCalls(0);
  const contents = asMeasured(readContents(side.path));
  const stream = contents instanceof Uint8Array ? contents : await encodeAsOne(STORED, contents, {});
  return { bytes: compressedLength(stream, compressor) };
}

export async function decodeOnce(task: Task): Promise<Jobs["decode"]["output"]> {
  const subject = await prepare(task);
  announceCalls(1);
  const start = performance.now();
  const output = await subject.call();
  const ms = performance.now() - start;
  announceCalls(0);
  return { ...subject.check(output), ms, commands: [...(subject.meter?.commands ?? [])] };
}
