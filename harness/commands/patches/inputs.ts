/** The arguments of the patch commands: files, folders or streams. */
import { type BigIntStats, fstatSync, statSync } from "node:fs";
import { devNull } from "node:os";
import { type Contents, readContents } from "../../../corpus/input.js";
import { InputError, withFile } from "../../../files/errors.js";
import { isFolder, readBytes } from "../../../files/read.js";
import { isStream, outputDescriptor, readStream } from "../../../files/streams.js";
import { MAX_LOADED_BYTES } from "../../runtimes/memory-job.js";

const MAX_STREAM_BYTES = 2 ** 31;

export interface Input {
  /** For messages. */
  name: string;
  /** Undefined for a stream. */
  path?: string;
  folder: boolean;
  /** The size of a file. */
  size(): number;
  /** Each call gives a copy of its own, since a contender may write to its input. */
  contents(): Contents;
  bytes(): Uint8Array;
}

/** Devices such as /dev/zero never end, so they do not count as streams. `isFolder` later rejects them. */
function isReadableStream(path: string): boolean {
  if (path === devNull || outputDescriptor(path) !== undefined) return true;
  return isStream(path) && !statSync(path).isCharacterDevice() && !statSync(path).isBlockDevice();
}

function streamInput(path: string): Input {
  const name = path === "-" ? "standard input" : path;
  let data: Uint8Array | undefined;
  const read = (): Uint8Array => {
    data ??= withFile("read", name, () => readStream(path, MAX_STREAM_BYTES));
    if (!data) throw new InputError(`cannot read ${name}: a stream may give at most 2 GiB; save it as a file`);
    return data;
  };
  const bytes = (): Uint8Array => read().slice();
  return { name, folder: false, size: () => read().length, contents: bytes, bytes };
}

function openInput(path: string): Input {
  if (withFile("read", path, () => isReadableStream(path))) return streamInput(path);
  if (!isFolder(path) && statSync(path).size > MAX_LOADED_BYTES)
    throw new InputError(`cannot read ${path}: this command loads its files into memory, so each must be under 2 GiB`);
  return {
    name: path,
    path,
    folder: isFolder(path),
    size: () => withFile("read", path, () => statSync(path).size),
    contents: () => readContents(path),
    bytes: () => readBytes(path),
  };
}

export function openInputs(...paths: string[]): Input[] {
  if (paths.filter((path) => ["-", "/dev/stdin", "/dev/fd/0"].includes(path)).length > 1)
    throw new InputError("only one input can come from standard input");
  return paths.map(openInput);
}

/** Returns the stats of the regular file at `path`, if any. `-` stands for the descriptor `standard`. */
function fileBehind(path: string, standard: number): BigIntStats | undefined {
  const stats =
    path === "-" ? fstatSync(standard, { bigint: true }) : statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats?.isFile() && stats.ino !== 0n ? stats : undefined;
}

export function refuseToOverwrite(output: string, ...inputs: string[]): void {
  const written = withFile("write", output, () => fileBehind(output, 1));
  for (const input of inputs) {
    const read = withFile("read", input, () => fileBehind(input, 0));
    if (written && read?.ino === written.ino && read.dev === written.dev)
      throw new InputError(`cannot write ${output}: it is the input ${input}; the output is the last argument`);
  }
}
