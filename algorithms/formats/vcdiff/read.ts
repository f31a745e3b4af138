import { startsWith } from "../../bytes.js";
import type { Framing, Sink } from "../format.js";
import { checkNewLength, Output, refuseSecondPatch } from "../output.js";
import { Reader } from "../reader.js";
import { NEAR_SLOTS, SAME_SLOTS } from "./address-cache.js";
import { COPY, DEFAULT_TABLE, SIZE_ROW, TABLE_BYTES } from "./code-table.js";
import {
  LZMA,
  MAGIC,
  OPEN_VCDIFF_VERSION,
  SECTIONS,
  VCD_APPHEADER,
  VCD_CODETABLE,
  VCD_DECOMPRESS,
  VCD_SOURCE,
} from "./layout.js";
import { type Dialect, readWindow, readWindowBody, readWindowStart } from "./read-window.js";
import { unpackSections } from "./secondary.js";
import { refuseUnpacked } from "./xdelta-header.js";

const PLAIN: Dialect = { table: DEFAULT_TABLE, nearSlots: NEAR_SLOTS, sameSlots: SAME_SLOTS, openVcdiff: false };
const noFraming = (): Framing => ({ header: 0, addresses: 0, checksum: 0 });

function readHeader(input: Reader, allowTable: boolean, old?: Uint8Array): Dialect {
  input.magic(MAGIC);
  const version = input.byte();
  if (version !== 0 && version !== OPEN_VCDIFF_VERSION) input.fail(`unknown version ${version}`, input.at - 1);
  const indicator = input.byte();
  if (indicator > 7) input.fail("unknown bits in the header indicator", input.at - 1);
  if (indicator & VCD_CODETABLE && !allowTable) input.fail("a code table has a code table of its own", input.at - 1);
  const compressor = indicator & VCD_DECOMPRESS ? input.byte() : undefined;
  const tables = indicator & VCD_CODETABLE ? readCodeTable(input) : PLAIN;
  const application = indicator & VCD_APPHEADER ? input.section(input.varint()) : undefined;
  if (application && old) refuseUnpacked(application, old);
  return { ...tables, compressor, openVcdiff: version === OPEN_VCDIFF_VERSION };
}

/**
 * A custom table is two cache sizes and a delta against the default table, but its wrapping was never agreed.
 * The RFC and its drafts put a length first and send a window's body, with or without that body's own length.
 * open-vcdiff has no length, and sends a whole VCDIFF file. The first bytes tell them apart.
 */
function readCodeTable(input: Reader): Dialect {
  const start = input.at;
  input.varint();
  input.varint();
  const unsized = startsWith(input.bytes.array, MAGIC, input.at);
  input.at = start;
  const data = unsized ? input : input.section(input.varint());
  const nearSlots = unsized ? data.varint() : data.byte();
  const sameRows = unsized ? data.varint() : data.byte();
  if (2 + nearSlots + sameRows > 256) input.fail("the caches need more than 256 address modes", start);

  const output = new Output(data, DEFAULT_TABLE);
  output.expect(TABLE_BYTES);
  if (startsWith(data.bytes.array, MAGIC, data.at)) {
    const dialect = { ...readHeader(data, false), compressor: undefined };
    while (output.length < TABLE_BYTES) readWindow(data, output, dialect, noFraming());
  } else {
    const bodyStart = data.at;
    if (data.varint() !== data.remaining) data.at = bodyStart;
    const window = { indicator: VCD_SOURCE, segmentLength: TABLE_BYTES, segmentStart: 0, end: data.end };
    readWindowBody(data, window, output, PLAIN, noFraming());
  }
  checkNewLength(data, output.length, TABLE_BYTES);
  const table = output.output();
  if (table.subarray(0, SIZE_ROW).some((type) => type > COPY)) input.fail("the code table has an unknown type", start);
  return { ...PLAIN, table, nearSlots, sameSlots: sameRows * 256 };
}

/** There is no total length, so this adds up the windows' lengths, skipping their contents. */
function totalLength({ format, bytes, at }: Reader): number {
  const input = new Reader(format, bytes, at);
  let total = 0;
  while (input.remaining > 0) {
    if (bytes.array[input.at] === MAGIC[0]) refuseSecondPatch(input, (rest) => startsWith(rest, MAGIC));
    const { end } = readWindowStart(input);
    total += input.section(end - input.at).varint();
  }
  return total;
}

/** For a patch that another program is to apply. Anything but VCDIFF passes. */
export function checkVcdiffHeader(patch: Uint8Array, old: Uint8Array): void {
  if (startsWith(patch, MAGIC)) readHeader(Reader.of("vcdiff", patch), true, old);
}

export function readVcdiff(input: Reader, sink: Sink): Framing {
  const dialect = readHeader(input, true, sink.old);
  // open-vcdiff writes a bare header for an empty file. From anything else it is a cut patch.
  if (input.remaining === 0 && !dialect.openVcdiff) input.fail("the data ends too soon: there is no window");
  const framing: Framing = { ...noFraming(), header: input.at };
  sink.expect(totalLength(input));
  if (dialect.compressor === LZMA) dialect.unpacked = unpackSections(input, dialect, sink.limit);
  // A patch may name a compressor and have no section long enough for it.
  if (dialect.unpacked?.some(({ remaining }) => remaining > 0)) {
    framing.streams = SECTIONS.map((name) => ({ name, plainBytes: 0, packedBytes: 0 }));
  }
  while (input.remaining > 0) readWindow(input, sink, dialect, framing);
  // The data section is the literals, so packed sections can still be told apart.
  if (framing.streams) framing.compressed = framing.streams[0].packedBytes;
  return framing;
}
