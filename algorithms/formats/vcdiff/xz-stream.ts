/**
 * One of the three .xz streams of a patch. It comes in pieces, one in each window, and is never finished.
 * xdelta3 writes one endless block. HDiffPatch ends its blocks, and gives their sizes in their headers.
 */
import { gzipSync } from "node:zlib";
import { startsWith } from "../../bytes.js";
import { Reader } from "../reader.js";
import { unpackXz } from "./xz.js";

const MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0, 0];
/** The length of the check that ends each block, by its id: none, CRC-32 and CRC-64. */
const CHECK_BYTES: Record<number, number> = { 0: 0, 1: 4, 4: 8 };
const CRC_BYTES = 4;
const SIZE_FLAGS = [0x40, 0x80];
/** The filter's id, and the length of its one property, the dictionary's size. */
const LZMA2 = [0x21, 1];
/** The code for 64 MiB, the largest dictionary that the decoder takes. */
const MAX_DICTIONARY = 28;
const USE_XDELTA = "apply the patch with: xdelta3 -d -s OLD PATCH NEW";

/** Node 20.0 has no CRC-32 of its own, but gzip ends with one, and then a length. */
const crc32 = (bytes: Uint8Array): Uint8Array => gzipSync(bytes).subarray(-8, -4);

/** Steps over an LZMA2 chunk, and returns the size that it unpacks to. */
function skipChunk(input: Reader): number {
  const control = input.byte();
  if (control !== 1 && control !== 2 && control < 0x80) input.fail("invalid LZMA chunk", input.at - 1);
  const low = input.uint(2) + 1;
  if (control < 0x80) {
    input.skip(low);
    return low;
  }
  const propertyBytes = control >= 0xc0 ? 1 : 0;
  input.skip(input.uint(2) + 1 + propertyBytes);
  return (control & 31) * 2 ** 16 + low;
}

/** Steps over a block's header. Encoders may declare far more dictionary than they use, so a large one is cut down in place. */
function fitBlockHeader(input: Reader): void {
  const { array } = input.bytes;
  const start = input.at;
  const header = input.section(4 * array[start]);
  const fields = array.subarray(start, header.end);
  const crc = input.take(CRC_BYTES);
  if (!startsWith(crc, crc32(fields))) input.fail("invalid LZMA block header", start);
  header.skip(1);
  const flags = header.byte();
  for (const flag of SIZE_FLAGS) if (flags & flag) header.varintLE();
  if (!startsWith(header.take(LZMA2.length), LZMA2)) input.fail(`only the filter LZMA2 is read; ${USE_XDELTA}`, start);
  if (header.byte() <= MAX_DICTIONARY) return;
  array[header.at - 1] = MAX_DICTIONARY;
  crc.set(crc32(fields));
}

/** Steps over a stream's blocks, and returns the size that their chunks declare. A zero ends a block, or all of them. */
function walkBlocks(input: Reader): number {
  input.magic(MAGIC);
  const checkBytes = CHECK_BYTES[input.byte()] ?? input.fail(`only CRC checks are read; ${USE_XDELTA}`, input.at - 1);
  input.skip(CRC_BYTES);
  const goesOn = (): boolean => input.remaining > 0 && input.bytes.array[input.at] !== 0;
  let declared = 0;
  while (goesOn()) {
    fitBlockHeader(input);
    while (goesOn()) declared += skipChunk(input);
    // The end mark is padded to a multiple of four bytes.
    input.skip(Math.min(input.remaining, 4 - (input.at % 4) + checkBytes));
  }
  return declared;
}

export class XzStream {
  plainBytes = 0;
  /** Where the first piece is in the patch. */
  start = 0;
  private readonly pieces: Uint8Array[] = [];

  /** Takes the rest of a section, which says that it unpacks to `plainBytes`. */
  add(section: Reader, plainBytes: number): void {
    if (this.pieces.length === 0) this.start = section.at;
    this.pieces.push(section.take(section.remaining));
    this.plainBytes += plainBytes;
  }

  /** Undefined if the data is damaged. A fault in the stream's framing is thrown as one of `patch`. */
  unpack(patch: Reader): Uint8Array | undefined {
    if (this.pieces.length === 0) return new Uint8Array(0);
    const packed = Buffer.concat(this.pieces);
    const declared = patch.nested(this.start, "an LZMA stream", () => walkBlocks(Reader.of(patch.format, packed)));
    if (declared !== this.plainBytes)
      patch.fail(`a stream's LZMA chunks hold ${declared} bytes, but ${this.plainBytes} are declared`, this.start);
    return unpackXz(packed, this.plainBytes);
  }
}
