import { startsWith } from "../../bytes.js";
import { PatchError } from "../../errors.js";
import { likelyBytes } from "../bsdiff/read.js";
import type { Framing, Sink } from "../format.js";
import { checkOldLength, overLimit } from "../output.js";
import { Reader } from "../reader.js";
import { COMPRESSIONS, type Compression, NONE } from "./compressions.js";
import {
  ESP_HEADER_BYTES,
  ESP_MAGIC,
  type Flash,
  HDIFFPATCH,
  MAX_TRIPLE_BYTES,
  NAMES,
  readLength,
  readNumber,
  SEQUENTIAL,
  survivingPart,
} from "./layout.js";

/** So that a small patch is never refused for a few seeks. */
const SPARE_BYTES = 65536;
const DATA_FORMATS = ["arm-cortex-m4", "aarch64", "xtensa-lx106"];

interface Header {
  compression: Compression;
  newLength: number;
  /** Only in place. */
  flash?: Flash;
}

function readHeader(input: Reader, expectedType: number): Header {
  if (startsWith(input.bytes.array, ESP_MAGIC)) input.skip(ESP_HEADER_BYTES);
  const start = input.at;
  const first = input.byte();
  const [type, code] = [first >> 4, first & 15];
  if (type === HDIFFPATCH) input.fail("detools' patch type hdiffpatch is not supported", start);
  if (type > HDIFFPATCH) input.fail(`unknown patch type ${type}`, start);
  if (type !== expectedType) input.fail(`its first byte is that of the format ${NAMES[type]}`, start);
  const compression = COMPRESSIONS[code] ?? input.fail(`unknown compression ${code}`, start);
  if (type === SEQUENTIAL) return { compression, newLength: readLength(input) };
  const [memory, segment, shift, oldLength, newLength] = Array.from({ length: 5 }, () => readLength(input));
  if (segment === 0) input.fail("the segment size is 0", start);
  if (newLength > memory) input.fail(`new has ${newLength} bytes, but the memory has only ${memory}`, start);
  return { compression, newLength, flash: { memory, segment, shift, oldLength } };
}

/** There is no magic, so this takes a sound header and the start of the stream that it names. It can be wrong. */
export function startsAsType(patch: Uint8Array, type: number): boolean {
  if (startsWith(patch, ESP_MAGIC)) return type === SEQUENTIAL;
  if (patch[0] >> 4 !== type) return false;
  const input = Reader.of(NAMES[type], patch);
  try {
    const { compression, newLength } = readHeader(input, type);
    return newLength === 0 ? input.remaining === 0 : compression.starts(input.take(input.remaining));
  } catch (error) {
    if (error instanceof PatchError) return false;
    throw error;
  }
}

/** As in bsdiff's formats, there may be one triple for each byte of new, and the triples are held against the limit too. */
function unpackBodies(input: Reader, sink: Sink, { compression: { name, unpack }, newLength }: Header): Reader {
  if (!unpack) input.fail(`compression with ${name} is not supported; use heatshrink, LZMA, bzip2, CRLE or none`);
  const start = input.at;
  const tripleBytes = MAX_TRIPLE_BYTES * newLength;
  const most = newLength + Math.min(tripleBytes, sink.limit) + SPARE_BYTES;
  let plain: Uint8Array | undefined;
  try {
    plain = unpack(input, most, likelyBytes(input, sink));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    input.fail(`there is no memory to unpack the ${name} stream`, start);
  }
  if (plain) return Reader.of(input.format, plain);
  const excess = `the ${name} stream holds more than ${newLength} bytes of output can need`;
  return input.fail(tripleBytes > sink.limit ? overLimit(sink.limit) : excess, start);
}

function refuseDataFormat(body: Reader): void {
  if (readLength(body) === 0) return;
  const code = readNumber(body);
  body.fail(`the data format ${DATA_FORMATS[code] ?? code} is not supported; make the patch without --data-format`);
}

/** Reads one body, which takes the output up to `length`. It may read old from `start`, where it begins, up to `end`. */
function readBody(body: Reader, sink: Sink, length: number, [start, end]: [number, number]): void {
  function readSize(): number {
    const size = readLength(body);
    return sink.length + size > length ? body.fail(`the output passes its declared length of ${length} bytes`) : size;
  }
  refuseDataFormat(body);
  for (let cursor = start; sink.length < length; ) {
    const copied = readSize();
    if (copied > 0 && (cursor < start || cursor + copied > end)) {
      const range = `bytes ${cursor} to ${cursor + copied} of old`;
      body.fail(`a copy reads ${range}, which are not there: wrong old file, or damage`);
    }
    if (copied > 0) sink.copyDiff(cursor, body, copied);
    const added = readSize();
    if (added > 0) sink.insert(body, added);
    cursor += copied + readNumber(body);
    if (!Number.isSafeInteger(cursor)) body.fail("a seek goes impossibly far");
  }
}

function readBodies(bodies: Reader, sink: Sink, { flash, newLength }: Header): void {
  if (!flash) readBody(bodies, sink, newLength, [0, sink.old?.length ?? Infinity]);
  while (flash && sink.length < newLength)
    readBody(bodies, sink, Math.min(sink.length + flash.segment, newLength), survivingPart(flash, sink.length));
  if (bodies.remaining > 0) bodies.fail("there is data after the last triple");
}

export function readDetools(input: Reader, sink: Sink, type: number): Framing {
  const header = readHeader(input, type);
  const { compression, flash, newLength } = header;
  if (flash) checkOldLength(input, sink, flash.oldLength);
  if (newLength > sink.limit) input.fail(overLimit(sink.limit));
  sink.expect(newLength);
  const framing = { header: input.at, addresses: 0, checksum: 0 };
  const packedBytes = input.remaining;
  if (newLength === 0) return packedBytes > 0 ? input.fail("there is data after the header of an empty file") : framing;
  const bodies = unpackBodies(input, sink, header);
  input.nested(framing.header, "the body", () => readBodies(bodies, sink, header));
  if (compression === COMPRESSIONS[NONE]) return framing;
  return { ...framing, compressed: packedBytes, streams: [{ name: "body", plainBytes: bodies.end, packedBytes }] };
}
