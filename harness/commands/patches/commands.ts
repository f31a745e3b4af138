/** One patch at a time, from files, folders or streams. Nothing is measured. */
import { basename } from "node:path";
import { type Algorithm, type Codec, checkInputSize } from "../../../algorithms/algorithm.js";
import { rsyncDelta } from "../../../algorithms/built-ins.js";
import { startsWith } from "../../../algorithms/bytes.js";
import { nameGitPatch } from "../../../algorithms/formats/git-binary.js";
import { checkVcdiffHeader } from "../../../algorithms/formats/vcdiff/read.js";
import { SIGNATURE_MAGIC } from "../../../algorithms/formats/wharf/signature.js";
import { type Params, resolveParams } from "../../../algorithms/params.js";
import { DECODABLE, decoderFor } from "../../../algorithms/recognise.js";
import { isTreePatch, treeCodec } from "../../../algorithms/trees/path-by-path.js";
import { treeOfFile, wharfDelta } from "../../../algorithms/wharf.js";
import { type Contents, digestExactly } from "../../../corpus/input.js";
import { InputError } from "../../../files/errors.js";
import { isStream } from "../../../files/streams.js";
import { assertTreeWritable, assertWritable, writeFileWhole } from "../../../files/write.js";
import { readConfigFile, scopeOf } from "../../plan/config-file.js";
import { openSource } from "../../plan/resolve.js";
import { gridSize, parseAxes, parseSpec } from "../../plan/spec.js";
import { runtimeOf } from "../../runtimes/index.js";
import { attempt, attemptBytes, attemptFolder, reasonOf } from "./attempt.js";
import { compressionWarnings } from "./compressed.js";
import { type Input, openInputs, refuseToOverwrite } from "./inputs.js";
import { Finding, openPatch, unwrapAs } from "./opening.js";
import { writeTreeWhole } from "./write-tree.js";

export interface PatchOptions {
  /** A spec with one value for each parameter. */
  algorithm?: string;
  /** A config file that declares commands. */
  config?: string;
}

interface Logging {
  /** Gets the warnings about the inputs. */
  log?: (message: string) => void;
}

async function loadSpec(text: string, config: string | undefined): Promise<{ algorithm: Algorithm; params: Params }> {
  const spec = parseSpec(text);
  const algorithm = await openSource(spec.name, scopeOf(readConfigFile(config), true), (source) => {
    const runtime = runtimeOf(source);
    return (runtime.loadWithoutWorker?.(source) ?? runtime.load(source)).catch((error) => {
      throw new InputError(`cannot load ${spec.name}: ${reasonOf(error)}`);
    });
  });
  const axes = parseAxes(algorithm, spec);
  if (gridSize(axes) > 1) throw new InputError(`${text} stands for ${gridSize(axes)} configs, and one patch needs one`);
  const given = Object.fromEntries(axes.map(({ key, values }) => [key, values[0]]));
  const params = await attempt(`${algorithm.name}'s validate`, () => resolveParams(algorithm, given));
  return { algorithm, params };
}

const codecFor = (algorithm: Algorithm, old: Contents): Codec<Contents> =>
  (old instanceof Uint8Array ? algorithm : treeCodec(algorithm)) as Codec<Contents>;

function decodeWith(algorithm: Algorithm, ...args: Parameters<Codec<Contents>["decode"]>): Promise<Contents> {
  const [old] = args;
  const attemptContents = old instanceof Uint8Array ? attemptBytes : attemptFolder;
  return attemptContents(`${algorithm.name}'s decode`, () => codecFor(algorithm, old).decode(...args));
}

function formatOf(algorithm: Algorithm, params: Params): Promise<string> {
  return attempt(`${algorithm.name}'s formatOf`, () => String(algorithm.formatOf?.(params) ?? ""));
}

/** Opens the inputs of a command that writes one file, once it is sure that the file can be written. */
function inputsFor(output: string, ...paths: string[]): Input[] {
  const inputs = openInputs(...paths);
  assertWritable(output);
  refuseToOverwrite(output, ...paths);
  return inputs;
}

