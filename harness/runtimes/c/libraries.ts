/** Finds out whether the contenders that ship as C can be built on this machine. */

import type { Contender, LibrarySource } from "../contender.js";
import { LIBRARIES, shippedFile } from "../shipped.js";
import { buildLibrary } from "./compile.js";
import { describeLibrary } from "./library.js";

export function shippedSource(name: string): LibrarySource {
  return { kind: "library", path: shippedFile(`c/${name}.c`), shipped: name };
}

export function inspectShipped(name: string, scratch: string): Contender {
  const { about, install } = LIBRARIES[name];
  const { description, params, maxInputBytes } = about;
  const known = { name, description, params, maxInputBytes, typed: name, source: shippedSource(name) };
  try {
    const built = buildLibrary(known.source, scratch);
    return { ...known, ...built, version: describeLibrary(built.source).version };
  } catch (error) {
    const { message } = error as Error;
    const cause = /error: (.*)/.exec(message)?.[1] ?? message.split(/[;\n]/)[0];
    return { ...known, unavailable: `${name} cannot be built (${cause}); to install it: ${install}` };
  }
}
