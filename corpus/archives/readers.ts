/** One reader for each format that `--unpack` opens. */
import { appendFileSync, createReadStream, writeFileSync } from "node:fs";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { createGunzip } from "node:zlib";
import { createCRC32 } from "hash-wasm";
import { Parser, type ReadEntry } from "tar";
import yauzl from "yauzl";
import { byteCounter, type Extraction } from "./extraction.js";

const FILE_TYPE = 0o170000;
const LINK_TYPE = 0o120000;
const MAX_TARGET_BYTES = 4096;
const PIECE_BYTES = 2 ** 20;

export async function gunzip(path: string, out: string, limit: number): Promise<void> {
  const count = byteCounter(limit);
  writeFileSync(out, "");
  let failure: unknown;
  await pipeline(createReadStream(path), createGunzip({ chunkSize: PIECE_BYTES }), async (pieces) => {
    for await (const piece of pieces) {
      try {
        count(piece.length);
        appendFileSync(out, piece);
      } catch (error) {
        failure = error;
        throw error;
      }
    }
    // Leaving the loop aborts the stream, and the pipeline would report that in place of the cause.
  }).catch((error) => Promise.reject(failure ?? error));
}

function refuseTarEntry({ path, type }: ReadEntry): never {
  throw new Error(`${JSON.stringify(path)} is not a plain file, a folder or a link (${type})`);
}

function takeTarEntry(entry: ReadEntry, into: Extraction): void {
  const { path, type, linkpath = "", mode = 0 } = entry;
  // GNU tar's sparse files in the pax format pass for plain ones, with a map in place of their holes.
  if (/(^|\/)GNUSparseFile\.\d+\//.test(path)) throw new Error(`${JSON.stringify(path)} is a sparse file`);
  if (type === "Directory") into.folder(path);
  else if (type === "SymbolicLink") into.link(path, linkpath);
  else if (type === "Link") into.hardLink(path, linkpath);
  else if (["File", "OldFile", "ContiguousFile"].includes(type)) entry.on("data", into.file(path, mode));
  else refuseTarEntry(entry);
  entry.resume();
}

export async function readTar(path: string, into: Extraction): Promise<void> {
  // The parser calls its listeners from write() and end(), so what they throw comes out here.
  const parser = new Parser({ strict: true, onReadEntry: (entry) => takeTarEntry(entry, into) });
  parser.on("ignoredEntry", refuseTarEntry);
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

export async function readZip(path: string, into: Extraction): Promise<void> {
  const open = promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open);
  const zip = await open(path, { lazyEntries: true, autoClose: false });
  const openEntry = promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip));
  const crc = await createCRC32();
  const read = async (entry: yauzl.Entry, take: (piece: Buffer) => void): Promise<void> => {
    if (entry.isEncrypted()) throw new Error(`${JSON.stringify(entry.fileName)} is encrypted`);
    crc.init();
    for await (const piece of await openEntry(entry)) {
      crc.update(piece);
      take(piece);
    }
    if (Number.parseInt(crc.digest(), 16) !== entry.crc32)
      throw new Error(`${JSON.stringify(entry.fileName)} is damaged: its checksum is wrong`);
  };
  try {
    for (let entry = await nextZipEntry(zip); entry; entry = await nextZipEntry(zip)) {
      const name = entry.fileName;
      const mode = entry.externalFileAttributes >>> 16;
      if (name.endsWith("/")) into.folder(name);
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
