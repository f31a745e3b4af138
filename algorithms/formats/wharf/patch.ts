/** wharf's .pwr patch: the old and new containers, then a series of BLOCK_RANGE and DATA operations for each new file. */
import { MiB } from "../../algorithm.js";
import type { Listing } from "../../tree.js";
import type { Framing } from "../format.js";
import { checkNewLength, overLimit } from "../output.js";
import { Reader } from "../reader.js";
import { readContainer, writeContainer } from "./container.js";
import { type Opened, seal, unseal, type WharfOptions } from "./envelope.js";
import { Message, writeMessage } from "./message.js";

export const PATCH_MAGIC = Uint8Array.of(0x00, 0x5f, 0xef, 0x0f);
const MAX_DATA = 4 * MiB;
const SYNC_HEADER = { type: 1, file: 16 };
const SYNC_OP = { type: 1, file: 2, index: 3, span: 4, data: 5 };
const [BLOCK_RANGE, DATA, END] = [0, 1, 2049];

export type Operation = { data: Uint8Array } | { file: number; index: number; span: number };

function writeOperation(operation: Operation): Uint8Array[] {
  if (!("data" in operation)) {
    return [
      writeMessage([
        [SYNC_OP.file, operation.file],
        [SYNC_OP.index, operation.index],
        [SYNC_OP.span, operation.span],
      ]),
    ];
  }
  return Array.from({ length: Math.ceil(operation.data.length / MAX_DATA) }, (_, i) =>
    writeMessage([
      [SYNC_OP.type, DATA],
      [SYNC_OP.data, operation.data.subarray(i * MAX_DATA, (i + 1) * MAX_DATA)],
    ]),
  );
}

export function writeWharfPatch(old: Listing, next: Listing, series: Operation[][], options: WharfOptions): Uint8Array {
  const messages = series.flatMap((operations, file) => [
    writeMessage([[SYNC_HEADER.file, file]]),
    // A series may not be empty, so an empty file is one DATA with no bytes.
    ...(operations.length > 0 ? operations.flatMap(writeOperation) : [writeMessage([[SYNC_OP.type, DATA]])]),
    writeMessage([[SYNC_OP.type, END]]),
  ]);
  return seal(PATCH_MAGIC, [writeContainer(old), writeContainer(next), ...messages], options);
}

/** A checked piece of a new file: literal data, or a range of bytes of an old file. */
export type Piece = { data: Uint8Array } | { file: number; from: number; length: number };

export interface WharfPatch {
  old: Listing;
  next: Listing;
  /** The pieces of each new file. They lie within the old files' declared sizes, and add up to the new one's. */
  pieces: Piece[][];
  framing: Framing;
}

function readSeries({ body, blockSize }: Opened, { old, next, framing }: WharfPatch, file: number): Piece[] {
  const header = Message.read(body);
  framing.header += body.at - header.offset;
  if (header.number(SYNC_HEADER.type) !== 0)
    header.fail("bsdiff series, as butler rediff writes them, are not supported");
  if (header.number(SYNC_HEADER.file) !== file) header.fail(`expected the series of file ${file}`);
  const pieces: Piece[] = [];
  let produced = 0;
  for (let op: Message = Message.read(body); op.number(SYNC_OP.type) !== END; op = Message.read(body)) {
    if (op.number(SYNC_OP.type) === DATA) {
      pieces.push({ data: op.bytes(SYNC_OP.data) });
      produced += op.bytes(SYNC_OP.data).length;
      continue;
    }
    if (op.number(SYNC_OP.type) !== BLOCK_RANGE) op.fail(`unknown operation ${op.number(SYNC_OP.type)}`);
    const size = old.files[op.number(SYNC_OP.file)]?.size ?? op.fail("a block range names no old file");
    const [index, span] = [op.number(SYNC_OP.index), op.number(SYNC_OP.span)];
    if (span < 1 || index + span > Math.ceil(size / blockSize)) op.fail("a block range lies outside its old file");
    const length = Math.min(span * blockSize, size - index * blockSize);
    pieces.push({ file: op.number(SYNC_OP.file), from: index * blockSize, length });
    produced += length;
    framing.addresses += op.width(SYNC_OP.file) + op.width(SYNC_OP.index);
  }
  if (pieces.length === 0) header.fail("a series has no operations");
  checkNewLength(body, produced, next.files[file].size);
  return pieces;
}

/** `limit` bounds the decompressed stream, and `treeLimit` the new files together. */
export function readWharfPatch(bytes: Uint8Array, limit: number, treeLimit = limit): WharfPatch {
  const input = Reader.of("wharf", bytes);
  return unseal(input, PATCH_MAGIC, limit, (opened) => {
    const { body, compressed } = opened;
    const [old, next] = [readContainer(body), readContainer(body)];
    if (next.files.reduce((sum, { size }) => sum + size, 0) > treeLimit) body.fail(overLimit(treeLimit));
    const patch: WharfPatch = { old, next, pieces: [], framing: { header: body.at, addresses: 0, checksum: 0 } };
    patch.pieces = next.files.map((_, file) => readSeries(opened, patch, file));
    if (body.remaining > 0) body.fail("there is data after the last series");
    if (compressed) {
      const streams = [{ name: "body", plainBytes: body.end, packedBytes: compressed }];
      patch.framing = { header: bytes.length - compressed, addresses: 0, checksum: 0, compressed, streams };
    }
    return patch;
  });
}
