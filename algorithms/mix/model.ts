/** Hands the files to the WebAssembly kernel, which holds the model and the coder. */
import { COPY_DIFF } from "../edit-script.js";
import { Scan } from "../matchers/percival/scan.js";
import { lazyModule } from "../wasm.js";
import { KERNEL_BINARY } from "./kernel-binary.js";

/** What makes room returns its address. */
type Kernel = {
  memory: WebAssembly.Memory;
  makeText(oldBytes: number, newBytes: number): number;
  makeTruth(): number;
  makePlan(regions: number): number;
  makeStream(bytes: number, reads: boolean): number;
  encode(effort: number): number;
  decode(effort: number): number;
};

const WORDS_PER_REGION = 3;
const compiled = lazyModule(KERNEL_BINARY);

/** Each patch gets an instance of its own, so that nothing learnt from one can reach the next. */
function freshKernel(): Kernel {
  return new WebAssembly.Instance(compiled()).exports as Kernel;
}

function put({ memory }: Kernel, at: number, bytes: Uint8Array): number {
  new Uint8Array(memory.buffer, at >>> 0).set(bytes);
  return at >>> 0;
}

/** `percival`'s regions, as alignments to choose from: the start and end of each in new, and its start in old. */
function planRegions(old: Uint8Array, next: Uint8Array): Int32Array {
  const { kinds, froms, lengths, count } = new Scan(old, next).run();
  const regions = new Int32Array(WORDS_PER_REGION * count);
  let words = 0;
  for (let i = 0, at = 0; i < count; at += lengths[i++]) {
    if (kinds[i] !== COPY_DIFF || lengths[i] === 0) continue;
    regions.set([at, at + lengths[i], froms[i]], words);
    words += WORDS_PER_REGION;
  }
  return regions.slice(0, words);
}

/** Undefined if the result would be no shorter than new. */
export function compress(old: Uint8Array, next: Uint8Array, effort: number): Uint8Array | undefined {
  const regions = planRegions(old, next);
  const kernel = freshKernel();
  put(kernel, kernel.makeText(old.length, next.length), old);
  put(kernel, kernel.makeTruth(), next);
  put(kernel, kernel.makePlan(regions.length / WORDS_PER_REGION), new Uint8Array(regions.buffer));
  const streamAt = kernel.makeStream(next.length, false) >>> 0;
  const length = kernel.encode(effort);
  return length < next.length ? new Uint8Array(kernel.memory.buffer, streamAt, length) : undefined;
}

/** Undefined if no encoder could have written the stream. */
export function expand(old: Uint8Array, stream: Uint8Array, length: number, effort: number): Uint8Array | undefined {
  const kernel = freshKernel();
  const oldAt = put(kernel, kernel.makeText(old.length, length), old);
  put(kernel, kernel.makeStream(stream.length, true), stream);
  if (!kernel.decode(effort)) return undefined;
  return new Uint8Array(kernel.memory.buffer, oldAt + old.length, length).slice();
}