/** Writes a patch, but only after it has made a round trip. Returns its size. */
export async function encodeFile(
  oldPath: string,
  newPath: string,
  patchPath: string,
  options: PatchOptions & Logging = {},
): Promise<number> {
  const [old, next] = inputsFor(patchPath, oldPath, newPath);
  const { algorithm, params } = await loadSpec(options.algorithm ?? "vcdiff", options.config);
  if (old.folder !== next.folder)
    throw new InputError(`encode: old and new must both be files or both be folders (${old.name}, ${next.name})`);
  if (!old.folder) checkInputSize(algorithm, Math.max(old.size(), next.size()));
  const [before, after] = [old.contents(), next.contents()];
  if (options.log) for (const warning of compressionWarnings(old, next)) options.log(warning);
  const expected = digestExactly(after).sha256;
  const codec = codecFor(algorithm, before);
  let patch = new Uint8Array(
    await attemptBytes(`${algorithm.name}'s encode`, () => codec.encode(before, after, params)),
  ) as Uint8Array;
  const decoded = await decodeWith(algorithm, old.contents(), patch.slice(), params, { maxOutputBytes: 2 ** 40 });
  if (digestExactly(decoded).sha256 !== expected)
    throw new Finding(`${algorithm.name}'s patch does not decode to ${next.name}`);
  const named = old.folder ? undefined : [oldPath, newPath].find((path) => !isStream(path));
  if (named && (await formatOf(algorithm, params)).startsWith("git-binary"))
    patch = nameGitPatch(patch, basename(named));
  writeFileWhole(patchPath, patch);
  return patch.length;
}

type DecodeOptions = PatchOptions & { format?: string; maxOutputBytes?: number };

async function chooseDecoder(
  input: Input,
  old: Contents,
  options: DecodeOptions,
): Promise<{ algorithm: Algorithm; params: Params; patch: Uint8Array }> {
  const oldFile = old instanceof Uint8Array ? old : undefined;
  if (!options.algorithm) {
    const { patch, format } = openPatch(input.name, input.bytes(), { ...options, old: oldFile });
    return { ...decoderFor(format), patch };
  }
  const { algorithm, params } = await loadSpec(options.algorithm, options.config);
  const format = await formatOf(algorithm, params);
  const bytes = input.bytes();
  const patch = DECODABLE.includes(format) ? unwrapAs(format, input.name, bytes, options.maxOutputBytes) : bytes;
  if (oldFile && algorithm.name === "xdelta3") checkVcdiffHeader(patch, oldFile);
  return { algorithm, params, patch };
}

export async function decodeFile(
  oldPath: string,
  patchPath: string,
  outPath: string,
  options: DecodeOptions = {},
): Promise<void> {
  const [oldInput, patchInput] = openInputs(oldPath, patchPath);
  if (patchInput.folder)
    throw new InputError(`cannot read ${patchPath}: it is a folder. The order is: old, patch, output`);
  if (oldInput.folder) assertTreeWritable(outPath);
  else assertWritable(outPath);
  refuseToOverwrite(outPath, patchPath);
  // Old may be patched in place, but a shell that redirects to it has emptied it already.
  if (isStream(outPath)) refuseToOverwrite(outPath, oldPath);

  const old = oldInput.contents();
  const { algorithm, params, patch } = await chooseDecoder(patchInput, old, options);
  if (isTreePatch(patch) && !oldInput.folder)
    throw new Finding(`${patchInput.name} is a patch for a folder, but ${oldInput.name} is a file`);
  if (oldInput.folder && !isTreePatch(patch) && !algorithm.trees)
    throw new Finding(`${patchInput.name} is a patch for a file, but ${oldInput.name} is a folder`);
  const output = await decodeWith(algorithm, old, patch, params, options);
  if (output instanceof Uint8Array) writeFileWhole(outPath, output);
  else writeTreeWhole(outPath, output);
}

interface Signer {
  signature?(old: Contents, params: Params): unknown;
}

/** `spec` defaults to rsync for a file, and wharf for a folder. */
export async function signatureFile(oldPath: string, signaturePath: string, spec?: string): Promise<void> {
  const [input] = inputsFor(signaturePath, oldPath);
  const { algorithm, params } = await loadSpec(spec ?? (input.folder ? "wharf" : "rsync"), undefined);
  const codec = (input.folder ? algorithm.trees : algorithm) as Signer | undefined;
  if (!codec?.signature)
    throw new InputError(
      `${algorithm.name} has no signature for ${input.name}; rsync has one for a file, and wharf for a file or folder`,
    );
  const old = input.contents();
  const signature = await attemptBytes(`${algorithm.name}'s signature`, () => codec.signature?.(old, params));
  writeFileWhole(signaturePath, signature);
}

/** Makes a patch from a librsync or wharf signature, without the old file. */
export async function deltaFile(
  signaturePath: string,
  newPath: string,
  patchPath: string,
  options: Logging = {},
): Promise<void> {
  const [signatureInput, newInput] = inputsFor(patchPath, signaturePath, newPath);
  const signature = signatureInput.bytes();
  const isWharf = startsWith(signature, SIGNATURE_MAGIC);
  const next = isWharf ? newInput.contents() : newInput.bytes();
  if (options.log) for (const warning of compressionWarnings(newInput)) options.log(warning);
  const patch = await attemptBytes("delta", () => {
    if (!(next instanceof Uint8Array)) return wharfDelta(signature, next);
    return isWharf ? wharfDelta(signature, treeOfFile(next)) : rsyncDelta(signature, next);
  });
  writeFileWhole(patchPath, patch);
}
