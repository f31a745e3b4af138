/**
 * An LZ77 matcher over old and new together, in the manner of VCDIFF's encoders. RFC 3284 prescribes no search.
 *
 * Each position has three sources of candidates: the places in old where recent copies would resume after a small
 * edit; hash chains over samples of old; and hash chains over the parts of the window that were searched before.
 * The one that saves most is taken, unless the next position has a better one. It is then extended backward, over
 * literals and over any shorter copies that it turns out to cover.
 * The search is in `kernel.as.ts`, which runs as WebAssembly.
 */
import { COPY, EditScript } from "../../edit-script.js";
import { MAX_WINDOW } from "../../formats/vcdiff/layout.js";
import type { Matcher } from "../matcher.js";
import { type Level, Search } from "./search.js";

type VcdiffParams = { level: number; window: number; checksum: boolean };

/** How hard each level looks. */
const LEVELS: Level[] = [
  { step: 32, oldDepth: 1, newDepth: 1, enough: 8 },
  { step: 16, oldDepth: 2, newDepth: 2, enough: 16 },
  { step: 8, oldDepth: 4, newDepth: 4, enough: 32 },
  { step: 6, oldDepth: 6, newDepth: 6, enough: 48 },
  { step: 4, oldDepth: 8, newDepth: 8, enough: 64 },
  { step: 3, oldDepth: 16, newDepth: 16, enough: 96 },
  { step: 2, oldDepth: 24, newDepth: 24, enough: 128 },
  { step: 1, oldDepth: 32, newDepth: 32, enough: 192 },
  { step: 1, oldDepth: 64, newDepth: 64, enough: 256 },
];

function matchWindow({ kernel, edit }: Search, script: EditScript, oldLength: number, windowEnd: number): void {
  kernel.setWindow(script.covered, windowEnd);
  for (let length = kernel.findFrom(script.covered); length > 0; length = kernel.findFrom(script.covered)) {
    const kind = edit[0];
    const start = edit[2];
    script.insertUpTo(start);
    script.retract(start - edit[3]);
    const back = start - script.covered;
    const from = edit[1] - back;
    kernel.rememberAddress(kind === COPY ? from : oldLength + from);
    script.push(kind, from, back + length);
  }
  script.insertUpTo(windowEnd);
}

export const vcdiffMatcher: Matcher<VcdiffParams, EditScript> = {
  name: "vcdiff",
  description: "LZ77 over old and new together, with lazy matching",
  format: "vcdiff",
  wasm: true,
  params: {
    level: { default: 3, min: 1, max: LEVELS.length, description: "how hard it searches" },
    window: { default: MAX_WINDOW, min: 16, max: MAX_WINDOW, description: "bytes of new in each window" },
    checksum: { default: false, description: "add xdelta3's Adler-32 to each window" },
  },
  validate: (params: VcdiffParams & { format?: string }) =>
    params.checksum && params.format !== "vcdiff" ? "checksum=true needs format=vcdiff" : undefined,
  writeOptions: ({ window, checksum }) => ({ window, checksum }),
  match(old, next, { level, window }) {
    const script = new EditScript();
    const search = new Search(old, next, LEVELS[level - 1]);
    while (script.covered < next.length) {
      matchWindow(search, script, old.length, Math.min(next.length, script.covered + window));
    }
    return script;
  },
};
