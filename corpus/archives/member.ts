/** A manifest's `member`: a file or folder inside an archive, which may itself be inside another. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../files/errors.js";
import { digestFile, isFolder } from "../../files/read.js";
import { cached } from "../cache.js";
import { describeSide, hasHash } from "../input.js";

const EXTRACTOR = fileURLToPath(new URL("./member-process.js", import.meta.url));

export interface WantedMember {
  archive: string;
  /** What messages call the archive, because a download's path in the cache would tell the user nothing. */
  title: string;
  /** One path for each level of archive, outermost first. */
  names: string[];
  sha256?: string;
}

/** Returns the member's path in the cache. The archive readers are asynchronous and loading is not, so a child runs them. */
export function extractMember({ archive, title, names, sha256 }: WantedMember): string {
  const refusal = (reason: string): InputError => new InputError(`cannot read ${title}: ${reason}`);
  if (isFolder(archive)) throw refusal('it is a folder, and "member" needs an archive');
  const extract = (scratch: string): string => {
    const out = join(scratch, "member");
    const { status, signal, error, stdout, stderr } = spawnSync(process.execPath, [EXTRACTOR], {
      input: JSON.stringify({ archive, names, scratch, out }),
      encoding: "utf8",
    });
    if (status !== 0) throw refusal(stdout || error?.message || stderr.trim() || `unpacking was stopped by ${signal}`);
    return out;
  };
  const isSound = (path: string): boolean => !sha256 || hasHash(describeSide(path, ""), sha256);
  return cached(["member", digestFile(archive).sha256, ...names], extract, isSound);
}
