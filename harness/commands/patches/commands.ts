/** One patch at a time, from files, folders or streams. Nothing is measured. */
import { basename } from "node:path";
import { type Algorithm, type Codec, checkInputSize } from "../../../algorithms/algorithm.js";
import { rsyncDelta } from "../../../algorithms/built-ins.js";
import { startsWith } from "../../../algorithms/bytes.js";
import { nameGitPatch } from "../../../algorithms/formats/git-binary.js";
import { checkVcdiffHeader } from "../../../algorithms/formats/vcdiff/read.js";
import { SIGNATURE_MAGIC } from "../../../algorithms/formats/wharf/signature.js";
import { isGzipped } from "../../../algorithms/gzipped.js";
import { type Params, resolveParams } from "../../../algorithms/params.js";
import { DECODABLE, decoderFor } from "../../../algorithms/recognise.js";
import { isTreePatch, treeCodec } from "../../../algorithms/trees/path-by-path.js";
import { treeOfFile, wharfDelta } from "../../../algorithms/wharf.js";
import { folderOfTar } from "../../../corpus/archives/as-tar.js";
import { type Contents, digestExactly } from "../../../corpus/input.js";
import { InputError } from "../../../files/errors.js";
import { isStream } from "../../../files/streams.js";
import { assertTreeWritable, assertWritable, writeFileWhole } from "../../../files/write.js";
import { parseCompressor } from "../../plan/compressor-spec.js";
import { readConfigFile, scopeOf } from "../../plan/config-file.js";
import { openSource } from "../../plan/resolve.js";
import { gridSize, parseAxes, parseSpec } from "../../plan/spec.js";
import { runtimeOf } from "../../runtimes/index.js";
import type { Compressor } from "../../worker/compressor.js";
import { attempt, attemptBytes, attemptFolder, reasonOf } from "./attempt.js";
import { ADD_UNPACK, compressionWarnings, UNPACK_FIRST } from "./compressed.js";
import { breaksGzip, flagHints } from "./forgotten-flags.js";
import { type Input, openInputs, refuseToOverwrite } from "./inputs.js";
import { Finding, openPatch, unwrapAs } from "./opening.js";
import { asRunGivesIt, followsRun, isArchive, type Packing, unpackInputs } from "./packing.js";
import { applyEither, compressIfSmaller, expand } from "./sent.js";
import { writeTreeWhole } from "./write-tree.js";

const UNLIMITED_BYTES = 2 ** 40;

