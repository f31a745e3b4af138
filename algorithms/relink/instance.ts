/** Starts the WebAssembly kernel for one patch, and feeds it old and the body as it asks for them. */
import type { Reader } from "../formats/reader.js";
import { lazyModule } from "../wasm.js";
import { KERNEL_BINARY } from "./kernel-binary.js";

/** The exports of `kernel.as.ts`. What makes something returns its address. */
type Exports = {
  memory: WebAssembly.Memory;
  makeFiles(oldBytes: number, newBytes: number): number;
  holdOld(): void;
  startReading(bodyBytes: number): void;
  finishReading(): void;
  startWriting(room: number): number;
  finishWriting(): number;
  bytesCoded(): number;
  forgetFlags(): void;
  startBytes(rowBits: number): void;
  codePlain(bits: number, value: number): number;
  makeNumbers(contexts: number): number;
  codeNumber(model: number, context: number, value: number): number;
  codeSigned(model: number, context: number, value: number): number;
  makeSymbols(bits: number, contexts: number): number;
  codeSymbol(model: number, context: number, bits: number, value: number): number;
  clearLayout(): void;
  addSegment(start: number, oldBias: number, newBias: number): void;
  setCode(oldStart: number, oldEnd: number, newStart: number, newEnd: number): void;
  setProcessor(processor: number, base: number, hasOffsets: boolean): void;
  addBank(highHalf: number): void;
  makeRegions(capacity: number): void;
  addRegion(start: number, from: number, length: number, exact: number): void;
  makeMap(): void;
  shiftOf(address: number): number;
  countEvidence(every: number): number;
  rehearseRegions(): number;
  codeRegions(): void;
  filterGaps(direction: 1 | -1): void;
  encodeGaps(trainingLevel: number): void;
  decodeGaps(trainingLevel: number): void;
};

export interface Kernel extends Exports {
  oldLength: number;
  newLength: number;
  /** The address of new. */
  newAt: number;
  /** A view that lasts until the kernel next allocates. */
  bytesAt(address: number, length: number): Uint8Array;
  fail(reason: string): never;
}

/** Below this, a loop is quicker than making a view to copy from. */
const SHORT_FETCH = 128;
const compiled = lazyModule(KERNEL_BINARY);

/** The decoder passes `body`, a reader that has got as far as the body. */
export function startKernel(old: Uint8Array, newLength: number, body?: Reader): Kernel {
  let memory = new Uint8Array(0);
  let words = new DataView(memory.buffer);
  const fetchFrom = (file: Uint8Array) => {
    const view = new DataView(file.buffer, file.byteOffset, file.length);
    return (address: number, from: number, length: number): void => {
      // Growing detaches the old buffer.
      if (memory.length === 0) {
        memory = new Uint8Array(exports.memory.buffer);
        words = new DataView(memory.buffer);
      }
      const to = address >>> 0;
      const [first, end] = [Math.max(0, from), Math.min(file.length, from + length)];
      if (end - first < length) memory.fill(0, to, to + length);
      else if (length < SHORT_FETCH && length >= 4) {
        for (let i = 0; i < length - 4; i += 4) words.setInt32(to + i, view.getInt32(from + i, true), true);
        words.setInt32(to + length - 4, view.getInt32(end - 4, true), true);
        return;
      }
      if (end > first) memory.set(new Uint8Array(file.buffer, file.byteOffset + first, end - first), to + first - from);
    };
  };
  const fail = (reason: string): never => {
    if (!body) throw new Error(`relink's encoder broke its own format: ${reason}`);
    return body.fail(reason, Math.min(body.end, body.at + exports.bytesCoded()));
  };
  const host = {
    fetchOld: fetchFrom(old),
    fetchBody: fetchFrom(body ? body.bytes.array.subarray(body.at) : memory),
    reportDamage: () => fail("the body is cut or damaged"),
  };
  const exports = new WebAssembly.Instance(compiled(), { "host.as": host }).exports as Exports;
  return {
    ...exports,
    oldLength: old.length,
    newLength,
    newAt: exports.makeFiles(old.length, newLength) >>> 0,
    bytesAt: (address, length) => new Uint8Array(exports.memory.buffer, address >>> 0, length),
    fail,
  };
}
