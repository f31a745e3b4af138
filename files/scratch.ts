import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { withFile } from "./errors.js";

/** Creates an empty folder for temporary files. The caller must remove it. */
export function makeScratch(parent = tmpdir(), prefix = "deltabench-"): string {
  return withFile("write", parent, () => mkdtempSync(join(parent, prefix)));
}
