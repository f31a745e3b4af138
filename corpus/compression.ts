/** Tells archives and compressed files by their bytes, and how much of a container is compressed. */
import { type ByteRange, type Member, withWholeFile } from "./byte-range.js";
import { type Compression, embeddedStreams } from "./embedded-streams.js";
import { startsWithTarHeader, tarMembers } from "./tar-members.js";
import { findZip, zipCompresses, zipMembers } from "./zip-layout.js";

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
/** ar and cpio, whose last member may be a zip. */
const OTHER_CONTAINERS = /^(213c617263683e0a|30373037303[127]|c771)/;
const MAX_NESTING = 2;

/** A zip behind a launcher counts. One in the midst of other data is a mere resource, unless it is most of the file. */
function holdsZip(file: ByteRange): boolean {
  const zip = findZip(file);
  if (!zip) return false;
  const commentBytes = file.read(zip.end - 2, 2).readUInt16LE();
  return zip.end + commentBytes >= file.size || 2 * (zip.end - zip.start) >= file.size;
}

function formatOf(file: ByteRange, name: string): string | undefined {
  // Brotli has no magic.
  if (name.endsWith(".br")) return "brotli";
  const head = file.read(0, HEAD_BYTES).toString("hex");
  const format = Object.keys(MAGICS).find((each) => MAGICS[each].test(head));
  if (format) return format;
  if (TAR_MAGIC.test(file.read(TAR_MAGIC_OFFSET, HEAD_BYTES).toString("hex")) || startsWithTarHeader(file))
    return "tar";
  return !OTHER_CONTAINERS.test(head) && holdsZip(file) ? "zip" : undefined;
}

/** Any format that packs files, whether or not it compresses them. */
export function archiveFormatOf(path: string): string | undefined {
  return withWholeFile(path, (file) => formatOf(file, path));
}

function sum(parts: Compression[]): Compression {
  return {
    formats: [...new Set(parts.flatMap(({ formats }) => formats))],
    compressedBytes: parts.reduce((total, part) => total + part.compressedBytes, 0),
    bytes: parts.reduce((total, part) => total + part.bytes, 0),
  };
}

/** Only the outer archives are opened, so that a malformed one cannot take for ever. */
function measureMembers(members: Iterable<Member>, depth: number): Compression {
  const measureOne = ({ name, data }: Member): Compression =>
    depth < MAX_NESTING ? measure(data, name, depth + 1) : embeddedStreams(data);
  return sum(Array.from(members, measureOne));
}

function measure(file: ByteRange, name: string, depth: number): Compression {
  const format = formatOf(file, name);
  const zip = format === "zip" ? findZip(file) : undefined;
  if (!format) return embeddedStreams(file);
  if (format === "tar") return measureMembers(tarMembers(file), depth);
  if (format === "zip" && !zipCompresses(file)) {
    if (!zip) return embeddedStreams(file);
    return sum([embeddedStreams(file.part(0, zip.start)), measureMembers(zipMembers(file, zip), depth)]);
  }
  // A program before a zip is not compressed, and may be most of the file. A script there rarely changes.
  const isProgram = format === "zip" && file.read(0, 2).toString() !== "#!";
  const plainBytes = isProgram ? (zip?.start ?? 0) : 0;
  return { formats: [format], compressedBytes: file.size - plainBytes, bytes: file.size };
}

/** The formats, if at least half of what these files hold is compressed. */
export function mainCompressions(paths: string[]): string[] {
  const { formats, compressedBytes, bytes } = sum(
    paths.map((path) => withWholeFile(path, (file) => measure(file, path, 0))),
  );
  return 2 * compressedBytes >= bytes ? formats : [];
}

export function compressionOf(path: string): string | undefined {
  return mainCompressions([path])[0];
}
