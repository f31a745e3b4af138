/** A job whose inputs are loaded into the worker's memory, and passed to the contender as arrays. */
import { statSync, writeFileSync } from "node:fs";
import { type Algorithm, type Awaitable, type Codec, checkInputSize } from "../../algorithms/algorithm.js";
import { LimitError } from "../../algorithms/errors.js";
import type { Params } from "../../algorithms/params.js";
import type { Tree } from "../../algorithms/tree.js";
import { treeCodec } from "../../algorithms/trees/path-by-path.js";
import { asMeasured, type Contents, digestExactly, readContents, type Side, walk } from "../../corpus/input.js";
import { InputError, withFile } from "../../files/errors.js";
import { readBytes, sha256 } from "../../files/read.js";
import { whole } from "../../record/units.js";
import { type Job, type Task, UNLIMITED } from "./job.js";
import type { Meter } from "./meter.js";

/** Node cannot hash or write a larger array in one call. */
export const MAX_LOADED_BYTES = 2 ** 31 - 1;

function refuseTooLarge({ path, bytes, folder }: Side): void {
  if (bytes <= MAX_LOADED_BYTES) return;
  const files = folder ? walk(path, (file) => ({ bytes: statSync(file).size })).files : [{ bytes }];
  const tooLarge = files.find((file) => file.bytes > MAX_LOADED_BYTES);
  if (!tooLarge) return;
  const advice = `an outside program has no such limit${folder ? " with --as-tar" : ""}`;
  throw new LimitError(
    `a file that is loaded into memory must be under 2 GiB, and this one has ${whole(tooLarge.bytes)} bytes; ${advice}`,
  );
}

/** The inputs of the last task. In a sweep, the next task has the same ones. */
const loaded = new Map<"old" | "new", { side: Side; contents: Contents }>();

function load(role: "old" | "new", side: Side): Contents {
  const last = loaded.get(role);
  // A file can have the same hash as a folder: an empty file and an empty folder do.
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

/** For a folder: checks each file's size and result, before the results are packed together. */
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
 * A module's time on a folder includes matching the paths and packing the container. C and Python are ranked with
 * modules, so their meter is also charged for that work: the whole time, less the time spent inside their calls.
 */
function chargedForFolder(perFile: Algorithm, meter: Meter): Codec<Tree> {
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

function codecFor(algorithm: Algorithm, { old }: Task, meter: Meter | undefined): Codec<Contents> {
  if (!old.folder) return algorithm as Codec<Contents>;
  const perFile = checkedPerFile(algorithm);
  return (meter?.repeats ? chargedForFolder(perFile, meter) : treeCodec(perFile)) as Codec<Contents>;
}

async function signatureBytes(algorithm: Algorithm, old: Contents, params: Params): Promise<number | undefined> {
  if (old instanceof Uint8Array) return (await algorithm.signature?.(old, params))?.length;
  if (algorithm.trees) return (await algorithm.trees.signature?.(old, params))?.length;
  if (!algorithm.signature) return undefined;
  let total = 0;
  for (const { data } of old.files) total += (await algorithm.signature(data, params)).length;
  return total;
}

export function memoryJob(task: Task, algorithm: Algorithm, meter?: Meter): Job<Contents> {
  for (const side of [task.old, task.next]) if (side) refuseTooLarge(side);
  const codec = codecFor(algorithm, task, meter);
  const params = Object.freeze(task.params);
  const old = load("old", task.old);
  const input = task.next ? load("new", task.next) : readBytes(task.patchPath);
  const inputHash = task.next?.sha256 ?? sha256(input as Uint8Array);
  let mustSave = task.savePatch;
  return {
    algorithm,
    meter,
    inputBytes: task.old.bytes + (task.next?.bytes ?? (input as Uint8Array).length),
    call: task.next
      ? () => codec.encode(old, input, params)
      : () => codec.decode(old, input as Uint8Array, params, UNLIMITED),
    check(output) {
      if (digestExactly(old).sha256 !== task.old.sha256) throw new Error("it changed its input: the old file");
      if (digestExactly(input).sha256 !== inputHash)
        throw new Error(`it changed its input: the ${task.next ? "new file" : "patch"}`);
      if (!task.next && task.old.folder) return digestExactly(output);
      const bytes = requireBytes(task.phase, output);
      if (mustSave) withFile("write", task.patchPath, () => writeFileSync(task.patchPath, bytes));
      mustSave = false;
      return digestExactly(bytes);
    },
    signatureBytes: async () => meter?.signatureBytes ?? signatureBytes(algorithm, old, params),
  };
}
