/** The codecs alone: bytes in, bytes out, with no files, clocks or processes. */
export type { About, Algorithm, Awaitable, BuiltIn, Codec, DecodeOptions } from "./algorithm.js";
export { brotli, gzip } from "./baselines.js";
export {
  BUILT_INS,
  dez,
  fastcdc,
  fossil,
  gdelta,
  git,
  myers,
  optimal,
  percival,
  rsync,
  rsyncDelta,
  vcdiff,
  webrun,
} from "./built-ins.js";
export { compose, writePatch } from "./compose.js";
export { dcb, dcz } from "./dictionaries/index.js";
export { COPY, COPY_DIFF, COPY_NEW, EditScript, INSERT, RUN } from "./edit-script.js";
export { LimitError, ParamError, PatchError } from "./errors.js";
export type { Format } from "./formats/format.js";
export { FORMATS, findFormat } from "./formats/index.js";
export { applyPatch } from "./formats/output.js";
export { rsyncSignature, type SignatureOptions } from "./formats/rdiff-signature.js";
export { type Anatomy, type Instruction, inspectPatch } from "./inspect.js";
export type { Matcher } from "./matchers/matcher.js";
export { mix } from "./mix/index.js";
export type { ParamSpec, ParamSpecs, Params, ParamValue } from "./params.js";
export { decoderFor, recogniseFormat } from "./recognise.js";
export { relink } from "./relink/index.js";
export type { Tree } from "./tree.js";
export { treeCodec } from "./trees/path-by-path.js";
export { wharf, wharfDelta } from "./wharf.js";
