/** `--unpack`: a pair of archives becomes the pair of what they hold. */
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../files/errors.js";
import { isFolder } from "../../files/read.js";
import { withWholeFile } from "../byte-range.js";
import { cached, cachePath, makeScratch } from "../cache.js";
import { archiveFormatOf } from "../compression.js";
import { describeSide, type Side } from "../input.js";
import { type Pair, withSides } from "../pair.js";
import { findZip } from "../zip-layout.js";
import { canDecompress, decompress } from "./decompress.js";
import { Extraction, type Limits } from "./extraction.js";
import { readTar, readZip } from "./readers.js";

const LIMITS: Limits = { bytes: 2 * 2 ** 30, entries: 100_000 };
const READERS: Record<string, typeof readZip | undefined> = { tar: readTar, zip: readZip };
/** Raise it when an archive would unpack differently, so that the cache does not serve the old contents. */
const REVISION = "2";
/** What macOS adds beside the folder that it packs. */
const MAC_CLUTTER = /^(__MACOSX|\._.*)$/;

export const canOpen = (format: string): boolean => canDecompress(format) || format in READERS;

/** Returns a folder in `scratch` for a tar or a zip, and a file there for any other compressed file. */
export async function expand(path: string, format: string, scratch: string, limits = LIMITS): Promise<string> {
  let inner = path;
  if (canDecompress(format)) {
    inner = join(scratch, "decompressed");
    await decompress(format, path, inner, limits.bytes);
  }
  const read = READERS[archiveFormatOf(inner) ?? ""];
  if (!read) return inner;
  const out = join(scratch, "folder");
  const extraction = new Extraction(out, limits);
  await read(inner, extraction, scratch);
  extraction.finish();
  return out;
}

/** The path of the contents, or its own path if it is no archive. */
async function contentsOf(side: Side, limits: Limits): Promise<string> {
  const format = side.folder ? undefined : archiveFormatOf(side.path);
  if (!format) return side.path;
  const refusal = (reason: string): InputError =>
    new InputError(`cannot unpack ${side.path}: ${reason}. Unpack it yourself and give the result, or drop --unpack`);
  if (!canOpen(format)) throw refusal(`it is ${format}, which --unpack does not open`);
  const key = ["unpacked", REVISION, side.sha256];
  if (existsSync(cachePath(key))) return cachePath(key);
  const scratch = makeScratch();
  try {
    const made = await expand(side.path, format, scratch, limits).catch((error) =>
      Promise.reject(refusal(error.message)),
    );
    return cached(key, () => made);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

interface Top {
  names: string[];
  /** The folder that holds everything, if there is one. */
  wrapper?: string;
}

function topOf(path: string): Top {
  if (!isFolder(path)) return { names: [] };
  const entries = readdirSync(path, { withFileTypes: true }).filter(({ name }) => !MAC_CLUTTER.test(name));
  const isWrapped = entries.length === 1 && entries[0].isDirectory();
  return { names: entries.map(({ name }) => name), wrapper: isWrapped ? entries[0].name : undefined };
}

/** A lone app-1.2/ would unmatch every path. A lone bin/ stays if the other side has it among other things. */
function withoutWrapper(path: string, other: string): string {
  const { wrapper } = topOf(path);
  const beside = topOf(other);
  return wrapper && (beside.wrapper || !beside.names.includes(wrapper)) ? join(path, wrapper) : path;
}

/** The path, and each lone folder below it. */
function levelsOf(path: string): string[] {
  const { wrapper } = topOf(path);
  return wrapper ? [path, ...levelsOf(join(path, wrapper))] : [path];
}

type Roots = [old: string, next: string];

function shareNames([old, next]: Roots): boolean {
  const names = new Set(topOf(old).names);
  return topOf(next).names.some((name) => names.has(name));
}

/** Each archive loses its wrapper. If no name matches then, the sides may be wrapped to different depths. */
function rootsOf(pair: Pair, old: string, next: string): Roots {
  const [oldIsPacked, newIsPacked] = [old !== pair.old.path, next !== pair.new.path];
  if (!oldIsPacked && !newIsPacked) return [old, next];
  const usual: Roots = [oldIsPacked ? withoutWrapper(old, next) : old, newIsPacked ? withoutWrapper(next, old) : next];
  if (shareNames(usual)) return usual;
  const newLevels = levelsOf(next);
  const others = levelsOf(old).flatMap((level) => newLevels.map((other): Roots => [level, other]));
  return others.find(shareNames) ?? usual;
}

function launcherNote({ path, folder }: Side): string[] {
  const start = !folder && archiveFormatOf(path) === "zip" ? withWholeFile(path, findZip)?.start : 0;
  return start ? [`Leaving out the ${start.toLocaleString("en")} bytes that come before the zip in ${path}.`] : [];
}

export async function unpackPairs(pairs: Pair[], log: (message: string) => void, limits = LIMITS): Promise<Pair[]> {
  // A version of a series is in several pairs, and is hashed once.
  const described = new Map<string, Side>();
  const sideAt = (side: Side, path: string): Side => {
    if (path === side.path) return side;
    const found = described.get(path) ?? describeSide(path, side.version);
    described.set(path, found);
    return { ...found, version: side.version };
  };
  const unpacked: Pair[] = [];
  for (const pair of pairs) {
    const [old, next] = rootsOf(pair, await contentsOf(pair.old, limits), await contentsOf(pair.new, limits));
    unpacked.push(withSides(pair, sideAt(pair.old, old), sideAt(pair.new, next)));
  }
  for (const note of new Set(pairs.flatMap((pair) => [pair.old, pair.new].flatMap(launcherNote)))) log(note);
  if (described.size === 0) log("--unpack changes nothing here: no input is a tar, a zip or a compressed file.");
  return unpacked;
}
