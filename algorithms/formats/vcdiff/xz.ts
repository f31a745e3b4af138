/**
 * Unpacks .xz with XZ Embedded, as the package xz-decompress compiles it. @napi-rs/lzma 1.4 will not do: it decodes chunks
 * hidden inside others, so nothing bounds its output.
 */
import { lazyModule } from "../../wasm.js";
import { XZ_BINARY } from "./xz-binary.js";

type Library = {
  memory: WebAssembly.Memory;
  create_context(): number;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
};

/** The words of a context: the size of its two buffers, and then XZ Embedded's `xz_buf`. */
const CONTEXT = { bufferSize: 0, input: 1, inputAt: 2, inputSize: 3, output: 4, outputAt: 5, words: 6 };
const STATUS = { more: 0, end: 1 };

const compiled = lazyModule(XZ_BINARY);

/**
 * Unpacks a stream that need not be finished. Undefined if the data is damaged, or does not give exactly `length` bytes.
 * Each call's memory goes with its instance.
 */
export function unpackXz(packed: Uint8Array, length: number): Uint8Array | undefined {
  const library = new WebAssembly.Instance(compiled()).exports as Library;
  const context = library.create_context();
  // The memory moves when it grows, so a view of it lasts only until the next call.
  const words = (): Uint32Array => new Uint32Array(library.memory.buffer, context, CONTEXT.words);
  const plain = new Uint8Array(length);
  for (let read = 0, written = 0; ; ) {
    const before = words();
    if (before[CONTEXT.inputAt] === before[CONTEXT.inputSize]) {
      const piece = packed.subarray(read, read + before[CONTEXT.bufferSize]);
      new Uint8Array(library.memory.buffer, before[CONTEXT.input]).set(piece);
      library.supply_input(context, piece.length);
      read += piece.length;
    }
    const status = library.get_next_output(context);
    const after = words();
    const produced = after[CONTEXT.outputAt];
    if ((status !== STATUS.more && status !== STATUS.end) || written + produced > length) return undefined;
    plain.set(new Uint8Array(library.memory.buffer, after[CONTEXT.output], produced), written);
    written += produced;
    after[CONTEXT.outputAt] = 0;
    const isDrained =
      read === packed.length &&
      after[CONTEXT.inputAt] === after[CONTEXT.inputSize] &&
      produced < after[CONTEXT.bufferSize];
    if (status === STATUS.end || isDrained) return written === length ? plain : undefined;
  }
}
