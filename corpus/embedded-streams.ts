/**
 * Finds compressed streams in a container of any kind, such as a cpio, a disk image or an installer. A stream starts at
 * a format's header, and is taken to last for as long as the bytes look like neither text, machine code nor padding.
 */
import type { ByteRange } from "./byte-range.js";

export interface Compression {
  formats: string[];
  compressedBytes: number;
  /** All of the contents, without a container's padding. */
  bytes: number;
}

/** The patterns, in hexadecimal, check more than the magic, which a large file could hold by chance. */
const HEADERS = [
  { format: "gzip", magic: "1f8b08", pattern: /^.{6}[01].{9}0[024](0.|ff)/ },
  { format: "zip", magic: "504b0304", pattern: /^.{10}0.{5}(08|09|0c|0e|5d|5f)00/ },
  { format: "xz", magic: "fd377a585a00", pattern: /^.{12}000/ },
  { format: "zstd", magic: "28b52ffd", pattern: /^.{8}(0[04][0-8][08]|[268a][04])/ },
  { format: "bzip2", magic: "425a68", pattern: /^.{6}3[1-9]314159265359/ },
  { format: "lz4", magic: "04224d18", pattern: /^.{8}[4-7][048c][4-7]0/ },
  { format: "7z", magic: "377abcaf271c", pattern: /^.{12}00/ },
];
const HEADER_BYTES = 16;
const PIECE_BYTES = 2 ** 20;
const WINDOW_BYTES = 256;
/** A window of random bytes has about 160 different values, and one of text or machine code under 100. */
const RANDOM_VALUES = 110;
/**
 * A stream may have stretches that do not look compressed, such as its tables or very regular data. It ends at one that
 * is longer than this many windows, and also longer than the stream so far.
 */
const DULL_WINDOWS = 16;

/** The format of each header, by the number of its window. */
function headersIn(file: ByteRange): Map<number, string> {
  const found = new Map<number, string>();
  for (let from = 0; from < file.size; from += PIECE_BYTES) {
    const piece = file.read(from, PIECE_BYTES + HEADER_BYTES);
    for (const { format, magic, pattern } of HEADERS) {
      for (let at = piece.indexOf(magic, 0, "hex"); at >= 0; at = piece.indexOf(magic, at + 1, "hex")) {
        if (pattern.test(piece.toString("hex", at, at + HEADER_BYTES)))
          found.set(Math.floor((from + at) / WINDOW_BYTES), format);
      }
    }
  }
  return found;
}

/** Very regular data compresses to a few repeating values. Text has few high bytes, and machine code has many zeros. */
function looksCompressed(window: Buffer): boolean {
  const counts = new Uint16Array(256);
  let [values, high] = [0, 0];
  for (const byte of window) {
    if (counts[byte]++ === 0) values++;
    high += byte >> 7;
  }
  return values >= RANDOM_VALUES || (values > 2 && high >= WINDOW_BYTES / 4 && counts[0] <= WINDOW_BYTES / 64);
}

/** Whether it is one byte over and over, such as the zeros of a disk or the ones of erased flash. */
const isPadding = (window: Buffer): boolean => window.subarray(1).equals(window.subarray(0, -1));

export function embeddedStreams(file: ByteRange): Compression {
  const headers = headersIn(file);
  if (headers.size === 0) return { formats: [], compressedBytes: 0, bytes: file.size };
  const formats = new Set<string>();
  let [compressedBytes, bytes, streamWindows, dull, format] = [0, 0, 0, DULL_WINDOWS, ""];
  for (let from = 0; from < file.size; from += PIECE_BYTES) {
    const piece = file.read(from, PIECE_BYTES);
    for (let at = 0; at < piece.length; at += WINDOW_BYTES) {
      const window = piece.subarray(at, at + WINDOW_BYTES);
      const header = headers.get((from + at) / WINDOW_BYTES);
      if (header) [format, streamWindows, dull] = [header, 0, 0];
      if (dull < Math.max(DULL_WINDOWS, streamWindows) && looksCompressed(window)) {
        formats.add(format);
        compressedBytes += window.length;
        streamWindows++;
        dull = 0;
      } else dull++;
      if (!isPadding(window)) bytes += window.length;
    }
  }
  return { formats: [...formats], compressedBytes, bytes };
}
