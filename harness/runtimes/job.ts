import { type Algorithm, type Awaitable, type Codec, checkInputSize } from "../../algorithms/algorithm.js";
import type { Tree } from "../../algorithms/tree.js";
import { treeCodec } from "../../algorithms/trees/path-by-path.js";
import { asMeasured, type Contents, digestExactly, readContents, type Side } from "../../corpus/input.js";
import { InputError } from "../../files/errors.js";
import { readBytes, sha256 } from "../../files/read.js";
import type { Task } from "../worker/protocol.js";
import { isForeign, isOutside } from "./contender.js";
import { loadAlgorithm } from "./javascript/load.js";
import { Meter } from "./meter.js";

/** A contender, ready to be called on one task. */
export interface Subject {
  algorithm: Algorithm;
  old: Contents;
  /** Present for an outside program, and for another language. */
  meter: Meter | undefined;
  /** The size of what a call is given. */
  inputBytes: number;
  call(): Awaitable<Contents>;
  /** Checks that the inputs are as they were, and returns the output's hash and size. */
  check(output: Contents): { sha256: string; bytes: number };
}

/** The inputs of the last task, which in a sweep are those of the next. */
const loaded = new Map<"old" | "new", { side: Side; contents: Contents }>();

function load(role: "old" | "new", side: Side): Contents {
  const last = loaded.get(role);
  // A file can have the hash of a folder: an empty one of each does.
  if (last?.side.sha256 === side.sha256 && last.side.folder === side.folder) return last.contents;
  const contents = asMeasured(readContents(side.path));
  if (digestExactly(contents).sha256 !== side.sha256) throw new InputError(`${side.path} changed during the run`);
  loaded.set(role, { side, contents });
  return contents;
}

function requireBytes(phase: string, output: unknown): Uint8Array {
  if (output instanceof Uint8Array) return output;
  const got = output === null || output === undefined ? String(output) : (output.constructor?.name ?? "an object");
  throw new TypeError(`${phase} returned ${got}, not a Uint8Array`);
}

/** On trees, each file's result is checked before it is packed with the others. */
function checkedPerFile(algorithm: Algorithm): Algorithm {
  return {
    name: algorithm.name,
    trees: algorithm.trees,
    baseline: algorithm.baseline,
    formatOf: (params) => algorithm.formatOf?.(params),
    async encode(old, next, params) {
      checkInputSize(algorithm, Math.max(old.length, next.length));
      return requireBytes("encode", await algorithm.encode(old, next, params));
    },
    decode: async (old, patch, params, options) =>
      requireBytes("decode", await algorithm.decode(old, patch, params, options)),
  };
}

/**
 * A module's time on a folder includes matching the paths and packing the container. Other languages are ranked with
 * modules, so their meter is charged with all the time between their calls.
 */
function folderCodec(algorithm: Algorithm, { source }: Task, meter: Meter | undefined): Codec<Tree> {
  const perFile = checkedPerFile(algorithm);
  if (!meter || !isForeign(source)) return treeCodec(perFile);
  meter.repeats = false;
  const charged =
    <Args extends unknown[], T>(sign: 1 | -1, work: (...args: Args) => Awaitable<T>) =>
    async (...args: Args): Promise<T> => {
      const start = performance.now();
      const result = await work(...args);
      const ms = sign * (performance.now() - start);
      meter.charge(ms, ms);
      return result;
    };
  const whole = treeCodec({ ...perFile, encode: charged(-1, perFile.encode), decode: charged(-1, perFile.decode) });
  return { encode: charged(1, whole.encode), decode: charged(1, whole.decode) };
}

/** The harness made the patch itself, so the guard against hostile ones does not apply. */
export const UNLIMITED = { maxOutputBytes: 2 ** 40 };

export async function prepare(task: Task, loadContender = loadAlgorithm): Promise<Subject> {
  const meter = isOutside(task.source) || isForeign(task.source) ? new Meter() : undefined;
  const algorithm = await loadContender(task.source, meter);
  const codec = (task.old.folder ? folderCodec(algorithm, task, meter) : algorithm) as Codec<Contents>;
  const params = Object.freeze(task.params);
  const old = load("old", task.old);
  const input = task.next ? load("new", task.next) : readBytes(task.patchPath);
  const inputHash = task.next?.sha256 ?? sha256(input as Uint8Array);
  return {
    algorithm,
    old,
    meter,
    inputBytes: task.old.bytes + (task.next?.bytes ?? (input as Uint8Array).length),
    call: task.next
      ? () => codec.encode(old, input, params)
      : () => codec.decode(old, input as Uint8Array, params, UNLIMITED),
    check(output) {
      if (digestExactly(old).sha256 !== task.old.sha256) throw new Error("it changed its input: the old file");
      if (digestExactly(input).sha256 !== inputHash)
        throw new Error(`it changed its input: the ${task.next ? "new file" : "patch"}`);
      return digestExactly(task.next || !task.old.folder ? requireBytes(task.phase, output) : output);
    },
  };
}
