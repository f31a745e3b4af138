import type { Awaitable } from "../../algorithms/algorithm.js";
import { COPY, COPY_NEW, EditScript } from "../../algorithms/edit-script.js";
import type { Matcher } from "../../algorithms/matchers/matcher.js";
import type { Params } from "../../algorithms/params.js";

/** new[at, at + length) equals old[from, from + length), or earlier bytes of new if `source` says so. */
export interface Match {
  at: number;
  from: number;
  length: number;
  source?: "old" | "new";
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
    script.insertUpTo(at);
    script.push(fromNew ? COPY_NEW : COPY, from, length);
  }
  script.insertUpTo(next.length);
  return script;
}

export function adaptMatcher(matcher: UserMatcher): Matcher {
  return {
    ...matcher,
    match(old, next, params, format) {
      const convert = (found: Iterable<Match> | EditScript): EditScript => {
        // Told by its shape, since the module may have its own copy of the class.
        if (found && "kinds" in Object(found)) return found as EditScript;
        if (found && Symbol.iterator in Object(found)) return scriptOf(found as Iterable<Match>, old, next);
        throw new TypeError("match must return { at, from, length } objects, or an EditScript");
      };
      const found = matcher.match(old, next, params, format);
      return found instanceof Promise ? found.then(convert) : convert(found);
    },
  };
}
