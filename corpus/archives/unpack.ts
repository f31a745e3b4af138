/** `--unpack`: a pair of archives becomes the pair of what they hold. */
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../files/errors.js";
import { isFolder } from "../../files/read.js";
import { cached, cachePath, makeScratch } from "../cache.js";
import { archiveFormatOf } from "../compression.js";
import { describeSide, type Side } from "../input.js";
import { type Pair, withSides } from "../pair.js";
import { Extraction, type Limits } from "./extraction.js";
import { gunzip, readTar, readZip } from "./readers.js";

const LIMITS: Limits = { bytes: 2 * 2 ** 30, entries: 100_000 };
const READERS: Record<string, typeof readTar | undefined> = { tar: readTar, zip: readZip };
/** What macOS adds beside the folder that it packs. */
const MAC_CLUTTER = /^(__MACOSX|\._.*)$/;

async function expand(path: string, scratch: string, limits: Limits): Promise<string> {
  let inner = path;
  if (archiveFormatOf(path) === "gzip") {
    inner = join(scratch, "gunzipped");
    await gunzip(path, inner, limits.bytes);
  }
  const read = READERS[archiveFormatOf(inner) ?? ""];
  if (!read) return inner;
  const out = join(scratch, "folder");
  const extraction = new Extraction(out, limits);
  await read(inner, extraction);
  extraction.finish();
  return out;
}

/** The path of the contents, or undefined if it is no archive. */
async function contentsOf(side: Side, limits: Limits): Promise<string | undefined> {
  const format = side.folder ? undefined : archiveFormatOf(side.path);
  if (!format) return undefined;
  const refusal = (reason: string): InputError =>
    new InputError(`cannot unpack ${side.path}: ${reason}. Unpack it yourself and give the result, or drop --unpack`);
  if (format !== "gzip" && !READERS[format]) throw refusal(`it is ${format}, and --unpack opens gzip, tar and zip`);
  const key = ["unpacked", side.sha256];
  if (existsSync(cachePath(key))) return cachePath(key);
  const scratch = makeScratch();
  try {
    const made = await expand(side.path, scratch, limits).catch((error) => Promise.reject(refusal(error.message)));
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

export async function unpackPairs(pairs: Pair[], log: (message: string) => void, limits = LIMITS): Promise<Pair[]> {
  // A version of a series is in several pairs, and is hashed once.
  const described = new Map<string, Side>();
  const sideOf = (side: Side, contents: string | undefined, other: string): Side => {
    if (!contents) return side;
    const path = withoutWrapper(contents, other);
    const found = described.get(path) ?? describeSide(path, side.version);
    described.set(path, found);
    return { ...found, version: side.version };
  };
  const unpacked: Pair[] = [];
  for (const pair of pairs) {
    const [old, next] = [await contentsOf(pair.old, limits), await contentsOf(pair.new, limits)];
    unpacked.push(
      withSides(pair, sideOf(pair.old, old, next ?? pair.new.path), sideOf(pair.new, next, old ?? pair.old.path)),
    );
  }
  if (described.size === 0) log("--unpack changes nothing here: no input is a gzip, tar or zip file.");
  return unpacked;
}
