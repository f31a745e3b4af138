/**
 * git's pack delta: the lengths of old and new, then commands until the data ends.
 *
 *     0nnnnnnn  insert n bytes
 *     1sssoooo  copy; the bits say which little-endian bytes of the offset and size follow. Size 0 means 65,536.
 */
import { Bytes } from "../bytes.js";
import { INSERT } from "../edit-script.js";
import type { Format, Framing, Sink } from "./format.js";
import { checkNewLength, checkOldLength } from "./output.js";
import type { Reader } from "./reader.js";
import { Writer } from "./writer.js";

export const MAX_INSERT = 127;
export const MAX_COPY = 65536;
/** git refuses a shorter delta. */
const MIN_DELTA = 4;

function nonZeroBytes(value: number): number {
  let count = 0;
  for (; value > 0; value >>>= 8) if (value & 255) count++;
  return count;
}

/** Writes the non-zero bytes of a value, and returns the bits that say which they are. */
function writeSparse(out: Writer, value: number): number {
  let present = 0;
  for (let bit = 1; value > 0; bit <<= 1, value >>>= 8) {
    if ((value & 255) === 0) continue;
    out.byte(value);
    present |= bit;
  }
  return present;
}

function readSparse(input: Reader, present: number): number {
  let value = 0;
  for (let scale = 1; present > 0; present >>= 1, scale *= 256) if (present & 1) value += input.byte() * scale;
  return value;
}

function read(input: Reader, sink: Sink): Framing {
  if (input.remaining < MIN_DELTA) input.fail(`the data ends too soon: a delta has at least ${MIN_DELTA} bytes`);
  checkOldLength(input, sink, input.varintLE());
  const declared = input.varintLE();
  sink.expect(declared);
  const header = input.at;
  let addresses = 0;
  while (input.remaining > 0) {
    const command = input.byte();
    if (command === 0) input.fail("command 0 is reserved", input.at - 1);
    if (command <= MAX_INSERT) {
      sink.insert(input, command);
      continue;
    }
    addresses -= input.at;
    const from = readSparse(input, command & 15);
    addresses += input.at;
    sink.copy(from, readSparse(input, (command >> 4) & 7) || MAX_COPY);
  }
  checkNewLength(input, sink.length, declared);
  return { header, addresses, checksum: 0 };
}

export const gitFormat: Format = {
  name: "git",
  expresses: { copyNew: false, run: false, maxCopy: MAX_COPY, maxInsert: MAX_INSERT },
  costs: {
    insert: (length) => Math.ceil(length / MAX_INSERT),
    copy: (length) => Math.ceil(length / MAX_COPY) + nonZeroBytes(length % MAX_COPY),
    address: nonZeroBytes,
  },
  read,
  write(script, old, next) {
    const source = new Bytes(next);
    const out = Writer.forScript(script, 7);
    out.varintLE(old.length);
    // An empty new file has no commands, so its length is padded with empty groups to reach git's minimum.
    while (next.length === 0 && out.at < MIN_DELTA - 1) out.byte(0x80);
    out.varintLE(next.length);
    for (let i = 0, at = 0; i < script.count; at += script.lengths[i++]) {
      const length = script.lengths[i];
      if (script.kinds[i] === INSERT) {
        out.byte(length);
        out.slice(source, at, length);
      } else {
        const command = out.at++;
        const offsetBits = writeSparse(out, script.froms[i]);
        out.bytes.array[command] = 0x80 | offsetBits | (writeSparse(out, length % MAX_COPY) << 4);
      }
    }
    return out.finish();
  },
};
