/** One reader for each format that `--unpack` opens. */
import { isUtf8 } from "node:buffer";
import { appendFileSync, createReadStream, createWriteStream, statSync } from "node:fs";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { createCRC32 } from "hash-wasm";
import { Parser, type ReadEntry } from "tar";
import yauzl from "yauzl";
import { withWholeFile } from "../byte-range.js";
import { findZip } from "../zip-layout.js";
import type { Extraction } from "./extraction.js";

const FILE_TYPE = 0o170000;
const LINK_TYPE = 0o120000;
const MAX_TARGET_BYTES = 4096;
const PIECE_BYTES = 2 ** 20;
const UTF8_FLAG = 0x800;
const COMMENT_LENGTH_BYTES = 2;

function refuseTarEntry({ path, type }: ReadEntry): never {
  throw new Error(`${JSON.stringify(path)} is not a plain file, a folder or a link (${type})`);
}

function takeTarEntry(entry: ReadEntry, into: Extraction): void {
  const { path, type, linkpath = "", mode = 0 } = entry;
  // GNU tar's sparse files in the pax format pass for plain ones, with a map in place of their holes.
  if (/(^|\/)GNUSparseFile\.\d+\//.test(path)) throw new Error(`${JSON.stringify(path)} is a sparse file`);
  if (type === "Directory" || type === "GNUDumpDir") into.folder(path);
  else if (type === "SymbolicLink") into.link(path, linkpath);
  else if (type === "Link") into.hardLink(path, linkpath);
  else if (["File", "OldFile", "ContiguousFile"].includes(type)) entry.on("data", into.file(path, mode));
  else refuseTarEntry(entry);
  entry.resume();
}

export async function readTar(path: string, into: Extraction): Promise<void> {
  // The parser calls its listeners from write() and end(), so what they throw comes out here.
  const parser = new Parser({ strict: true, onReadEntry: (entry) => takeTarEntry(entry, into) });
  parser.on("ignoredEntry", (entry: ReadEntry) => {
    if (entry.type !== "TapeVolumeHeader") refuseTarEntry(entry);
  });
  parser.on("error", (error: Error) => {
    throw error;
  });
  for await (const piece of createReadStream(path, { highWaterMark: PIECE_BYTES })) parser.write(piece);
  parser.end();
}

function nextZipEntry(zip: yauzl.ZipFile): Promise<yauzl.Entry | undefined> {
  return new Promise((resolve, reject) => {
    for (const event of ["entry", "end", "error"]) zip.removeAllListeners(event);
    zip.once("entry", resolve).once("end", resolve).once("error", reject).readEntry();
  });
}

/** yauzl wants a zip with nothing before or after it, so any other is copied to scratch without those bytes. */
async function bareZip(path: string, scratch: string): Promise<string> {
  const zip = withWholeFile(path, findZip);
  if (!zip || (zip.origin === 0 && zip.end === statSync(path).size)) return path;
  const bare = join(scratch, "bare.zip");
  const kept = { start: zip.origin, end: zip.end - COMMENT_LENGTH_BYTES - 1 };
  await pipeline(createReadStream(path, kept), createWriteStream(bare));
  appendFileSync(bare, Buffer.alloc(COMMENT_LENGTH_BYTES));
  return bare;
}

/** Many zip programs write UTF-8 without setting its flag. Only a name that cannot be UTF-8 is read as CP437. */
function nameOf({ generalPurposeBitFlag: flags, fileNameRaw, extraFields }: yauzl.Entry): string {
  return yauzl.getFileNameLowLevel(isUtf8(fileNameRaw) ? flags | UTF8_FLAG : flags, fileNameRaw, extraFields, false);
}

export async function readZip(path: string, into: Extraction, scratch: string): Promise<void> {
  const open = promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open);
  const zip = await open(await bareZip(path, scratch), { lazyEntries: true, autoClose: false, decodeStrings: false });
  const openEntry = promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip));
  const crc = await createCRC32();
  const read = async (entry: yauzl.Entry, take: (piece: Buffer) => void): Promise<void> => {
    if (entry.isEncrypted()) throw new Error(`${JSON.stringify(nameOf(entry))} is encrypted`);
    crc.init();
    for await (const piece of await openEntry(entry)) {
      crc.update(piece);
      take(piece);
    }
    if (Number.parseInt(crc.digest(), 16) !== entry.crc32)
      throw new Error(`${JSON.stringify(nameOf(entry))} is damaged: its checksum is wrong`);
  };
  try {
    for (let entry = await nextZipEntry(zip); entry; entry = await nextZipEntry(zip)) {
      const name = nameOf(entry);
      const mode = entry.externalFileAttributes >>> 16;
      if (name.endsWith("/") || (name === "" && entry.uncompressedSize === 0)) into.folder(name);
      else if ((mode & FILE_TYPE) !== LINK_TYPE) await read(entry, into.file(name, mode));
      else {
        if (entry.uncompressedSize > MAX_TARGET_BYTES) throw new Error(`the link ${JSON.stringify(name)} is too long`);
        const pieces: Buffer[] = [];
        await read(entry, (piece) => pieces.push(piece));
        into.link(name, Buffer.concat(pieces).toString());
      }
    }
  } finally {
    zip.close();
  }
}
