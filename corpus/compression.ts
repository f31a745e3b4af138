/** Tells compressed releases by their first bytes. Only the format's name is wanted here. */
import { fstatSync, readSync } from "node:fs";
import { withDescriptor } from "../files/read.js";

/** Each format's magic, in hexadecimal. */
const MAGICS: Record<string, RegExp> = {
  gzip: /^1f8b08/,
  zip: /^504b0304/,
  xz: /^fd377a585a00/,
  zstd: /^(28b52ffd|5.2a4d18)/,
  bzip2: /^425a683[1-9]314159265359/,
  "7z": /^377abcaf271c/,
  lz4: /^(04224d18|02214c18)/,
  lzip: /^4c5a495001/,
  lzma: /^5d0000.{4}f{16}/,
  compress: /^1f9d90/,
  rar: /^526172211a07/,
  cab: /^4d53434600000000/,
  deb: /^213c617263683e0a64656269616e/,
  rpm: /^edabeedb/,
  squashfs: /^68737173/,
};
const HEAD_BYTES = 16;
/** "ustar", as POSIX and as GNU end it. */
const TAR_MAGIC = /^7573746172(00|202000)/;
const TAR_MAGIC_OFFSET = 257;
const ZIP_TAIL_BYTES = 2 ** 17;
const ZIP_DIRECTORY_ENTRY = "PK\x01\x02";
const ZIP_METHOD_OFFSET = 10;

function readAt(descriptor: number, position: number, length: number): Buffer {
  const buffer = Buffer.alloc(length);
  return buffer.subarray(0, readSync(descriptor, buffer, 0, length, position));
}

/** A zip may store its files as they are. The directory at its end gives each one's method, and 0 is "stored". */
function zipCompresses(descriptor: number): boolean {
  const { size } = fstatSync(descriptor);
  const length = Math.min(size, ZIP_TAIL_BYTES);
  const tail = readAt(descriptor, size - length, length);
  for (let at = tail.indexOf(ZIP_DIRECTORY_ENTRY); at >= 0; at = tail.indexOf(ZIP_DIRECTORY_ENTRY, at + 1)) {
    if (tail[at + ZIP_METHOD_OFFSET] > 0) return true;
  }
  return false;
}

/** Any format that packs files, whether or not it compresses them. */
export function archiveFormatOf(path: string): string | undefined {
  // Brotli has no magic.
  if (path.endsWith(".br")) return "brotli";
  return withDescriptor(path, (descriptor) => {
    const head = readAt(descriptor, 0, HEAD_BYTES).toString("hex");
    const format = Object.keys(MAGICS).find((name) => MAGICS[name].test(head));
    if (format) return format;
    return TAR_MAGIC.test(readAt(descriptor, TAR_MAGIC_OFFSET, HEAD_BYTES).toString("hex")) ? "tar" : undefined;
  });
}

export function compressionOf(path: string): string | undefined {
  const format = archiveFormatOf(path);
  const isStored = format === "tar" || (format === "zip" && !withDescriptor(path, zipCompresses));
  return isStored ? undefined : format;
}
