/** Joins wharf's matcher to its format. It stands apart from `compose`, because its edits name files. */
import {
  type BuiltIn,
  checkInputSize,
  DEFAULT_MAX_OUTPUT_BYTES,
  type DecodeOptions,
  MAX_INPUT_BYTES,
} from "./algorithm.js";
import { PatchError } from "./errors.js";
import { WHARF_BLOCK, type WharfOptions } from "./formats/wharf/envelope.js";
import { readWharfPatch, type WharfPatch, writeWharfPatch } from "./formats/wharf/patch.js";
import { readWharfSignature, writeWharfSignature } from "./formats/wharf/signature.js";
import { matchTree } from "./matchers/wharf.js";
import { type Params, resolveParams } from "./params.js";
import { listingOf, type Tree } from "./tree.js";

const optionsOf = (params?: Params): WharfOptions => resolveParams(wharf, params) as WharfOptions;

/** wharf knows only trees, so a lone file goes in one. */
export function treeOfFile(data: Uint8Array, path = "file"): Tree {
  return { files: [{ path, mode: 0o644, data }], dirs: [], symlinks: [] };
}

/** Makes a .pwr patch from a .pws signature. The block size is the signature's. */
export function wharfDelta(signature: Uint8Array, next: Tree, params?: Params): Uint8Array {
  for (const { data } of next.files) checkInputSize(wharf, data.length);
  const { listing, sums } = readWharfSignature(signature);
  const options = { ...optionsOf(params), blockSize: sums.blockSize };
  return writeWharfPatch(listing, listingOf(next), matchTree(listing, sums, next), options);
}

function read(patch: Uint8Array, options?: DecodeOptions): WharfPatch {
  return readWharfPatch(patch, options?.maxOutputBytes ?? DEFAULT_MAX_OUTPUT_BYTES);
}

function apply(old: Tree, patch: WharfPatch): Tree {
  const contents = new Map(old.files.map(({ path, data }) => [path, data]));
  const sources = patch.old.files.map(({ path, size }) => {
    const data = contents.get(path);
    if (data?.length === size) return data;
    const found = data ? `has ${data.length}` : "is missing";
    throw new PatchError(
      "wharf",
      0,
      `the patch expects ${size} bytes in the old ${JSON.stringify(path)}, which ${found}`,
    );
  });
  const files = patch.next.files.map(({ path, mode, size }, file) => {
    const parts = patch.pieces[file].map((piece) =>
      "data" in piece ? piece.data : sources[piece.file].subarray(piece.from, piece.from + piece.length),
    );
    try {
      const data = Buffer.concat(parts);
      return { path, mode, data: new Uint8Array(data.buffer, data.byteOffset, size) };
    } catch {
      throw new PatchError("wharf", 0, `there is no memory for ${size} bytes of output`);
    }
  });
  return { ...patch.next, files };
}

const trees = {
  signature: (old: Tree, params?: Params): Uint8Array => writeWharfSignature(old, optionsOf(params)),
  encode: (old: Tree, next: Tree, params?: Params): Uint8Array =>
    wharfDelta(trees.signature(old, params), next, params),
  decode: (old: Tree, patch: Uint8Array, _params?: Params, options?: DecodeOptions): Tree =>
    apply(old, read(patch, options)),
};

export const wharf: BuiltIn<Uint8Array> & { trees: typeof trees } = {
  name: "wharf",
  description: "itch.io's patcher: the rsync search across all the files of a tree",
  maxInputBytes: MAX_INPUT_BYTES,
  params: {
    blockSize: {
      default: WHARF_BLOCK,
      min: 16,
      max: 2 ** 24,
      description: "bytes in a block; butler reads only the default",
    },
    compression: { default: "none", values: ["none", "brotli"], description: "of the stream; butler uses brotli" },
  },
  formatOf: () => "wharf",
  compresses: (params) => params.compression === "brotli",
  signature: (old, params) => trees.signature(treeOfFile(old), params),
  encode: (old, next, params) => trees.encode(treeOfFile(old), treeOfFile(next), params),
  decode(old, bytes, _params, options) {
    const patch = read(bytes, options);
    if (patch.old.files.length !== 1 || patch.next.files.length !== 1) {
      throw new PatchError("wharf", 0, "the patch is for a folder, not for one file");
    }
    return apply(treeOfFile(old, patch.old.files[0].path), patch).files[0].data;
  },
  trees,
};
