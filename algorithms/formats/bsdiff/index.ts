/** bsdiff's patch: triples, the differences of copied bytes from old, and literals, each compressed apart. */
import { startsWith } from "../../bytes.js";
import type { Format } from "../format.js";
import { varintSize } from "../writer.js";
import { BROTLI, BSDF2, BSDIFF40, BSDIFF43, BZIP2 } from "./layout.js";
import { readBsdf2, readBsdiff } from "./read.js";
import { writeBlocks } from "./write.js";

const SHARED: Pick<Format, "expresses" | "costs" | "compresses"> = {
  expresses: { copyNew: false, run: false, diff: true },
  // Estimates, counted in literals: what a triple costs is up to the compressor, which shrinks the literals too.
  costs: { insert: () => 1, copy: () => 8, address: varintSize },
  compresses: true,
};

/** It also reads BSDIFF43, which holds the same three things in one body. */
export const bsdiff40Format: Format = {
  ...SHARED,
  name: "bsdiff40",
  recognises: (patch) => startsWith(patch, BSDIFF40) || startsWith(patch, BSDIFF43),
  read: readBsdiff,
  write: (script, old, next) => writeBlocks(BSDIFF40, BZIP2, script, old, next),
};

/** Android's variant, which names a codec for each block. */
export const bsdf2Format: Format = {
  ...SHARED,
  name: "bsdf2",
  recognises: (patch) => startsWith(patch, BSDF2),
  read: readBsdf2,
  write: (script, old, next) => writeBlocks(Uint8Array.of(...BSDF2, BROTLI, BROTLI, BROTLI), BROTLI, script, old, next),
};
