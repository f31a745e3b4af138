import { PatchError } from "../../algorithms/errors.js";
import { FORMATS } from "../../algorithms/formats/index.js";
import { type Instruction, inspectPatch } from "../../algorithms/inspect.js";
import { UNLIMITED } from "../runtimes/job.js";
import type { Requests, Sizes } from "./protocol.js";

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

export function dissect(patch: Uint8Array, format: string | undefined, task: Requests["encode"]["input"]): Sizes {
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
