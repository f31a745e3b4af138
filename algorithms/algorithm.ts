import { LimitError } from "./errors.js";
import type { Configurable, ParamSpecs, Params } from "./params.js";
import type { Tree } from "./tree.js";

export type Awaitable<T> = T | Promise<T>;

export interface DecodeOptions {
  /** Refuse a patch that would produce more than this. Default: 1 GiB. */
  maxOutputBytes?: number;
}

/** An encoder and its decoder, over single files or over trees. */
export interface Codec<Input, P = Params> {
  encode(old: Input, next: Input, params: P): Awaitable<Uint8Array>;
  decode(old: Input, patch: Uint8Array, params: P, options?: DecodeOptions): Awaitable<Input>;
}

/** What an algorithm says of itself. All but the name is optional. */
export interface About<P = Params> extends Configurable<P> {
  description?: string;
  version?: string;
  /** The largest old or new file that it takes. */
  maxInputBytes?: number;
  /** It compresses new alone, and ignores old. */
  baseline?: boolean;
  /** Part of its work runs in WebAssembly. */
  wasm?: boolean;
}

/** The one shape of every contender: built-ins, users' modules and outside programs. */
export interface Algorithm<P = Params> extends About<P>, Codec<Uint8Array, P> {
  /** Names the patch's format, if it is one of ours, so that its anatomy can be recorded. */
  formatOf?(params: P): string | undefined;
  /** Whether the patch is entropy-coded, which makes its raw size incomparable with plain formats. */
  compresses?(params: P): boolean;
  /** What the receiver must send first, for algorithms that never see the old file. */
  signature?(old: Uint8Array, params: P): Awaitable<Uint8Array>;
  /** Native support for folders. Without it, folders are patched path by path. */
  trees?: Codec<Tree, P> & { signature?(old: Tree, params: P): Awaitable<Uint8Array> };
}

/** An algorithm whose parameters may be left out, and are checked. */
export interface BuiltIn<Patch extends Awaitable<Uint8Array> = Awaitable<Uint8Array>> extends Algorithm {
  params: ParamSpecs;
  /** Why this Node cannot run it, if it cannot. Its calls then throw a LimitError. */
  unavailable?(): string | undefined;
  encode(old: Uint8Array, next: Uint8Array, params?: Params): Patch;
  decode(old: Uint8Array, patch: Uint8Array, params?: Params, options?: DecodeOptions): Uint8Array;
}

export const MiB = 2 ** 20;

/** Old and new together must fit the signed 32-bit positions that the matchers store. */
export const MAX_INPUT_BYTES = 2 ** 30 - 1;

export const DEFAULT_MAX_OUTPUT_BYTES = 2 ** 30;

/** Refuses a file that is larger than the algorithm takes. */
export function checkInputSize({ name, maxInputBytes }: About, bytes: number): void {
  if (maxInputBytes !== undefined && bytes > maxInputBytes) {
    throw new LimitError(`${name} takes files of at most ${maxInputBytes} bytes, and this one has ${bytes}`);
  }
}
