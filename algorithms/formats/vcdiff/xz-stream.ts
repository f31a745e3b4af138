/** One of xdelta3's three .xz streams. It comes in pieces, one in each window, and is never finished. */
import { gzipSync } from "node:zlib";
import { startsWith } from "../../bytes.js";
import type { Reader } from "../reader.js";
import { Writer } from "../writer.js";
import { unpackXz } from "./xz.js";

/** The magic, the flags for no check, and their CRC. */
const STREAM_HEADER = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0, 0, 0, 0xff, 0x12, 0xd9, 0x41];
const BLOCK_HEADER_BYTES = 12;
/** A block header of that length, with no sizes and one filter, LZMA2. The dictionary's size and a CRC follow. */
const BLOCK_START = [2, 0, 0x21, 1];

/** Node 20.0 has no CRC-32 of its own, but gzip ends with one, and then a length. */
const crc32 = (bytes: Uint8Array): Uint8Array => gzipSync(bytes).subarray(-8, -4);
const padding = (length: number): Uint8Array => new Uint8Array(-length & 3);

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

/** What xdelta3 leaves out: the block's end mark, an index of that one block, and the footer. */
function ending(streamBytes: number, plainBytes: number): Uint8Array[] {
  const blockBytes = streamBytes - STREAM_HEADER.length + 1;
  const writer = new Writer(24);
  writer.append([0, 1]);
  writer.varintLE(blockBytes);
  writer.varintLE(plainBytes);
  writer.append(padding(writer.at));
  const index = writer.finish();
  const footer = Uint8Array.of(index.length / 4, 0, 0, 0, 0, 0);
  return [Uint8Array.of(0), padding(blockBytes), index, crc32(index), crc32(footer), footer, Buffer.from("YZ")];
}

export class XzStream {
  plainBytes = 0;
  /** Where the first piece is in the patch. */
  start = 0;
  private readonly pieces: Uint8Array[] = [];

  /** Takes the rest of a section, and checks that its chunks declare `plainBytes`. Nothing is unpacked yet. */
  add(section: Reader, plainBytes: number): void {
    const from = section.at;
    if (this.pieces.length === 0) {
      this.start = from;
      section.magic(STREAM_HEADER);
      if (!startsWith(section.take(BLOCK_HEADER_BYTES), BLOCK_START)) section.fail("invalid LZMA block header", from);
    }
    let declared = 0;
    while (section.remaining > 0) declared += skipChunk(section);
    if (declared !== plainBytes)
      section.fail(`a section's LZMA chunks hold ${declared} bytes, but ${plainBytes} are declared`, from);
    this.pieces.push(section.bytes.array.subarray(from, section.end));
    this.plainBytes += plainBytes;
  }

  /** Undefined if the data is damaged. */
  unpack(): Uint8Array | undefined {
    if (this.plainBytes === 0) return new Uint8Array(0);
    const length = this.pieces.reduce((sum, piece) => sum + piece.length, 0);
    return unpackXz(Buffer.concat([...this.pieces, ...ending(length, this.plainBytes)]), this.plainBytes);
  }
}
