import type { BuiltIn } from "./algorithm.js";
import { brotli, gzip } from "./baselines.js";
import { compose, writePatch } from "./compose.js";
import { dcb, dcz } from "./dictionaries/index.js";
import { findFormat } from "./formats/index.js";
import { rsyncSignature } from "./formats/rdiff-signature.js";
import { dezMatcher } from "./matchers/dez/index.js";
import type { ChunkSizes } from "./matchers/fastcdc/chunker.js";
import { chunkList, fastcdcMatcher } from "./matchers/fastcdc/index.js";
import { fossilMatcher } from "./matchers/fossil/index.js";
import { gdeltaMatcher } from "./matchers/gdelta/index.js";
import { gitMatcher } from "./matchers/git.js";
import { myersMatcher } from "./matchers/myers.js";
import { optimalMatcher } from "./matchers/optimal/index.js";
import { percivalMatcher } from "./matchers/percival/index.js";
import { matchSignature, rsyncMatcher } from "./matchers/rsync.js";
import { vcdiffMatcher } from "./matchers/vcdiff/index.js";
import { webrunMatcher } from "./matchers/webrun.js";
import { mix } from "./mix/index.js";
import { resolveParams } from "./params.js";
import { relink } from "./relink/index.js";
import { wharf } from "./wharf.js";

export const fossil = compose(fossilMatcher);
export const dez = compose(dezMatcher);
export const vcdiff = compose(vcdiffMatcher);
export const git = compose(gitMatcher);
export const webrun = compose(webrunMatcher);
export const myers = compose(myersMatcher);
export const optimal = compose(optimalMatcher);
export const percival = compose(percivalMatcher);
export const gdelta = compose(gdeltaMatcher);
export const fastcdc: BuiltIn<Uint8Array> = {
  ...compose(fastcdcMatcher),
  signature: (old, params) => chunkList(old, resolveParams(fastcdc, params) as ChunkSizes),
};
export const rsync: BuiltIn<Promise<Uint8Array>> = {
  ...compose(rsyncMatcher),
  signature: (old, params) => rsyncSignature(old, resolveParams(rsync, params)),
};

/** rsync's second step on its own: a librsync delta from a signature, ours or rdiff's, and the new file. */
export async function rsyncDelta(signature: Uint8Array, next: Uint8Array): Promise<Uint8Array> {
  return writePatch(findFormat("rdiff"), await matchSignature(signature, next), new Uint8Array(0), next);
}

export const BUILT_INS: readonly BuiltIn[] = [
  fossil,
  dez,
  rsync,
  vcdiff,
  wharf,
  git,
  webrun,
  myers,
  optimal,
  percival,
  gdelta,
  fastcdc,
  dcb,
  dcz,
  mix,
  relink,
  gzip,
  brotli,
];
