import type { About, Awaitable } from "../algorithm.js";
import type { EditScript } from "../edit-script.js";
import type { Format, WriteOptions } from "../formats/format.js";
import type { Params } from "../params.js";

/** The search half of an algorithm. */
export interface Matcher<P = Params, Script extends Awaitable<EditScript> = Awaitable<EditScript>> extends About<P> {
  /** The default format. Default: `vcdiff`. */
  format?: string;
  /** `format` is where the script will go. Only a matcher that weighs real costs needs it. */
  match(old: Uint8Array, next: Uint8Array, params: P, format: Format): Script;
  writeOptions?(params: P): WriteOptions;
}
