/** The compressions that a patch's first byte can name. */
import { startsWith } from "../../bytes.js";
import { bunzip2 } from "../bsdiff/bzip2.js";
import { wrapperOf } from "../foreign.js";
import { Reader } from "../reader.js";
import { expandHeatshrink, heatshrinkBits } from "./heatshrink.js";
import { unpackLzma } from "./lzma.js";

/** Unpacks the rest of a patch. Returns undefined if that is more than `most` bytes. `likely` is a first guess. */
type Unpack = (input: Reader, most: number, likely: number) => Uint8Array | undefined;

export interface Compression {
  name: string;
  /** Whether a stream starts as a compressed body would. */
  starts(stream: Uint8Array): boolean;
  /** Absent for one that is not read. */
  unpack?: Unpack;
}

const [CRLE_LITERALS, CRLE_RUN] = [0, 1];

/** detools' run-length code. Each item is a kind, a count, and then that many bytes or one to repeat. */
function expandCrle(input: Reader, plain?: Uint8Array): number {
  let length = 0;
  while (input.remaining > 0) {
    const kind = input.byte();
    if (kind > CRLE_RUN) input.fail(`unknown CRLE item ${kind}`, input.at - 1);
    const count = input.varintLE();
    const data = input.take(kind === CRLE_LITERALS ? count : 1);
    if (kind === CRLE_LITERALS) plain?.set(data, length);
    else plain?.fill(data[0], length, length + count);
    length += count;
  }
  return length;
}

/** A first pass only counts, so that a stream which is too long takes no memory. */
function countingFirst(expand: (input: Reader, plain?: Uint8Array) => number): Unpack {
  return (input, most) => {
    const length = expand(new Reader(input.format, input.bytes, input.at, input.end));
    if (length > most) return undefined;
    const plain = new Uint8Array(length);
    expand(input, plain);
    return plain;
  };
}

function unpackBzip2(input: Reader, most: number, likely: number): Uint8Array | undefined {
  const start = input.at;
  const packed = input.take(input.remaining);
  let plain: Uint8Array;
  try {
    plain = bunzip2(packed, most + 1, likely);
  } catch (error) {
    return input.fail(`the bzip2 stream does not decompress: ${(error as Error).message}`, start);
  }
  if (plain.length > most) return undefined;
  // libbz2 does not say where its stream ended. If that is the patch's end, the stream is cut without the last byte.
  try {
    bunzip2(packed.subarray(0, -1), plain.length, plain.length);
  } catch {
    return plain;
  }
  return input.fail("there is data after the bzip2 stream", start);
}

/** A body starts with a zero: either a literal, or a copy from the empty window. */
function startsAsHeatshrink([settings, first, second]: Uint8Array): boolean {
  return heatshrinkBits(settings) !== undefined && (first < 0x80 || (first === 0x80 && second < 0x80));
}

const startsAs = (wrapper: string) => (stream: Uint8Array) => wrapperOf(stream) === wrapper;

export const [NONE, HEATSHRINK] = [0, 4];

/** In the order of their codes. */
export const COMPRESSIONS: readonly Compression[] = [
  { name: "none", starts: (stream) => startsWith(stream, [0]), unpack: (input) => input.take(input.remaining) },
  { name: "LZMA", starts: startsAs("lzma"), unpack: unpackLzma },
  { name: "CRLE", starts: ([kind]) => kind <= CRLE_RUN, unpack: countingFirst(expandCrle) },
  { name: "bzip2", starts: startsAs("bzip2"), unpack: unpackBzip2 },
  { name: "heatshrink", starts: startsAsHeatshrink, unpack: countingFirst(expandHeatshrink) },
  { name: "zstd", starts: startsAs("zstd") },
  { name: "LZ4", starts: startsAs("lz4") },
];
