/** One patch at a time, from files or folders on disk. The contender runs in this process, and nothing is measured. */
import { basename } from "node:path";
import { type Algorithm, type Codec, checkInputSize } from "../algorithms/algorithm.js";
import { rsyncDelta } from "../algorithms/built-ins.js";
import { startsWith } from "../algorithms/bytes.js";
import { nameGitPatch } from "../algorithms/formats/git-binary.js";
import { SIGNATURE_MAGIC } from "../algorithms/formats/wharf/signature.js";
import { type Params, resolveParams } from "../algorithms/params.js";
import { DECODABLE, decoderFor, recogniseFormat } from "../algorithms/recognise.js";
import { isTreePatch, treeCodec } from "../algorithms/trees/path-by-path.js";
import { treeOfFile, wharfDelta } from "../algorithms/wharf.js";
import { InputError } from "../corpus/errors.js";
import { type Contents, describeSide, digestContents, isFolder, readBytes, readContents } from "../corpus/input.js";
import { makePair } from "../corpus/pair.js";
import { loadAlgorithm } from "./contenders/load.js";
import { inspectCommand } from "./contenders/programs.js";
import { findSource } from "./contenders/resolve.js";
import { TOOLS } from "./contenders/tools.js";
import { writeFileWhole, writeTreeWhole } from "./store/write.js";
import { readConfigFile } from "./study/config-file.js";
import { gridSize, parseAxes, parseSpec } from "./study/spec.js";
import { scopeOf } from "./study/study.js";

/** A contender gave a wrong result or threw, or a patch is in no known format. The command line exits 1. */
export class Finding extends Error {
  override readonly name = "Finding";
}

export interface PatchOptions {
  /** A spec with one value for each parameter. */
  algorithm?: string;
  /** A config file that declares commands. */
  config?: string;
}

async function choose(text: string, config: string | undefined): Promise<{ algorithm: Algorithm; params: Params }> {
  const spec = parseSpec(text);
  const source = findSource(spec.name, scopeOf(readConfigFile(config), true));
  const algorithm = await loadAlgorithm(source).catch((error: Error) => {
    throw new InputError(`cannot load ${spec.name}: ${error.message}`);
  });
  const axes = parseAxes(algorithm, spec);
  if (gridSize(axes) > 1) throw new InputError(`${text} stands for ${gridSize(axes)} configs, and one patch needs one`);
  const params = resolveParams(algorithm, Object.fromEntries(axes.map(({ key, values }) => [key, values[0]])));
  const found =
    source.kind === "tool"
      ? inspectCommand(TOOLS[source.name](params))
      : source.kind === "command"
        ? inspectCommand(source.definition, source.folder)
        : {};
  if (found.unavailable) throw new InputError(found.unavailable);
  return { algorithm, params };
}

/** Our own errors pass through. Anything else that a contender throws is its fault. */
async function attempt<T extends Contents>(what: string, call: () => T | Promise<T>, wantsBytes = true): Promise<T> {
  let result: T;
  try {
    result = await call();
  } catch (error) {
    if (error instanceof Error && /^(Patch|Param|Limit|Input)Error$/.test(error.name)) throw error;
    throw new Finding(`${what} failed: ${error instanceof Error ? error.message : error}`);
  }
  if (wantsBytes && !(result instanceof Uint8Array)) throw new Finding(`${what} did not return a Uint8Array`);
  return result;
}

const codecFor = (algorithm: Algorithm, old: Contents): Codec<Contents> =>
  (old instanceof Uint8Array ? algorithm : treeCodec(algorithm)) as Codec<Contents>;

/** Writes a patch, but only after it has made a round trip. Returns its size. */
export async function encodeFile(
  oldPath: string,
  newPath: string,
  patchPath: string,
  options: PatchOptions = {},
): Promise<number> {
  const { algorithm, params } = await choose(options.algorithm ?? "vcdiff", options.config);
  const pair = makePair("encode", undefined, describeSide(oldPath, "old"), describeSide(newPath, "new"));
  if (!pair.old.folder) checkInputSize(algorithm, Math.max(pair.old.bytes, pair.new.bytes));
  const old = readContents(oldPath);
  const codec = codecFor(algorithm, old);
  let patch = new Uint8Array(
    await attempt(`${algorithm.name}'s encode`, () => codec.encode(old, readContents(newPath), params)),
  ) as Uint8Array;
  const decoded = await attempt(
    `${algorithm.name}'s decode`,
    () => codec.decode(readContents(oldPath), patch.slice(), params, { maxOutputBytes: 2 ** 40 }),
    !pair.old.folder,
  );
  if (digestContents(decoded).sha256 !== pair.new.sha256)
    throw new Finding(`${algorithm.name}'s patch does not decode to ${newPath}`);
  if (!pair.old.folder && algorithm.formatOf?.(params) === "git-binary") patch = nameGitPatch(patch, basename(oldPath));
  writeFileWhole(patchPath, patch);
  return patch.length;
}

export function formatOfPatch(path: string, patch: Uint8Array, given: string | undefined): string {
  const format = given ?? recogniseFormat(patch);
  if (format) return format;
  throw new Finding(
    `${path} has no known magic at byte 0. If it is not damaged, name its format with --format (${DECODABLE.join(", ")}), or decode it with -a`,
  );
}

export async function decodeFile(
  oldPath: string,
  patchPath: string,
  outPath: string,
  options: PatchOptions & { format?: string; maxOutputBytes?: number } = {},
): Promise<void> {
  const patch = readBytes(patchPath);
  if (isTreePatch(patch) && !isFolder(oldPath))
    throw new Finding(`${patchPath} is a patch for a folder, but ${oldPath} is a file`);
  const old = readContents(oldPath);
  const { algorithm, params } = options.algorithm
    ? await choose(options.algorithm, options.config)
    : decoderFor(formatOfPatch(patchPath, patch, options.format));
  const output = await attempt(
    `${algorithm.name}'s decode`,
    () => codecFor(algorithm, old).decode(old, patch, params, options),
    old instanceof Uint8Array,
  );
  if (output instanceof Uint8Array) writeFileWhole(outPath, output);
  else writeTreeWhole(outPath, output);
}

export async function signatureFile(
  oldPath: string,
  signaturePath: string,
  spec = isFolder(oldPath) ? "wharf" : "rsync",
): Promise<void> {
  const { algorithm, params } = await choose(spec, undefined);
  const old = readContents(oldPath);
  const signature = await (old instanceof Uint8Array
    ? algorithm.signature?.(old, params)
    : algorithm.trees?.signature?.(old, params));
  if (!signature)
    throw new InputError(
      `${algorithm.name} has no signature for ${oldPath}; rsync has one for a file, and wharf for a file or folder`,
    );
  writeFileWhole(signaturePath, signature);
}

/** Makes a patch from a librsync or wharf signature, without the old file. */
export async function deltaFile(signaturePath: string, newPath: string, patchPath: string): Promise<void> {
  const signature = readBytes(signaturePath);
  if (!startsWith(signature, SIGNATURE_MAGIC))
    return writeFileWhole(patchPath, await rsyncDelta(signature, readBytes(newPath)));
  const next = readContents(newPath);
  writeFileWhole(patchPath, wharfDelta(signature, next instanceof Uint8Array ? treeOfFile(next) : next));
}
