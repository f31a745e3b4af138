/** Finds the files in a tar without reading their contents. */
import { Header } from "tar";
import type { ByteRange, Member } from "./byte-range.js";

const BLOCK = 512;
const CHECKSUM_FIELD = [148, 156];

/** The oldest tars have no magic, so the checksum tells a header. */
function headerAt(file: ByteRange, at: number): Header | undefined {
  const block = file.read(at, BLOCK);
  if (block.length < BLOCK || !/^ *[0-7]+[\0 ]*$/.test(block.toString("latin1", ...CHECKSUM_FIELD))) return undefined;
  try {
    const header = new Header(block);
    return header.cksumValid ? header : undefined;
  } catch {
    // A field that should be a number is none.
    return undefined;
  }
}

export const startsWithTarHeader = (file: ByteRange): boolean => headerAt(file, 0) !== undefined;

export function* tarMembers(file: ByteRange): Generator<Member> {
  let at = 0;
  for (let header = headerAt(file, at); header; header = headerAt(file, at)) {
    const size = Math.max(0, header.size ?? 0);
    if (/^(Old|Contiguous)?File$/.test(header.type))
      yield { name: header.path ?? "", data: file.part(at + BLOCK, size) };
    at += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
  }
}
