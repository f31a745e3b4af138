import { adler32 } from "../../hashes/adler32.js";
import type { Framing, Sink } from "../format.js";
import { checkNewLength } from "../output.js";
import { Reader } from "../reader.js";
import { AddressCache } from "./address-cache.js";
import { ADD, MODE_ROW, NOOP, RUN, SECOND, SIZE_ROW } from "./code-table.js";
import { LZMA, VCD_CHECKSUM, VCD_SOURCE, VCD_TARGET } from "./layout.js";

/** What a file's header settles for all of its windows. */
export interface Dialect {
  table: Uint8Array;
  nearSlots: number;
  sameSlots: number;
  openVcdiff: boolean;
  compressor?: number;
  /** For each kind of section, all that the patch has compressed of it. Windows take their shares in turn. */
  unpacked?: Reader[];
}

interface WindowStart {
  indicator: number;
  segmentLength: number;
  segmentStart: number;
  /** Where the window ends in the patch. */
  end: number;
}

interface WindowHead {
  /** The length of its output. */
  declared: number;
  /** A bit for each section that is compressed. */
  packed: number;
  lengths: number[];
  checksum?: number;
  checksumAt: number;
}

interface Sections {
  data: Reader;
  instructions: Reader;
  addresses: Reader;
}

const XDELTA_COMPRESSORS: Record<number, string> = { 1: "DJW", 16: "FGK" };

export function readWindowStart(input: Reader): WindowStart {
  const indicator = input.byte();
  const segment = indicator & (VCD_SOURCE | VCD_TARGET);
  if (indicator > 7 || segment === (VCD_SOURCE | VCD_TARGET)) input.fail("invalid window indicator", input.at - 1);
  const segmentLength = segment ? input.varint() : 0;
  const segmentStart = segment ? input.varint() : 0;
  const length = input.varint();
  if (length > input.remaining)
    input.fail(`the data ends too soon: a window needs ${length} bytes, ${input.remaining} left`);
  return { indicator, segmentLength, segmentStart, end: input.at + length };
}

export function readWindow(input: Reader, sink: Sink, dialect: Dialect, framing: Framing): void {
  const start = input.at;
  const window = readWindowStart(input);
  if (window.indicator & VCD_TARGET && window.segmentStart + window.segmentLength > sink.length) {
    input.fail("the segment reaches output that is not yet written", start);
  }
  framing.header += input.at - start;
  readWindowBody(input, window, sink, dialect, framing);
}

export function readWindowHead(input: Reader, window: WindowStart, dialect: Dialect): WindowHead {
  const start = input.at;
  const declared = input.varint();
  const packed = input.byte();
  if (packed > 7) input.fail("unknown bits in the delta indicator", input.at - 1);
  if (packed && dialect.compressor !== LZMA) refuseCompression(input, dialect);
  const lengths = [input.varint(), input.varint(), input.varint()];
  const checksumAt = input.at;
  let checksum: number | undefined;
  if (window.indicator & VCD_CHECKSUM) checksum = dialect.openVcdiff ? input.varint() : input.uint(4);
  if (input.at + lengths[0] + lengths[1] + lengths[2] !== window.end) {
    input.fail("the section lengths do not add up to the window's length", start);
  }
  return { declared, packed, lengths, checksum, checksumAt };
}

/** A window's share of an unpacked stream. Its faults are placed where the packed section is in the patch. */
class UnpackedSection extends Reader {
  constructor(
    private readonly packed: Reader,
    stream: Reader,
  ) {
    super(stream.format, stream.bytes, stream.skip(packed.varint()), stream.at);
  }

  override fail(reason: string): never {
    return this.packed.fail(`${reason} (in a compressed section)`);
  }
}

