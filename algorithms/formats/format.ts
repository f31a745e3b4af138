import type { EditScript } from "../edit-script.js";
import type { Configurable, Params } from "../params.js";
import type { Reader } from "./reader.js";

/** Which edits a format can express, beyond inserts and copies from old. */
export interface Abilities {
  copyNew: boolean;
  run: boolean;
  /** Copies with differences. */
  diff?: boolean;
  maxCopy?: number;
  maxInsert?: number;
}

/** What each edit costs in a format, in bytes, literal data aside. */
export interface Costs {
  insert(length: number): number;
  /** A copy, without its address. */
  copy(length: number): number;
  /** An absolute address, counted through old and then new. */
  address(address: number): number;
  run?(length: number): number;
  /** VCDIFF's relative addresses, address caches and paired opcodes apply. */
  vcdiff?: boolean;
}

export interface WriteOptions {
  /** Bytes of new in each window, where the format has windows. */
  window?: number;
  /** Add the format's optional checksum. */
  checksum?: boolean;
  /** Values for the format's own parameters. */
  params?: Params;
}

/** Receives a patch's instructions as they are read. One sink applies them; another lists them. */
export interface Sink {
  /** Bytes produced so far. */
  readonly length: number;
  /** Undefined while a patch is only inspected. */
  readonly old: Uint8Array | undefined;
  /** The most output allowed. A reader holds what it decompresses against it too. */
  readonly limit: number;
  /** The output so far, for checksums. Undefined while a patch is only inspected. */
  output(): Uint8Array | undefined;
  /** Announces the total output length. It is a hint and a limit check, and is not trusted. */
  expect(length: number): void;
  insert(data: Reader, length: number): void;
  copy(from: number, length: number): void;
  /** Adds each of the next bytes of `differences` to a byte of old. Outside old, that byte is zero. */
  copyDiff(from: number, differences: Reader, length: number): void;
  copyNew(from: number, length: number): void;
  run(byte: number, length: number): void;
}

/** A part of a patch that goes through a compressor, with its size before and after. */
export interface Stream {
  name: string;
  plainBytes: number;
  packedBytes: number;
}

/** The bytes of a patch that are neither literals nor instructions. */
export interface Framing {
  header: number;
  addresses: number;
  checksum: number;
  /** The size of a compressed body, whose parts cannot be told apart. */
  compressed?: number;
  streams?: Stream[];
}

/** Every matcher takes a format's `params` beside its own. */
export interface Format extends Configurable {
  expresses: Abilities;
  costs: Costs;
  /** The default window length, if no edit may cross a window's edge. */
  window?: number;
  compresses?: boolean;
  /** Whether a patch begins as this format does. Absent if the format has no telling start. */
  recognises?(patch: Uint8Array): boolean;
  /** Throws a LimitError if files of these lengths cannot be patched. It is asked before the search. */
  checkLengths?(oldLength: number, newLength: number, params: Params): void;
  /** The script holds only edits that the format expresses. */
  write(script: EditScript, old: Uint8Array, next: Uint8Array, options: WriteOptions): Uint8Array;
  read(input: Reader, sink: Sink): Framing;
}
