/** The child process of member.ts. It reads its job from standard input, and prints the reason if it fails. */
import { existsSync, mkdtempSync, readFileSync, realpathSync, renameSync } from "node:fs";
import { join, posix } from "node:path";
import { distance } from "fastest-levenshtein";
import { isFolder } from "../../files/read.js";
import { archiveFormatOf } from "../compression.js";
import { walk } from "../input.js";
import { canOpen, expand } from "./unpack.js";

interface Job {
  archive: string;
  names: string[];
  scratch: string;
  out: string;
}

/** A path that only adds folders to the wanted one comes first, because an archive's top folder is easy to forget. */
function nearestNames(wanted: string, folder: string): string {
  const { files, symlinks } = walk(folder, () => ({}));
  const gapOf = (path: string): number =>
    (path.endsWith(`/${wanted}`) ? 0 : distance(wanted, path)) + distance(posix.basename(wanted), posix.basename(path));
  const gaps = [...files, ...symlinks].map(({ path }) => ({ path, gap: gapOf(path) })).sort((a, b) => a.gap - b.gap);
  const nearest = gaps.slice(0, 3).map(({ path }) => JSON.stringify(path));
  return nearest.length > 0 ? `Nearest: ${nearest.join(", ")}` : "It holds no files";
}

async function memberOf(archive: string, name: string, scratch: string): Promise<string> {
  const format = isFolder(archive) ? undefined : archiveFormatOf(archive);
  if (!format) throw new Error(`it is not a zip or a tar, so it has no member ${JSON.stringify(name)}`);
  if (!canOpen(format)) throw new Error(`it is ${format}, and "member" opens only a zip or a tar`);
  const contents = await expand(archive, format, mkdtempSync(join(scratch, "level-")));
  if (!isFolder(contents)) throw new Error('it is one compressed file; leave out "member" and use --unpack');
  const path = join(contents, name);
  if (!existsSync(path)) throw new Error(`it has no member ${JSON.stringify(name)}. ${nearestNames(name, contents)}`);
  // Unpacking has refused every link that could lead outside.
  return realpathSync(path);
}

const { archive, names, scratch, out }: Job = JSON.parse(readFileSync(0, "utf8"));
let path = archive;
let place = "";
try {
  for (const name of names) {
    path = await memberOf(path, name, scratch);
    place += `in ${name}: `;
  }
  renameSync(path, out);
} catch (error) {
  process.stdout.write(place + (error as Error).message);
  process.exitCode = 1;
}
