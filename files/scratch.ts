import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { withFile } from "./errors.js";

/** A new, empty folder for temporary files, which the caller removes. */
export function makeScratch(parent = tmpdir(), prefix = "deltabench-"): string {
  return withFile("write", parent, () => mkdtempSync(join(parent, prefix)));
}