export interface PatchOptions extends Packing {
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

const compressorOf = ({ compressor = "none" }: Packing): Compressor => parseCompressor(compressor);

function untar(tar: Contents, patchName: string): Contents {
  const folder = tar instanceof Uint8Array && folderOfTar(tar);
  if (folder) return folder;
  throw new Finding(`${patchName} does not give a tar of --as-tar. Is old the version that it was made from?`);
}

/** Opens old and new, unpacked if asked, and warns if they are compressed. */
async function pairToEncode(given: Input[], { unpack, asTar, log }: PatchOptions & Logging): Promise<Input[]> {
  const [old, next] = unpack ? await unpackInputs(given, log) : given;
  const canUnpack = !unpack && [old, next].some(isArchive);
  if (old.folder !== next.folder)
    throw new InputError(
      `encode: old and new must both be files or both be folders (${old.name}, ${next.name})${canUnpack ? ". Add --unpack" : ""}`,
    );
  if (asTar && !old.folder && !canUnpack) log?.("--as-tar changes nothing here: no input is a folder.");
  if (log) for (const warning of compressionWarnings(canUnpack ? ADD_UNPACK : UNPACK_FIRST, old, next)) log(warning);
  return [old, next];
}

/** Writes a patch, but only after it has made a round trip. Returns its size. */
export async function encodeFile(
  oldPath: string,
  newPath: string,
  patchPath: string,
  options: PatchOptions & Logging = {},
): Promise<number> {
  const given = inputsFor(patchPath, oldPath, newPath);
  const compressor = compressorOf(options);
  const { algorithm, params } = await loadSpec(options.algorithm ?? "vcdiff", options.config);
  const contents = await pairToEncode(given, options);
  const [old, next] = contents.map((input) => asRunGivesIt(input, options));
  if (!old.folder) checkInputSize(algorithm, Math.max(old.size(), next.size()));
  const [before, after] = [old.contents(), next.contents()];
  if (options.asTar && contents[1].folder && !folderOfTar(after as Uint8Array))
    throw new InputError(`${next.name} has a name that cannot be read back from a tar; drop --as-tar`);
  if (breaksGzip(old, after, options))
    throw new InputError(`${old.name} is a gzip file, but ${next.name} is not a whole one. Add --unpack`);
  const expected = digestExactly(after).sha256;
  const codec = codecFor(algorithm, before);
  let patch = new Uint8Array(
    await attemptBytes(`${algorithm.name}'s encode`, () => codec.encode(before, after, params)),
  ) as Uint8Array;
  const decode = (bytes: Uint8Array): Promise<Contents> =>
    decodeWith(algorithm, old.contents(), new Uint8Array(bytes), params, { maxOutputBytes: UNLIMITED_BYTES });
  if (digestExactly(await decode(patch)).sha256 !== expected)
    throw new Finding(`${algorithm.name}'s patch does not decode to ${next.name}`);

  const named = old.folder || followsRun(options) ? undefined : [oldPath, newPath].find((path) => !isStream(path));
  if (named && (await formatOf(algorithm, params)).startsWith("git-binary"))
    patch = nameGitPatch(patch, basename(named));
  const sent = compressIfSmaller(patch, compressor);
  const lookalike = sent === patch ? expand(sent, compressor, UNLIMITED_BYTES) : undefined;
  if (lookalike && digestExactly(await applyEither(lookalike, sent, decode)).sha256 !== expected)
    throw new InputError(
      `${algorithm.name}'s patch is itself a ${compressor.name} stream, which decode would expand by mistake. ` +
        "Use --compressor none, which gives the same bytes",
    );
  writeFileWhole(patchPath, sent);
  return sent.length;
}

type DecodeOptions = PatchOptions & { format?: string; maxOutputBytes?: number };

async function chooseDecoder(
  name: string,
  bytes: Uint8Array,
  old: Contents,
  options: DecodeOptions,
): Promise<{ algorithm: Algorithm; params: Params; patch: Uint8Array }> {
  const oldFile = old instanceof Uint8Array ? old : undefined;
  if (!options.algorithm) {
    const { patch, format } = openPatch(name, bytes, { ...options, old: oldFile });
    return { ...decoderFor(format), patch };
  }
  const { algorithm, params } = await loadSpec(options.algorithm, options.config);
  const format = await formatOf(algorithm, params);
  const patch = DECODABLE.includes(format) ? unwrapAs(format, name, bytes, options.maxOutputBytes) : bytes;
  if (oldFile && algorithm.name === "xdelta3") checkVcdiffHeader(patch, oldFile);
  return { algorithm, params, patch };
}

async function applyPatch(input: Input, name: string, bytes: Uint8Array, options: DecodeOptions): Promise<Contents> {
  const old = input.contents();
  const { algorithm, params, patch } = await chooseDecoder(name, bytes, old, options);
  if (isTreePatch(patch) && !input.folder)
    throw new Finding(
      `${name} is a patch for a folder, but ${input.name} is ${options.asTar ? "taken as " : ""}a file`,
    );
  if (input.folder && !isTreePatch(patch) && !algorithm.trees)
    throw new Finding(`${name} is a patch for a file, but ${input.name} is a folder`);
  return decodeWith(algorithm, old, patch, params, options);
}

export async function decodeFile(
  oldPath: string,
  patchPath: string,
  outPath: string,
  options: DecodeOptions = {},
): Promise<void> {
  const [given, patchInput] = openInputs(oldPath, patchPath);
  if (patchInput.folder)
    throw new InputError(`cannot read ${patchPath}: it is a folder. The order is: old, patch, output`);
  const compressor = compressorOf(options);
  const [contents] = options.unpack ? await unpackInputs([given]) : [given];
  const old = asRunGivesIt(contents, options);
  if (contents.folder) assertTreeWritable(outPath);
  else assertWritable(outPath);
  refuseToOverwrite(outPath, patchPath);
  // Old may be patched in place, but a shell that redirects to it has emptied it already.
  if (isStream(outPath)) refuseToOverwrite(outPath, oldPath);

  const apply = async (patch: Uint8Array): Promise<Contents> => {
    const output = await applyPatch(old, patchInput.name, patch, options);
    if (breaksGzip(old, output, options))
      throw new Finding(`${old.name} is a gzip file, but what ${patchInput.name} makes of it is not`);
    return contents.folder && !old.folder ? untar(output, patchInput.name) : output;
  };
  const sent = patchInput.bytes();
  const expanded = expand(sent, compressor, options.maxOutputBytes);
  // Unless the user names the decoder, a gzipped patch that fails would next be taken for the gzip baseline's.
  const isNamed = options.algorithm || options.format;
  const applied = expanded && !isNamed && isGzipped(sent) ? apply(expanded) : applyEither(expanded, sent, apply);
  const output = await applied.catch((error) => {
    const hints = /^(PatchError|Finding)$/.test(error?.name) ? flagHints(contents, sent, options, compressor) : [];
    if (hints.length > 0) error.message = [error.message.replace(/[^.?]$/, "$&."), ...hints].join(" ");
    throw error;
  });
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
  if (options.log) for (const warning of compressionWarnings(UNPACK_FIRST, newInput)) options.log(warning);
  const patch = await attemptBytes("delta", () => {
    if (!(next instanceof Uint8Array)) return wharfDelta(signature, next);
    return isWharf ? wharfDelta(signature, treeOfFile(next)) : rsyncDelta(signature, next);
  });
  writeFileWhole(patchPath, patch);
}
