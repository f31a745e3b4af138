/**
 * Fossil's delta encoder. With the defaults it makes the same choices as Fossil's C code on x86, quirks included.
 *
 * Old is cut into blocks of `nhash` bytes, which are hashed into as many buckets. A window slides over new. Every
 * block in the window's bucket is extended both ways, and the longest match that pays for itself is taken at once.
 * Those steps are in `kernel.as.ts`, which runs as WebAssembly.
 */

import { EditScript } from "../../edit-script.js";
import type { Matcher } from "../matcher.js";
import { Search } from "./search.js";

export const fossilMatcher: Matcher<{ nhash: number; candidates: number }, EditScript> = {
  name: "fossil",
  description: "Fossil's encoder: an Adler-style hash of aligned blocks, and a cost test",
  format: "fossil",
  wasm: true,
  params: {
    nhash: { default: 16, min: 2, max: 4096, description: "bytes in a hashed block" },
    candidates: { default: 250, min: 1, max: 100000, description: "most blocks tried at one position" },
  },
  match(old, next, { nhash, candidates }, format) {
    const script = new EditScript();
    if (old.length > nhash) {
      const search = new Search(old, next, nhash, candidates);
      if (format.name === "fossil") script.fossilChecksum = search.checksumOfNew();
      while (next.length - script.covered > nhash) {
        const length = search.findFrom(script.covered);
        if (length === 0) break;
        script.insertUpTo(search.match[0]);
        script.copy(search.match[1], length);
      }
    }
    script.insertUpTo(next.length);
    return script;
  },
};
