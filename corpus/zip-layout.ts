/** Finds a zip by the directory at its end, as `unzip` does, because a launcher may come before it and padding after. */
import type { ByteRange, Member } from "./byte-range.js";

const END_RECORD = "PK\x05\x06";
const END_RECORD_BYTES = 22;
const ZIP64_RECORD = "PK\x06\x06";
/** With the locator that follows it. */
const ZIP64_RECORD_BYTES = 56 + 20;
const DIRECTORY_ENTRY = "PK\x01\x02";
const DIRECTORY_ENTRY_BYTES = 46;
const FILE_HEADER = "PK\x03\x04";
const FILE_HEADER_BYTES = 30;
const METHOD_OFFSET = 10;
const ENTRY_PLACE_OFFSET = 42;
const TAIL_BYTES = 2 ** 17;

export interface ZipLayout {
  /** Where the zip's own offsets count from. */
  origin: number;
  /** Where its first file starts. */
  start: number;
  directory: number;
  /** Where its last record ends, before any comment. */
  end: number;
}

function layoutAt(file: ByteRange, at: number): ZipLayout | undefined {
  const record = file.read(at, END_RECORD_BYTES);
  if (record.length < END_RECORD_BYTES) return undefined;
  const end = at + END_RECORD_BYTES;
  if (at === 0) return { origin: 0, start: 0, directory: 0, end };
  const wide = file.read(Math.max(0, at - ZIP64_RECORD_BYTES), ZIP64_RECORD_BYTES);
  const isWide = at >= ZIP64_RECORD_BYTES && wide.toString("latin1", 0, 4) === ZIP64_RECORD;
  const directory = isWide ? at - ZIP64_RECORD_BYTES - Number(wide.readBigUInt64LE(40)) : at - record.readUInt32LE(12);
  const origin = directory - (isWide ? Number(wide.readBigUInt64LE(48)) : record.readUInt32LE(16));
  if (origin < 0) return undefined;
  const first = file.read(directory, DIRECTORY_ENTRY_BYTES);
  if (first.length < DIRECTORY_ENTRY_BYTES || first.toString("latin1", 0, 4) !== DIRECTORY_ENTRY) return undefined;
  const start = origin + first.readUInt32LE(ENTRY_PLACE_OFFSET);
  return { origin, start: start < directory ? start : origin, directory, end };
}

export function findZip(file: ByteRange): ZipLayout | undefined {
  const from = Math.max(0, file.size - TAIL_BYTES);
  const tail = file.read(from, TAIL_BYTES);
  for (let at = tail.lastIndexOf(END_RECORD); at >= 0; at = tail.subarray(0, at).lastIndexOf(END_RECORD)) {
    const layout = layoutAt(file, from + at);
    if (layout) return layout;
  }
  return undefined;
}

/** A zip may store its files as they are. The directory gives each one's method, and 0 is "stored". */
export function zipCompresses(file: ByteRange): boolean {
  const tail = file.read(Math.max(0, file.size - TAIL_BYTES), TAIL_BYTES);
  for (let at = tail.indexOf(DIRECTORY_ENTRY); at >= 0; at = tail.indexOf(DIRECTORY_ENTRY, at + 1)) {
    if (tail[at + METHOD_OFFSET] > 0) return true;
  }
  return false;
}

/** The files as they are stored. Those that lie beyond 4 GiB are left out. */
export function* zipMembers(file: ByteRange, { origin, directory }: ZipLayout): Generator<Member> {
  for (let at = directory; ; ) {
    const entry = file.read(at, DIRECTORY_ENTRY_BYTES);
    if (entry.length < DIRECTORY_ENTRY_BYTES || entry.toString("latin1", 0, 4) !== DIRECTORY_ENTRY) return;
    const [nameBytes, extraBytes, commentBytes] = [28, 30, 32].map((offset) => entry.readUInt16LE(offset));
    const place = origin + entry.readUInt32LE(ENTRY_PLACE_OFFSET);
    const header = file.read(place, FILE_HEADER_BYTES);
    if (header.length === FILE_HEADER_BYTES && header.toString("latin1", 0, 4) === FILE_HEADER) {
      const start = place + FILE_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
      const name = file.read(at + DIRECTORY_ENTRY_BYTES, nameBytes).toString();
      yield { name, data: file.part(start, entry.readUInt32LE(20)) };
    }
    at += DIRECTORY_ENTRY_BYTES + nameBytes + extraBytes + commentBytes;
  }
}
