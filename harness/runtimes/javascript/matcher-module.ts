import type { Awaitable } from "../../../algorithms/algorithm.js";
import { COPY, COPY_DIFF, COPY_NEW, EditScript } from "../../../algorithms/edit-script.js";
import type { Matcher } from "../../../algorithms/matchers/matcher.js";
import type { Params } from "../../../algorithms/params.js";

/** new[at, at + length) equals old[from, from + length), or earlier bytes of new if `source` says so. */
export interface Match {
  at: number;
  from: number;
  length: number;
  source?: "old" | "new";
  /** False if some of the bytes may differ. Only a match in old can be inexact. */
  exact?: boolean;
}

/** A module that only searches. It returns its matches in order, or an edit script, and gets every format. */
export interface UserMatcher<P = Params> extends Omit<Matcher<P>, "match"> {
  match(...args: Parameters<Matcher<P>["match"]>): Awaitable<Iterable<Match> | EditScript>;
}

function scriptOf(matches: Iterable<Match>, old: Uint8Array, next: Uint8Array): EditScript {
  const script = new EditScript();
  for (const match of matches) {
    const { at, from, length } = match;
    const fromNew = match.source === "new";
    const whole =
      Number.isInteger(at) && Number.isInteger(from) && Number.isInteger(length) && from >= 0 && length >= 0;
    if (
      !whole ||
      at < script.covered ||
      at + length > next.length ||
      (fromNew ? from >= at : from + length > old.length)
    ) {
      throw new RangeError(`the match ${JSON.stringify(match)} is out of order, or outside the files`);
    }
    if (fromNew && match.exact === false) {
      throw new RangeError(`the match ${JSON.stringify(match)} is inexact, so its source must be old`);
    }
    script.insertUpTo(at);
    if (match.exact === false) script.copyDiff(from, length);
    else script.push(fromNew ? COPY_NEW : COPY, from, length);
  }
  script.insertUpTo(next.length);
  return script;
}

/** Checks the ranges of copies with differences. Unlike a wrong exact copy, a wrong one of these could pass the round trip. */
function checkDiffs(script: EditScript, old: Uint8Array): EditScript {
  for (let i = 0; i < script.count; i++) {
    if (script.kinds[i] !== COPY_DIFF) continue;
    const from = script.froms[i];
    const length = script.lengths[i];
    if (from < 0 || length < 0 || from + length > old.length) {
      throw new RangeError(`copyDiff(${from}, ${length}) is outside old, which has ${old.length} bytes`);
    }
  }
  return script;
}

export function adaptMatcher(matcher: UserMatcher): Matcher {
  return {
    ...matcher,
    match(old, next, params, format) {
      const convert = (found: Iterable<Match> | EditScript): EditScript => {
        // `instanceof` would fail, because the module may have its own copy of the class.
        if (found && "kinds" in Object(found)) return checkDiffs(found as EditScript, old);
        if (found && Symbol.iterator in Object(found)) return scriptOf(found as Iterable<Match>, old, next);
        throw new TypeError("match must return { at, from, length } objects, or an EditScript");
      };
      const found = matcher.match(old, next, params, format);
      return found instanceof Promise ? found.then(convert) : convert(found);
    },
  };
}
