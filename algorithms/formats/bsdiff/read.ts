import { startsWith } from "../../bytes.js";
import { wrapperOf } from "../foreign.js";
import type { Framing, Sink, Stream } from "../format.js";
import { checkNewLength, overLimit } from "../output.js";
import { Reader } from "../reader.js";
import {
  BROTLI,
  BSDF2,
  BSDIFF40,
  BSDIFF43,
  BZIP2,
  holdsPatch,
  NUMBER_BYTES,
  readLength,
  readNumber,
  STORED,
  TRIPLE_BYTES,
  unpack,
} from "./layout.js";

/** So that a small patch is never refused for a few seeks, or for being longer than its output. */
const SPARE_CONTROL_BYTES = 65536;

interface Block {
  name: string;
  codec: number;
  packed: Reader;
}

/** How far the triples may reach in their block, and what to say if they go further. */
interface Bound {
  most: number;
  excess: string;
}

const restOf = ({ bytes, at, end }: Reader): Uint8Array => bytes.array.subarray(at, end);

/** As in bspatch, a block may hold more than is needed, and one that is not needed may hold anything or nothing. */
function open({ name, codec, packed }: Block, needed: number, likely: number): Reader {
  try {
    return Reader.of(packed.format, unpack(codec, restOf(packed), needed, likely));
  } catch (error) {
    if (needed === 0) return Reader.of(packed.format, new Uint8Array(0));
    return packed.fail(`the ${name} block does not decompress: ${(error as Error).message}`);
  }
}

/** A second patch would pass for unused bytes of the last block. libbz2 does not say where its stream ended. */
function refuseJoined({ codec, packed }: Block, usedBytes: number): void {
  if (holdsPatch(restOf(packed).subarray(codec === STORED ? usedBytes : 0)))
    packed.fail("a second patch follows this one; apply them one at a time");
}

/**
 * bsdiff writes at most one triple for each byte of new, and the triples are held against the output limit too.
 * This is also what ends a patch of endless empty triples. `data` is what else the block holds.
 */
function controlBound(length: number, { limit }: Sink, data = 0): Bound {
  const possible = TRIPLE_BYTES * length;
  const excess = possible > limit ? overLimit(limit) : `it has more triples than ${length} bytes of output can need`;
  return { most: Math.min(possible, limit) + SPARE_CONTROL_BYTES + data, excess };
}

function readNewLength(input: Reader, sink: Sink): number {
  const length = readLength(input);
  if (length > sink.limit) input.fail(overLimit(sink.limit));
  sink.expect(length);
  return length;
}

/** As much data as the files at hand make likely. A header's word alone earns no more room than this. */
export const likelyBytes = (input: Reader, { old }: Sink): number => 4 * ((old?.length ?? 0) + input.end) + 65536;

/** Reads triples until they give `length` bytes. As in bspatch, any after that are ignored. */
function eachTriple(
  control: Reader,
  length: number,
  bound: Bound,
  visit: (from: number, copied: number, added: number) => void,
): void {
  for (let produced = 0, position = 0; produced < length; ) {
    if (control.at >= bound.most) control.fail(`the control data is too long: ${bound.excess}`);
    if (control.remaining === 0) checkNewLength(control, produced, length);
    const [copied, added, seek] = [readLength(control), readLength(control), readNumber(control)];
    produced += copied + added;
    if (produced > length) control.fail(`the output passes its declared length of ${length} bytes`);
    visit(position, copied, added);
    position += copied + seek;
    if (!Number.isSafeInteger(position)) control.fail("a seek goes impossibly far");
  }
}

function apply(sink: Sink, length: number, bound: Bound, [control, diff, extra]: Reader[]): void {
  eachTriple(control, length, bound, (from, copied, added) => {
    if (copied > 0) sink.copyDiff(from, diff, copied);
    if (added > 0) sink.insert(extra, added);
  });
}

function framingOf(input: Reader, blocks: Block[], plain: Reader[]): Framing {
  const streams = blocks.map(
    ({ name, packed }, i): Stream => ({ name, plainBytes: plain[i].end, packedBytes: packed.remaining }),
  );
  const compressed = streams.reduce((sum, { packedBytes }) => sum + packedBytes, 0);
  return { header: input.end - compressed, addresses: 0, checksum: 0, compressed, streams };
}

/**
 * The header does not say whether the body is compressed: the bsdiff library leaves that to its caller.
 * A plain body starts with a length, which may look like a magic, but whose upper half is zero.
 */
function codecOfBody(body: Reader): number {
  const head = restOf(body).subarray(0, NUMBER_BYTES);
  const wrapper = head.subarray(NUMBER_BYTES / 2).some((byte) => byte > 0) && wrapperOf(head);
  if (!wrapper) return STORED;
  return wrapper === "bzip2" ? BZIP2 : body.fail(`the body is packed with ${wrapper}, and must be plain or in bzip2`);
}

/** BSDIFF43 has one block, in which each triple is followed by its own data. */
function readInterleaved(input: Reader, sink: Sink): Framing {
  input.magic(BSDIFF43);
  const length = readNewLength(input, sink);
  const packed = input.section(input.remaining);
  const block = { name: "body", codec: codecOfBody(packed), packed };
  const bound = controlBound(length, sink, length);
  const body = open(block, length > 0 ? bound.most : 0, likelyBytes(input, sink));
  input.nested(packed.at, "the body block", () => apply(sink, length, bound, [body, body, body]));
  refuseJoined(block, body.at);
  return framingOf(input, [block], [body]);
}

function readThreeBlocks(input: Reader, sink: Sink, codecs: number[]): Framing {
  const sizes = [readLength(input), readLength(input)];
  const length = readNewLength(input, sink);
  const blocks = ["control", "diff", "extra"].map(
    (name, i): Block => ({ name, codec: codecs[i], packed: input.section(sizes[i] ?? input.remaining) }),
  );
  const likely = likelyBytes(input, sink);
  const bound = controlBound(length, sink);
  const control = open(blocks[0], length > 0 ? bound.most : 0, Math.min(likely, 16 * sizes[0] + 65536));
  // The triples say how much of the other two blocks is needed, which bounds how much of them is unpacked.
  let diffBytes = 0;
  input.nested(blocks[0].packed.at, "the control block", () =>
    eachTriple(Reader.of(input.format, control.bytes.array), length, bound, (_from, copied) => {
      diffBytes += copied;
    }),
  );
  const [diff, extra] = [diffBytes, length - diffBytes].map((needed, i) => {
    const { name, packed } = blocks[i + 1];
    const plain = open(blocks[i + 1], needed, likely);
    if (plain.end < needed) packed.fail(`the ${name} block has ${plain.end} bytes, but the triples use ${needed}`);
    return plain;
  });
  refuseJoined(blocks[2], length - diffBytes);
  input.nested(blocks[0].packed.at, "the control block", () => apply(sink, length, bound, [control, diff, extra]));
  return framingOf(input, blocks, [control, diff, extra]);
}

export function readBsdiff(input: Reader, sink: Sink): Framing {
  if (startsWith(input.bytes.array, BSDIFF43)) return readInterleaved(input, sink);
  input.magic(BSDIFF40);
  return readThreeBlocks(input, sink, [BZIP2, BZIP2, BZIP2]);
}

export function readBsdf2(input: Reader, sink: Sink): Framing {
  input.magic(BSDF2);
  const codecs = [...input.take(3)];
  const unknown = codecs.findIndex((codec) => codec > BROTLI);
  if (unknown >= 0) input.fail(`codec ${codecs[unknown]} is not supported`, BSDF2.length + unknown);
  return readThreeBlocks(input, sink, codecs);
}
