/** `--unpack` and `--as-tar` for a single patch. They go through `run`'s own code, so the bytes are the same. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { tarPairs } from "../../../corpus/archives/as-tar.js";
import { archiveFormatOf } from "../../../corpus/compression.js";
import { asMeasured, describeSide } from "../../../corpus/input.js";
import { makePair, type Pair } from "../../../corpus/pair.js";
import { InputError } from "../../../files/errors.js";
import { makeScratch } from "../../../files/scratch.js";
import { writeFileWhole } from "../../../files/write.js";
import { type Input, openInputs } from "./inputs.js";

export interface Packing {
  /** Patch what is inside tar, zip and compressed inputs. */
  unpack?: boolean;
  /** Patch a folder as one reproducible tar. Decoding writes the folder. */
  asTar?: boolean;
  /**
   * A compressor for the patch, such as `brotli:level=9`, which is used only if it makes the patch smaller. Default:
   * none.
   */
  compressor?: string;
}

type Log = (message: string) => void;

export const followsRun = ({ unpack, asTar, compressor }: Packing): boolean =>
  Boolean(unpack || asTar || compressor !== undefined);

export const isArchive = ({ path, folder }: Input): boolean => Boolean(path && !folder && archiveFormatOf(path));

const pairOf = (old: string, next: string): Pair => {
  const side = describeSide(old, "");
  return makePair("", undefined, side, next === old ? side : describeSide(next, ""));
};

/** Opens what was made from `original`, under the name that the user knows. */
const reopen = (original: Input, path: string): Input => ({ ...openInputs(path)[0], name: original.name });

/** Which folder of an archive counts as its top can depend on the other side, and `decode` has only old. */
function requireSameTop(old: Input, withNew: Pair, alone: Pair): void {
  if (withNew.old.path !== alone.old.path)
    throw new InputError(
      `old and new have their files at different depths, so decode could not tell which folder of ${old.name} to patch. ` +
        "Unpack them yourself, and give the two folders",
    );
}

/** Unpacks old, and new if there is one. */
export async function unpackInputs(inputs: Input[], log: Log = () => {}): Promise<Input[]> {
  const { unpackPairs } = await import("../../../corpus/archives/unpack.js");
  const scratch = makeScratch();
  try {
    const paths = inputs.map((input, i) => {
      const path = input.path ?? join(scratch, `stream-${i}`);
      if (!input.path) writeFileWhole(path, input.bytes());
      return path;
    });
    const packed = pairOf(paths[0], paths.at(-1) ?? paths[0]);
    const [pair] = await unpackPairs([packed], log);
    if (inputs.length > 1) {
      const [alone] = await unpackPairs([{ ...packed, new: packed.old }], () => {});
      requireSameTop(inputs[0], pair, alone);
    }
    return inputs.map((input, i) => {
      const side = i === 0 ? "old" : "new";
      return pair[side].path === packed[side].path ? input : reopen(input, pair[side].path);
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** The input as `run` gives it to a contender: a folder has the usual modes, or is one tar. */
export function asRunGivesIt(input: Input, packing: Packing): Input {
  if (packing.asTar && !packing.unpack && isArchive(input))
    throw new InputError(`--as-tar needs a folder, and ${input.name} is an archive. Add --unpack`);
  if (!input.folder || !input.path || !followsRun(packing)) return input;
  if (!packing.asTar) return { ...input, contents: () => asMeasured(input.contents()) };
  const [tar] = tarPairs([pairOf(input.path, input.path)], () => {});
  return reopen(input, tar.old.path);
}
