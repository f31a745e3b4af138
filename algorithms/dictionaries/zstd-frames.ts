/** Finds where zstd's frames end (RFC 8878). Node decodes one frame at a call, and may take a cut one for whole. */
import type { Reader } from "../formats/reader.js";

const MAGIC = 0xfd2fb528;
/** The low four bits are free. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const RLE_BLOCK = 1;

function littleEndian(input: Reader, width: number): number {
  return input.take(width).reduceRight((value, byte) => value * 256 + byte, 0);
}

function skipFrame(input: Reader): void {
  const descriptor = input.byte();
  const singleSegment = (descriptor >> 5) & 1;
  const windowBytes = 1 - singleSegment;
  const idBytes = [0, 1, 2, 4][descriptor & 3];
  const sizeBytes = [singleSegment, 2, 4, 8][descriptor >> 6];
  input.skip(windowBytes + idBytes + sizeBytes);
  for (let last = 0; !last; ) {
    const header = littleEndian(input, 3);
    last = header & 1;
    input.skip(((header >> 1) & 3) === RLE_BLOCK ? 1 : header >> 3);
  }
  if (descriptor & 4) input.skip(4);
}

/** Reads the rest of the input, and returns the frames that hold data. */
export function readFrames(input: Reader): Uint8Array[] {
  const frames: Uint8Array[] = [];
  while (input.remaining > 0 || frames.length === 0) {
    const start = input.at;
    const magic = littleEndian(input, 4);
    if (magic === MAGIC) {
      skipFrame(input);
      frames.push(input.bytes.array.subarray(start, input.at));
    } else if (magic - (magic % 16) === SKIPPABLE_MAGIC) input.skip(littleEndian(input, 4));
    else input.fail("no zstd frame starts here", start);
  }
  return frames;
}
