/** What a worker is asked to measure, and the form in which every runtime offers it. */
import type { Algorithm, Awaitable } from "../../algorithms/algorithm.js";
import type { Params } from "../../algorithms/params.js";
import type { Side } from "../../corpus/input.js";
import type { Digest } from "../../files/read.js";
import type { Phase } from "../../record/results.js";
import type { Source } from "./contender.js";
import type { Meter } from "./meter.js";

/** One phase of one config on one pair. A decoder's task has no `next`, so that its process cannot see the new file. */
export interface Task<S extends Source = Source> {
  source: S;
  params: Params;
  phase: Phase;
  old: Side;
  next?: Side;
  /** Where a decoder finds the patch. */
  patchPath: string;
  /** Write the encoder's first patch to `patchPath`. */
  savePatch?: boolean;
}

/** A contender with a task's inputs, ready to be called any number of times. */
export interface Job<Output = unknown> {
  algorithm: Algorithm;
  /** Present where the contender times itself, because the worker's clock would include the harness's work. */
  meter: Meter | undefined;
  /** The size of the two inputs together. */
  inputBytes: number;
  call(): Awaitable<Output>;
  /** Checks that the call left its inputs unchanged, and returns the output's hash and size. */
  check(output: Output): Digest;
  /** The size of what the receiver must send before the encoder can start, if anything. Ask after a call. */
  signatureBytes(): Promise<number | undefined>;
}

/** Options for decoding a patch that the harness made itself, which needs no guard against huge outputs. */
export const UNLIMITED = { maxOutputBytes: 2 ** 40 };
