/** Calls libbz2. The package's own loader is asynchronous and sets globals, so its WebAssembly is instantiated here. */
import { LimitError } from "../../errors.js";
import { growTo, lazyModule, PAGE } from "../../wasm.js";
import { type Block, blockOf } from "./block.js";
import { BZIP2_BINARY } from "./bzip2-binary.js";

/** Every argument is a pointer or a C int. */
type Call = (to: number, toLength: number, from: number, fromLength: number, ...settings: number[]) => number;

type Library = {
  memory: WebAssembly.Memory;
  emscripten_stack_init(): void;
  __wasm_call_ctors(): void;
  malloc(bytes: number): number;
  free(pointer: number): void;
  BZ2_bzBuffToBuffCompress: Call;
  BZ2_bzBuffToBuffDecompress: Call;
};

type Entry = "BZ2_bzBuffToBuffCompress" | "BZ2_bzBuffToBuffDecompress";

const MAX_MEMORY = 2 ** 31;
/** The least memory that the library was linked to start with. */
const FIRST_PAGES = 256;
const [OK, NO_MEMORY, NO_MAGIC, CUT, FULL] = [0, -3, -5, -7, -8];
const FAULTS: Record<number, string> = {
  [NO_MEMORY]: "there is no memory for it",
  [NO_MAGIC]: "it is not bzip2 data",
  [CUT]: "the data ends too soon",
};
/** bsdiff's settings: blocks of 900 kB, no messages, and the default work factor. */
const COMPRESS_SETTINGS = [9, 0, 0];

const compiled = lazyModule(BZIP2_BINARY);
/** An instance's memory cannot shrink, so it is reused only until it is collected. */
let last: WeakRef<Library> | undefined;

function resizeHeap(memory: WebAssembly.Memory, bytes: number): boolean {
  if (bytes > MAX_MEMORY) return false;
  try {
    growTo(memory, bytes);
    return true;
  } catch {
    return false;
  }
}

/** The library prints and exits only when one of its own assertions fails. */
function abort(): never {
  last = undefined;
  throw new Error("libbz2 failed an internal check");
}

function instantiate(memory: WebAssembly.Memory): Library {
  const library = new WebAssembly.Instance(compiled(), {
    env: {
      memory,
      exit: abort,
      emscripten_memcpy_big(to: number, from: number, length: number): void {
        new Uint8Array(memory.buffer).copyWithin(to, from, from + length);
      },
      emscripten_resize_heap: (bytes: number): boolean => resizeHeap(memory, bytes >>> 0),
    },
    wasi_snapshot_preview1: { fd_close: abort, fd_write: abort, fd_seek: abort },
  }).exports as Library;
  library.emscripten_stack_init();
  library.__wasm_call_ctors();
  return library;
}

function ownLibrary(): Library {
  const library =
    last?.deref() ?? instantiate(new WebAssembly.Memory({ initial: FIRST_PAGES, maximum: MAX_MEMORY / PAGE }));
  last = new WeakRef(library);
  return library;
}

/** An instance on borrowed memory serves one call, since the lender may overwrite it afterwards. */
function libraryFor(spare: WebAssembly.Memory | undefined): Library {
  const bytes = spare?.buffer.byteLength ?? 0;
  // The library was not linked for addresses past MAX_MEMORY.
  if (!spare || bytes < FIRST_PAGES * PAGE || bytes > MAX_MEMORY) return ownLibrary();
  // Its static variables, all in the first page, must start as zeros.
  new Uint8Array(spare.buffer, 0, PAGE).fill(0);
  return instantiate(spare);
}

const buffers = new WeakMap<Library, { at: number; bytes: number }>();

/** One buffer serves call after call, so that libbz2's own tables stay on pages that are already in use. 0 if it cannot be had. */
function bufferOf(library: Library, bytes: number): number {
  const held = buffers.get(library);
  if (held !== undefined && held.bytes >= bytes) return held.at;
  if (held !== undefined) library.free(held.at);
  const at = bytes < MAX_MEMORY ? library.malloc(bytes) : 0;
  buffers.set(library, { at, bytes: at === 0 ? 0 : bytes });
  return at;
}

interface Outcome {
  status: number;
  /** A view of the library's memory, which the next call overwrites. */
  output: Uint8Array;
}

function call(library: Library, name: Entry, input: Block, room: number, settings: number[]): Outcome {
  const lengthAt = bufferOf(library, 4 + input.length + room);
  if (lengthAt === 0) return { status: NO_MEMORY, output: new Uint8Array(0) };
  const [inputAt, outputAt] = [lengthAt + 4, lengthAt + 4 + input.length];
  input.fill(new Uint8Array(library.memory.buffer, inputAt, input.length));
  new DataView(library.memory.buffer).setUint32(lengthAt, room, true);
  const status = library[name](outputAt, lengthAt, inputAt, input.length, ...settings);
  const { buffer } = library.memory;
  const length = new DataView(buffer).getUint32(lengthAt, true);
  return { status, output: new Uint8Array(buffer, outputAt, length) };
}

/** It works in `spare` if that is large enough, and overwrites it. */
export function bzip2(plain: Block, spare?: WebAssembly.Memory): Uint8Array {
  // libbz2's manual gives this bound.
  const room = Math.ceil(plain.length * 1.01) + 600;
  const { status, output } = call(libraryFor(spare), "BZ2_bzBuffToBuffCompress", plain, room, COMPRESS_SETTINGS);
  if (status !== OK) throw new LimitError("a block and its bzip2 stream must fit in 2 GiB of memory");
  return output.slice();
}

/**
 * Unpacks a stream, or its first `most` bytes if it holds more. The library cannot pause, so it starts with room for
 * `likely` bytes, and starts over with more each time that the stream fills it.
 */
export function bunzip2(packed: Uint8Array, most: number, likely: number): Uint8Array {
  // The spare byte tells a stream that is cut from one that goes on.
  for (let room = Math.min(most, likely); ; room = Math.min(most, 4 * room + PAGE)) {
    const { status, output } = call(ownLibrary(), "BZ2_bzBuffToBuffDecompress", blockOf(packed), room + 1, [0, 0]);
    if (status !== OK && status !== FULL) throw new Error(FAULTS[status] ?? "the data is corrupt");
    if (status === OK || room === most) return output.slice(0, most);
  }
}
