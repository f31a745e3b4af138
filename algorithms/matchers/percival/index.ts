/**
 * The search of Colin Percival's bsdiff, which makes the same choices as bsdiff 4.3.
 *
 * Exact matches from a suffix array of old only suggest shifts. New is laid over old at one shift for as long as no
 * match does clearly better, and the bytes that disagree are left to the format.
 *
 * Departures: the suffixes are sorted in linear time, and `scan.ts` bounds the work where bsdiff's is quadratic.
 */
import { MiB } from "../../algorithm.js";
import type { EditScript } from "../../edit-script.js";
import type { Params } from "../../params.js";
import type { Matcher } from "../matcher.js";
import { Scan } from "./scan.js";
import { suffixMemory } from "./suffix-array.js";

export const percivalMatcher: Matcher<Params, EditScript> = {
  name: "percival",
  description: "bsdiff's search: a suffix array, and copies that may differ from old",
  format: "bsdiff40",
  wasm: true,
  // Sorting takes at most 7 bytes for each byte of old, and WebAssembly has 4 GiB.
  maxInputBytes: 512 * MiB,
  params: {},
  match(old, next) {
    const script = new Scan(old, next).run();
    script.spare = suffixMemory();
    return script;
  },
};
