import { DEFAULT_MAX_OUTPUT_BYTES, type DecodeOptions } from "./algorithm.js";
import { PatchError } from "./errors.js";
import type { Format, Framing, Sink, Stream } from "./formats/format.js";
import { findFormat } from "./formats/index.js";
import { Reader } from "./formats/reader.js";
import { readWharfPatch } from "./formats/wharf/patch.js";
import { isTreePatch, readTreePatch } from "./trees/path-by-path.js";

export interface Instruction {
  kind: "insert" | "copy" | "copy-diff" | "copy-new" | "run";
  /** Where its output starts in the new file. */
  at: number;
  length: number;
  /** Where a copy reads. A copy with differences may read outside old. */
  from?: number;
  /** In a tree: the new file, and the old one if it has another path. */
  path?: string;
  fromPath?: string;
}

/** Where a patch's bytes go. The first five add up to its size. */
export interface Anatomy {
  header: number;
  /** Opcodes, lengths and end marks. */
  instructions: number;
  addresses: number;
  literals: number;
  checksum: number;
  /** The parts are counted as compressed. A body whose parts cannot be told apart all counts as literals. */
  compressed: boolean;
  copies: number;
  inserts: number;
  runs: number;
  copiedBytes: number;
  /** What goes through the format's own compressor. In a tree, streams of one name are added up. */
  streams?: Stream[];
}

type Visitor = (instruction: Instruction) => void;

/** The sink that applies nothing, and so needs no old file. */
class Lister implements Sink {
  length = 0;
  readonly old = undefined;

  constructor(
    private readonly input: Reader,
    private readonly visit: Visitor,
    readonly limit: number,
  ) {}

  output(): undefined {}

  expect(): void {}

  insert(data: Reader, length: number): void {
    data.skip(length);
    this.emit("insert", length);
  }

  copy(from: number, length: number): void {
    this.emit("copy", length, from);
  }

  copyDiff(from: number, differences: Reader, length: number): void {
    differences.skip(length);
    this.emit("copy-diff", length, from);
  }

  copyNew(from: number, length: number): void {
    if (from >= this.length && length > 0) this.input.fail("a copy starts at output that is not yet written");
    this.emit("copy-new", length, from);
  }

  run(_byte: number, length: number): void {
    this.emit("run", length);
  }

  private emit(kind: Instruction["kind"], length: number, from?: number): void {
    this.visit({ kind, at: this.length, length, from });
    this.length += length;
  }
}

function listFile(format: Format, patch: Uint8Array, visit: Visitor, limit: number): Framing {
  const input = Reader.of(format.name, patch);
  return format.read(input, new Lister(input, visit, limit));
}

function listTree(format: Format, patch: Uint8Array, visit: Visitor, limit: number): Framing[] {
  const { input, listing, parts } = readTreePatch(patch);
  const framings = parts.flatMap((part, i) => {
    const { path, size } = listing.files[i];
    if (size === 0 && part.patch.length === 0) return [];
    return input.nested(part.offset, `the patch for ${path}`, () =>
      listFile(format, part.patch, (each) => visit({ ...each, path }), limit),
    );
  });
  return [
    ...framings,
    { header: parts.reduce((rest, part) => rest - part.patch.length, patch.length), addresses: 0, checksum: 0 },
  ];
}

function listWharf(patch: Uint8Array, visit: Visitor, limit: number): Framing {
  const { old, next, pieces, framing } = readWharfPatch(patch, limit, Infinity);
  for (const [file, { path }] of next.files.entries()) {
    let at = 0;
    for (const piece of pieces[file]) {
      const length = "data" in piece ? piece.data.length : piece.length;
      if ("data" in piece) visit({ kind: "insert", at, length, path });
      else {
        const fromPath = old.files[piece.file].path;
        visit({ kind: "copy", at, length, from: piece.from, path, fromPath: fromPath === path ? undefined : fromPath });
      }
      at += length;
    }
  }
  return framing;
}

function streamsOf(framings: Framing[]): Pick<Anatomy, "streams"> {
  const totals = new Map<string, Stream>();
  for (const { name, plainBytes, packedBytes } of framings.flatMap(({ streams }) => streams ?? [])) {
    const total = totals.get(name) ?? { name, plainBytes: 0, packedBytes: 0 };
    total.plainBytes += plainBytes;
    total.packedBytes += packedBytes;
    totals.set(name, total);
  }
  return totals.size > 0 ? { streams: [...totals.values()] } : {};
}

/**
 * Reads a patch without applying it, hands each instruction to `visit`, and accounts for every byte.
 * There is no output, so `maxOutputBytes` bounds only what is decompressed.
 */
export function inspectPatch(patch: Uint8Array, format: string, visit?: Visitor, options?: DecodeOptions): Anatomy {
  const limit = options?.maxOutputBytes ?? DEFAULT_MAX_OUTPUT_BYTES;
  const counts = { copies: 0, inserts: 0, runs: 0, copiedBytes: 0 };
  let literals = 0;
  const count: Visitor = (instruction) => {
    const { kind, length } = instruction;
    counts[kind === "insert" ? "inserts" : kind === "run" ? "runs" : "copies"]++;
    if (kind === "insert" || kind === "run") literals += kind === "run" ? 1 : length;
    else counts.copiedBytes += length;
    visit?.(instruction);
  };
  let framings: Framing[];
  if (format === "wharf") framings = [listWharf(patch, count, limit)];
  else if (isTreePatch(patch)) framings = listTree(findFormat(format), patch, count, limit);
  else framings = [listFile(findFormat(format), patch, count, limit)];

  const total = (part: Exclude<keyof Framing, "streams">): number =>
    framings.reduce((sum, framing) => sum + (framing[part] ?? 0), 0);
  const [header, addresses, checksum] = [total("header"), total("addresses"), total("checksum")];
  const compressed = total("compressed") > 0;
  if (compressed) literals = total("compressed");
  const instructions = patch.length - header - addresses - literals - checksum;
  return { header, instructions, addresses, literals, checksum, compressed, ...counts, ...streamsOf(framings) };
}

/** Whether a patch reads to its end in a format, as far as that can be told without the old file. */
export function isWholePatch(patch: Uint8Array, format: string): boolean {
  try {
    inspectPatch(patch, format);
    return true;
  } catch (error) {
    if (error instanceof PatchError) return false;
    throw error;
  }
}
