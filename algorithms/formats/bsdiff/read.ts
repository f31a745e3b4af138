import { startsWith } from "../../bytes.js";
import type { Framing, Sink, Stream } from "../format.js";
import { checkNewLength, overLimit } from "../output.js";
import { Reader } from "../reader.js";
import { BROTLI, BSDF2, BSDIFF40, BSDIFF43, BZIP2, readLength, readNumber, TRIPLE_BYTES, unpack } from "./layout.js";

/** So that a small patch is never refused for a few seeks, or for being longer than its output. */
const SPARE_CONTROL_BYTES = 65536;

interface Block {
  name: string;
  codec: number;
  packed: Reader;
}

/** The most that a block may unpack to, and what to say if it holds more. */
interface Bound {
  most: number;
  excess: string;
}

function open({ name, codec, packed }: Block, { most, excess }: Bound, likely: number): Reader {
  let plain: Uint8Array | undefined;
  try {
    plain = unpack(codec, packed.bytes.array.subarray(packed.at, packed.end), most, likely);
  } catch (error) {
    packed.fail(`the ${name} block does not decompress: ${(error as Error).message}`);
  }
  return Reader.of(packed.format, plain ?? packed.fail(`the ${name} block is too long: ${excess}`));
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
const likelyBytes = (input: Reader, { old }: Sink): number => 4 * ((old?.length ?? 0) + input.end) + 65536;

/** Reads triples until they give `length` bytes. As in bspatch, any after that are ignored. */
function eachTriple(
  control: Reader,
  length: number,
  visit: (from: number, copied: number, added: number) => void,
): void {
  for (let produced = 0, position = 0; produced < length; ) {
    if (control.remaining === 0) checkNewLength(control, produced, length);
    const [copied, added, seek] = [readLength(control), readLength(control), readNumber(control)];
    produced += copied + added;
    if (produced > length) control.fail(`the output passes its declared length of ${length} bytes`);
    visit(position, copied, added);
    position += copied + seek;
    if (!Number.isSafeInteger(position)) control.fail("a seek goes impossibly far");
  }
}

function apply(sink: Sink, length: number, control: Reader, diff: Reader, extra: Reader): void {
  eachTriple(control, length, (from, copied, added) => {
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

/** BSDIFF43 has one block, in which each triple is followed by its own data. */
function readInterleaved(input: Reader, sink: Sink): Framing {
  input.magic(BSDIFF43);
  const length = readNewLength(input, sink);
  const block = { name: "body", codec: BZIP2, packed: input.section(input.remaining) };
  const body = open(block, controlBound(length, sink, length), likelyBytes(input, sink));
  input.nested(block.packed.at, "the body block", () => apply(sink, length, body, body, body));
  return framingOf(input, [block], [body]);
}

function readThreeBlocks(input: Reader, sink: Sink, codecs: number[]): Framing {
  const sizes = [readLength(input), readLength(input)];
  const length = readNewLength(input, sink);
  const blocks = ["control", "diff", "extra"].map(
    (name, i): Block => ({ name, codec: codecs[i], packed: input.section(sizes[i] ?? input.remaining) }),
  );
  const likely = likelyBytes(input, sink);
  const control = open(blocks[0], controlBound(length, sink), Math.min(likely, 16 * sizes[0] + 65536));
  // The triples say how long the other two blocks are, so no more of them than that is ever unpacked.
  let diffBytes = 0;
  input.nested(blocks[0].packed.at, "the control block", () =>
    eachTriple(Reader.of(input.format, control.bytes.array), length, (_from, copied) => {
      diffBytes += copied;
    }),
  );
  const [diff, extra] = [diffBytes, length - diffBytes].map((most, i) => {
    const { name, packed } = blocks[i + 1];
    const plain = open(blocks[i + 1], { most, excess: `the triples use ${most} bytes of it` }, likely);
    if (plain.end < most) packed.fail(`the ${name} block has ${plain.end} bytes, but the triples use ${most}`);
    return plain;
  });
  input.nested(blocks[0].packed.at, "the control block", () => apply(sink, length, control, diff, extra));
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
