import { Bytes } from "../../bytes.js";
import { COPY, type EditScript, INSERT, RUN } from "../../edit-script.js";
import { adler32 } from "../../hashes/adler32.js";
import type { WriteOptions } from "../format.js";
import { varintSize, Writer } from "../writer.js";
import { AddressCache } from "./address-cache.js";
import {
  addCopyOpcode,
  addOpcode,
  copyAddOpcode,
  copyOpcode,
  MAX_ADD_IN_OPCODE,
  RUN_OPCODE,
  sizeFitsCopyOpcode,
} from "./code-table.js";
import { MAGIC, MAX_WINDOW, VCD_CHECKSUM, VCD_SOURCE } from "./layout.js";

/** The edits [first, last) produce new[start, end), from the segment old[segmentStart, segmentEnd). */
interface Window {
  first: number;
  last: number;
  start: number;
  end: number;
  segmentStart: number;
  segmentEnd: number;
  dataBytes: number;
}

/** The instruction section. It rewrites the last opcode when the next instruction can share it. */
class Instructions {
  /** The size of an ADD that has the last opcode to itself, or 0. */
  private loneAdd = 0;
  /** The mode of a COPY of 4 that has the last opcode to itself, or -1. */
  private loneCopyMode = -1;

  constructor(readonly out: Writer) {}

  add(size: number): void {
    const paired = size === 1 && this.loneCopyMode >= 0;
    if (paired) this.out.bytes.array[this.out.at - 1] = copyAddOpcode(this.loneCopyMode);
    else this.out.byte(addOpcode(size));
    if (size > MAX_ADD_IN_OPCODE) this.out.varint(size);
    this.loneAdd = paired ? 0 : size;
    this.loneCopyMode = -1;
  }

  copy(size: number, mode: number): void {
    const paired = addCopyOpcode(this.loneAdd, size, mode);
    if (paired) this.out.bytes.array[this.out.at - 1] = paired;
    else this.out.byte(copyOpcode(size, mode));
    if (!sizeFitsCopyOpcode(size)) this.out.varint(size);
    this.loneAdd = 0;
    this.loneCopyMode = !paired && size === 4 ? mode : -1;
  }

  run(size: number): void {
    this.out.byte(RUN_OPCODE);
    this.out.varint(size);
    this.loneAdd = 0;
    this.loneCopyMode = -1;
  }
}

/** Gathers a window's edits. Its segment is just the part of old that they use, which keeps addresses short. */
function planWindow({ kinds, lengths, froms }: EditScript, first: number, start: number, end: number): Window {
  let segmentStart = 2 ** 31 - 1;
  let segmentEnd = 0;
  let dataBytes = 0;
  let last = first;
  for (let at = start; at < end; at += lengths[last++]) {
    if (kinds[last] === INSERT) dataBytes += lengths[last];
    else if (kinds[last] === RUN) dataBytes++;
    else if (kinds[last] === COPY) {
      segmentStart = Math.min(segmentStart, froms[last]);
      segmentEnd = Math.max(segmentEnd, froms[last] + lengths[last]);
    }
  }
  return { first, last, start, end, segmentStart: Math.min(segmentStart, segmentEnd), segmentEnd, dataBytes };
}

function writeSections({ kinds, lengths, froms }: EditScript, next: Bytes, window: Window): Uint8Array[] {
  const { first, last, start, segmentStart } = window;
  const segmentLength = window.segmentEnd - segmentStart;
  const data = new Writer(window.dataBytes);
  const instructions = new Instructions(new Writer((last - first) * 5));
  const addresses = new Writer((last - first) * 5);
  const cache = new AddressCache(segmentLength + window.end - start);
  for (let i = first, at = start; i < last; at += lengths[i++]) {
    if (kinds[i] === INSERT) {
      instructions.add(lengths[i]);
      data.slice(next, at, lengths[i]);
    } else if (kinds[i] === RUN) {
      instructions.run(lengths[i]);
      data.byte(next.array[at]);
    } else {
      const address = kinds[i] === COPY ? froms[i] - segmentStart : segmentLength + froms[i] - start;
      instructions.copy(lengths[i], cache.write(addresses, address, segmentLength + at - start));
    }
  }
  return [data.finish(), instructions.out.finish(), addresses.finish()];
}

function writeWindowHeader(window: Window, sections: Uint8Array[], checksum?: number): Uint8Array {
  const out = new Writer(48);
  const segmentLength = window.segmentEnd - window.segmentStart;
  out.byte((segmentLength > 0 ? VCD_SOURCE : 0) | (checksum === undefined ? 0 : VCD_CHECKSUM));
  if (segmentLength > 0) {
    out.varint(segmentLength);
    out.varint(window.segmentStart);
  }
  const length = window.end - window.start;
  const fixed = varintSize(length) + 1 + (checksum === undefined ? 0 : 4);
  out.varint(sections.reduce((sum, section) => sum + varintSize(section.length) + section.length, fixed));
  out.varint(length);
  out.byte(0);
  for (const section of sections) out.varint(section.length);
  if (checksum !== undefined) out.uint(checksum, 4);
  return out.finish();
}

export function writeVcdiff(script: EditScript, _old: Uint8Array, next: Uint8Array, options: WriteOptions): Uint8Array {
  const parts: Uint8Array[] = [Uint8Array.of(...MAGIC, 0, 0)];
  const source = new Bytes(next);
  // Even an empty file gets a window: xdelta3 refuses a patch without one.
  let first = 0;
  let start = 0;
  do {
    const window = planWindow(script, first, start, Math.min(next.length, start + (options.window ?? MAX_WINDOW)));
    const sections = writeSections(script, source, window);
    const checksum = options.checksum ? adler32(next.subarray(start, window.end), 1) : undefined;
    parts.push(writeWindowHeader(window, sections, checksum), ...sections);
    first = window.last;
    start = window.end;
  } while (start < next.length);
  const out = new Writer(parts.reduce((sum, part) => sum + part.length, 0));
  for (const part of parts) out.append(part);
  return out.finish();
}
