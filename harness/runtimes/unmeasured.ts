/** Loads a contender for a command that makes or applies one patch, and so has no workers. */

import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Algorithm } from "../../algorithms/algorithm.js";
import { makeScratch } from "../../files/scratch.js";
import { buildLibrary } from "./c/compile.js";
import { inspectShipped } from "./c/libraries.js";
import type { LibrarySource, Source } from "./contender.js";
import { loadHosted } from "./host.js";
import { hostedAlgorithm } from "./hosted.js";
import { loadAlgorithm } from "./javascript/load.js";
import { Meter } from "./meter.js";

const LIBRARY_HOST = fileURLToPath(new URL("./c/library-host.js", import.meta.url));

function build(source: LibrarySource, scratch: string): Source {
  if (!source.shipped) return buildLibrary(source, scratch).source;
  const found = inspectShipped(source.shipped, scratch);
  if (found.unavailable) throw new Error(found.unavailable);
  return found.source;
}

export async function loadUnmeasured(source: Source): Promise<Algorithm> {
  if (source.kind !== "library") return loadAlgorithm(source);
  const scratch = makeScratch();
  try {
    const args = [process.execPath, LIBRARY_HOST, JSON.stringify(build(source, scratch))];
    return hostedAlgorithm(source.path, await loadHosted({ title: "its process", args }, new Meter()));
  } finally {
    // Windows cannot remove a library that is loaded.
    if (process.platform !== "win32") rmSync(scratch, { recursive: true, force: true });
  }
}
