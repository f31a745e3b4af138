/**
 * Gdelta (Tan and others, 2020 and 2024), written from descriptions of its public code.
 *
 * A common prefix and suffix become copies, and only the middles are searched. Every `step`-th word of old goes into a
 * table under its Gear hash, where it overwrites whatever was there: there are no chains. Each position of new is probed
 * once, and a hit is grown both ways and taken. Those steps are in `kernel.as.ts`, which runs as WebAssembly.
 *
 * Departures: the hash's random table is FastCDC's, which changes only the collisions; and where `word` does not divide
 * 64, the hash's shift is rounded up.
 */
import { MiB } from "../../algorithm.js";
import { Bytes, matchBackward, matchForward } from "../../bytes.js";
import { EditScript } from "../../edit-script.js";
import type { Matcher } from "../matcher.js";
import { Search } from "./search.js";

type GdeltaParams = { word: number; step: number; skip: boolean };

/** A common end must be longer than this to become a copy. */
const SHORT_END = 16;
const SUFFIX_CHUNK = 4096;

function commonSuffix(old: Bytes, next: Bytes, limit: number): number {
  const chunk = ({ array, length }: Bytes, before: number): Uint8Array =>
    array.subarray(length - before - SUFFIX_CHUNK, length - before);
  let same = 0;
  while (same + SUFFIX_CHUNK <= limit && Buffer.compare(chunk(old, same), chunk(next, same)) === 0)
    same += SUFFIX_CHUNK;
  return same + matchBackward(old, old.length - same, next, next.length - same, limit - same);
}

/** Both middles start where the script has got to. */
function matchMiddles(script: EditScript, old: Uint8Array, next: Uint8Array, { word, step, skip }: GdeltaParams): void {
  const start = script.covered;
  if (old.length < word || next.length < word) return;
  const search = new Search(old, next, word, step);
  while (script.covered - start + word <= next.length) {
    const length = search.findFrom(script.covered - start, skip);
    if (length === 0) return;
    script.insertUpTo(start + search.match[0]);
    script.copy(start + search.match[1], length);
  }
}

function match(oldBytes: Uint8Array, nextBytes: Uint8Array, params: GdeltaParams): EditScript {
  const [old, next] = [new Bytes(oldBytes), new Bytes(nextBytes)];
  const shorter = Math.min(old.length, next.length);
  const worthwhile = (length: number): number => (length > SHORT_END ? length : 0);
  const prefix = worthwhile(matchForward(old, 0, next, 0, shorter));
  const suffix = worthwhile(commonSuffix(old, next, shorter - prefix));
  const middle = ({ array, length }: Bytes): Uint8Array => array.subarray(prefix, length - suffix);

  const script = new EditScript();
  script.copy(0, prefix);
  matchMiddles(script, middle(old), middle(next), params);
  script.insertUpTo(next.length - suffix);
  script.copy(old.length - suffix, suffix);
  return script;
}

export const gdeltaMatcher: Matcher<GdeltaParams, EditScript> = {
  name: "gdelta",
  description: "Gdelta: a Gear hash, one probe and no chains",
  format: "vcdiff",
  wasm: true,
  // The index takes up to 8 bytes for each byte of old, and WebAssembly has 4 GiB for that and both files.
  maxInputBytes: 384 * MiB,
  params: {
    word: { default: 16, min: 2, max: 64, description: "bytes hashed, and the shortest copy" },
    step: { default: 2, min: 1, max: 1024, description: "distance between the indexed words" },
    skip: { default: false, description: "after a miss, skip a quarter of the distance since the last match" },
  },
  match,
};
