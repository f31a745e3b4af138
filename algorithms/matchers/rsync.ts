/** The rsync algorithm as librsync has it. The delta step is given a signature, and never the old file. */

import { EditScript } from "../edit-script.js";
import { readSignature, rsyncSignature, type SignatureOptions, STRONG_BYTES } from "../formats/rdiff-signature.js";
import { BlockScanner } from "./block-scan.js";
import type { Matcher } from "./matcher.js";

export async function matchSignature(signature: Uint8Array, next: Uint8Array): Promise<EditScript> {
  const sums = await readSignature(signature);
  const script = new EditScript();
  new BlockScanner(sums).scan(next, 0, (at, length, block) => {
    script.insertUpTo(at);
    script.copyMerged(block.index * sums.blockSize, length);
  });
  script.insertUpTo(next.length);
  return script;
}

export const rsyncMatcher: Matcher<Required<SignatureOptions>, Promise<EditScript>> = {
  name: "rsync",
  description: "librsync's algorithm: weak and strong sums of blocks, from a signature alone",
  format: "rdiff",
  wasm: true,
  params: {
    blockSize: { default: 0, min: 0, max: 2 ** 24, description: "bytes in a block; 0 is librsync's rule" },
    rolling: { default: "rabinkarp", values: ["rabinkarp", "rollsum"], description: "the weak sum" },
    hash: { default: "blake2", values: ["blake2", "md4"], description: "the strong sum" },
    sumSize: {
      default: 0,
      min: -1,
      max: 32,
      description: "bytes kept of a strong sum; 0 is all, -1 the shortest safe",
    },
  },
  validate: ({ hash, sumSize }) =>
    sumSize > STRONG_BYTES[hash] ? `${hash} has only ${STRONG_BYTES[hash]} bytes, fewer than sumSize` : undefined,
  match: async (old, next, params) => matchSignature(await rsyncSignature(old, params), next),
};