function openSections(input: Reader, { packed, lengths }: WindowHead, dialect: Dialect, framing: Framing): Sections {
  const [data, instructions, addresses] = lengths.map((length, kind) => {
    const stored = input.section(length);
    const stream = packed & (1 << kind) ? dialect.unpacked?.[kind] : undefined;
    const section = stream ? new UnpackedSection(stored, stream) : stored;
    if (framing.streams) {
      framing.streams[kind].plainBytes += section.remaining;
      framing.streams[kind].packedBytes += length;
    }
    return section;
  });
  if (instructions instanceof UnpackedSection) {
    input.at -= lengths[1] + lengths[2];
    return { data, instructions, addresses };
  }
  // The patch's own cursor walks the instructions, so that the sink's errors point at the right one.
  input.at = instructions.at;
  input.end = instructions.end;
  const interleaved = dialect.openVcdiff && lengths[0] === 0 && lengths[2] === 0;
  return interleaved
    ? { data: input, instructions: input, addresses: input }
    : { data, instructions: input, addresses };
}

export function readWindowBody(
  input: Reader,
  window: WindowStart,
  sink: Sink,
  dialect: Dialect,
  framing: Framing,
): void {
  const start = input.at;
  const head = readWindowHead(input, window, dialect);
  const { declared, checksum, checksumAt } = head;
  framing.header += checksumAt - start;
  framing.checksum += input.at - checksumAt;

  const patchEnd = input.end;
  const sections = openSections(input, head, dialect, framing);
  const outputStart = sink.length;
  const addressBytes = execute(sections, window, declared, sink, dialect);
  framing.addresses += framing.streams ? head.lengths[2] : addressBytes;
  checkNewLength(input, sink.length - outputStart, declared);
  for (const section of [sections.data, sections.addresses])
    if (section.remaining > 0) section.fail("a section has unused bytes");
  input.at = window.end;
  input.end = patchEnd;

  const output = checksum === undefined ? undefined : sink.output();
  if (output && adler32(output.subarray(outputStart), dialect.openVcdiff ? 0 : 1) !== checksum) {
    input.fail("checksum mismatch: wrong old file, or damage", checksumAt);
  }
}

function refuseCompression(input: Reader, { compressor }: Dialect): never {
  const at = input.at - 1;
  if (compressor === undefined) input.fail("a section is marked as compressed, but no compressor is named", at);
  const name = XDELTA_COMPRESSORS[compressor];
  if (!name) input.fail(`unknown secondary compressor ${compressor}`, at);
  input.fail(`only xdelta3 reads its ${name} compression; apply the patch with: xdelta3 -d -s OLD PATCH NEW`, at);
}

/** Runs a window's instructions, and returns the bytes spent on addresses. */
function execute(sections: Sections, window: WindowStart, declared: number, sink: Sink, dialect: Dialect): number {
  const { data, instructions, addresses } = sections;
  const { table } = dialect;
  const { segmentLength, segmentStart } = window;
  const cache = new AddressCache(segmentLength + declared, dialect.nearSlots, dialect.sameSlots);
  const outputStart = sink.length;
  let produced = 0;
  let addressBytes = 0;
  while (instructions.at < instructions.end) {
    for (let slot = instructions.byte(); slot < 2 * SECOND; slot += SECOND) {
      const type = table[slot];
      if (type === NOOP) continue;
      const size = table[slot + SIZE_ROW] || instructions.varint();
      if (size > declared - produced) instructions.fail(`the output passes the window's length of ${declared} bytes`);
      if (type === ADD) sink.insert(data, size);
      else if (type === RUN) sink.run(data.byte(), size);
      else {
        addressBytes -= addresses.at;
        const address = cache.read(addresses, table[slot + MODE_ROW], segmentLength + produced);
        addressBytes += addresses.at;
        if (address >= segmentLength) sink.copyNew(outputStart + address - segmentLength, size);
        else {
          const inSegment = Math.min(size, segmentLength - address);
          // Only open-vcdiff lets a copy run on from the segment into the output.
          if (inSegment < size && !dialect.openVcdiff) instructions.fail("a copy crosses the segment's end");
          if (window.indicator & VCD_SOURCE) sink.copy(segmentStart + address, inSegment);
          else sink.copyNew(segmentStart + address, inSegment);
          if (inSegment < size) sink.copyNew(outputStart, size - inSegment);
        }
      }
      produced += size;
    }
  }
  return addressBytes;
}
