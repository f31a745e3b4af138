import { adler32 } from "../../hashes/adler32.js";
import type { Framing, Sink } from "../format.js";
import { checkNewLength } from "../output.js";
import type { Reader } from "../reader.js";
import { AddressCache } from "./address-cache.js";
import { ADD, MODE_ROW, NOOP, RUN, SECOND, SIZE_ROW } from "./code-table.js";
import { VCD_CHECKSUM, VCD_SOURCE, VCD_TARGET } from "./layout.js";

/** What a file's header settles for all of its windows. */
export interface Dialect {
  table: Uint8Array;
  nearSlots: number;
  sameSlots: number;
  openVcdiff: boolean;
  compressor?: number;
}

interface WindowStart {
  indicator: number;
  segmentLength: number;
  segmentStart: number;
  /** Where the window ends in the patch. */
  end: number;
}

interface Sections {
  data: Reader;
  instructions: Reader;
  addresses: Reader;
}

const XDELTA_COMPRESSORS: Record<number, string> = { 1: "DJW", 2: "LZMA", 16: "FGK" };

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

export function readWindowBody(
  input: Reader,
  window: WindowStart,
  sink: Sink,
  dialect: Dialect,
  framing: Framing,
): void {
  const start = input.at;
  const declared = input.varint();
  if (input.byte() !== 0) refuseCompression(input, dialect);
  const [dataLength, instructionLength, addressLength] = [input.varint(), input.varint(), input.varint()];
  const checksumAt = input.at;
  let checksum: number | undefined;
  if (window.indicator & VCD_CHECKSUM) checksum = dialect.openVcdiff ? input.varint() : input.uint(4);
  framing.header += checksumAt - start;
  framing.checksum += input.at - checksumAt;
  if (input.at + dataLength + instructionLength + addressLength !== window.end) {
    input.fail("the section lengths do not add up to the window's length", start);
  }

  // The patch's own cursor walks the instructions, so that the sink's errors point at the right one.
  const interleaved = dialect.openVcdiff && dataLength === 0 && addressLength === 0;
  const data = interleaved ? input : input.section(dataLength);
  const instructionsAt = input.skip(instructionLength);
  const addresses = interleaved ? input : input.section(addressLength);
  const patchEnd = input.end;
  input.at = instructionsAt;
  input.end = instructionsAt + instructionLength;
  const outputStart = sink.length;
  framing.addresses += execute({ data, instructions: input, addresses }, window, declared, sink, dialect);
  checkNewLength(input, sink.length - outputStart, declared);
  for (const section of [data, addresses]) if (section.remaining > 0) section.fail("a section has unused bytes");
  input.at = window.end;
  input.end = patchEnd;

  const output = checksum === undefined ? undefined : sink.output();
  if (output && adler32(output.subarray(outputStart), dialect.openVcdiff ? 0 : 1) !== checksum) {
    input.fail("checksum mismatch: wrong old file, or damage", checksumAt);
  }
}

function refuseCompression(input: Reader, { compressor }: Dialect): never {
  if (compressor === undefined)
    input.fail("a section is marked as compressed, but no compressor is named", input.at - 1);
  const name = XDELTA_COMPRESSORS[compressor] ?? `number ${compressor}`;
  input.fail(`the secondary compressor ${name} is not supported; make the patch with xdelta3 -S none`, input.at - 1);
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
