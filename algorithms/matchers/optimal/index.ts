/**
 * The cheapest parse that can be found under a format's real costs. It is a best effort, not a proven minimum: the
 * candidates are limited by `effort`, and what an address costs in VCDIFF depends on the whole path before it.
 *
 * `finder.ts` proposes matches, `paths.ts` keeps the cheapest way to reach each position, and `parser.ts` drives both.
 */
import { MiB } from "../../algorithm.js";
import type { EditScript } from "../../edit-script.js";
import type { Matcher } from "../matcher.js";
import { Parser } from "./parser.js";

export const optimalMatcher: Matcher<{ effort: number }, EditScript> = {
  name: "optimal",
  description: "the cheapest parse found under the format's real costs",
  format: "vcdiff",
  maxInputBytes: 128 * MiB,
  params: { effort: { default: 5, min: 1, max: 9, description: "trades time for size" } },
  match: (old, next, { effort }, format) => new Parser(old, next, effort, format).parse(),
};
