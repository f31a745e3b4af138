/**
 * librsync's delta format: a magic, commands, and a zero. Fields are big-endian and 1, 2, 4 or 8 bytes wide.
 *
 *     01..40  that many literals      41..44  literals, after a length      45..54  copy: offset, length
 */
import { Bytes, startsWith } from "../bytes.js";
import { INSERT } from "../edit-script.js";
import type { Format, Framing, Sink } from "./format.js";
import { refuseSecondPatch } from "./output.js";
import type { Reader } from "./reader.js";
import { Writer } from "./writer.js";

const MAGIC = [0x72, 0x73, 0x02, 0x36];
const [END, LONG_LITERAL, FIRST_COPY, LAST_COPY] = [0x00, 0x41, 0x45, 0x54];

/** log2 of the narrowest field that holds the value. */
function widthCode(value: number): number {
  return value < 2 ** 8 ? 0 : value < 2 ** 16 ? 1 : value < 2 ** 32 ? 2 : 3;
}

export function writeCopyCommand(out: Writer, from: number, length: number): void {
  out.byte(FIRST_COPY + 4 * widthCode(from) + widthCode(length));
  out.uint(from, 1 << widthCode(from));
  out.uint(length, 1 << widthCode(length));
}

/** Walks the commands, and returns the output's length and the bytes spent on addresses. */
function walk(input: Reader, sink?: Sink): { total: number; addresses: number } {
  let total = 0;
  let addresses = 0;
  for (let command = input.byte(); command !== END; command = input.byte()) {
    const start = input.at - 1;
    if (command > LAST_COPY) input.fail(`unknown command 0x${command.toString(16)}`, start);
    let length = command;
    if (command >= FIRST_COPY) {
      const width = 1 << ((command - FIRST_COPY) >> 2);
      const from = input.uint(width);
      length = input.uint(1 << ((command - FIRST_COPY) & 3));
      addresses += width;
      sink?.copy(from, length);
    } else {
      if (command >= LONG_LITERAL) length = input.uint(1 << (command - LONG_LITERAL));
      if (sink) sink.insert(input, length);
      else input.skip(length);
    }
    if (length === 0) input.fail("a command has length 0", start);
    total += length;
  }
  return { total, addresses };
}

const recognises = (patch: Uint8Array): boolean => startsWith(patch, MAGIC);

function read(input: Reader, sink: Sink): Framing {
  input.magic(MAGIC);
  // The format does not state the output's length, so a first pass adds it up.
  const { total } = walk(input);
  refuseSecondPatch(input, recognises);
  input.at = MAGIC.length;
  sink.expect(total);
  const { addresses } = walk(input, sink);
  return { header: MAGIC.length + input.remaining, addresses, checksum: 0 };
}

export const rdiffFormat: Format = {
  name: "rdiff",
  expresses: { copyNew: false, run: false },
  costs: {
    insert: (length) => (length < LONG_LITERAL ? 1 : 1 + (1 << widthCode(length))),
    copy: (length) => 1 + (1 << widthCode(length)),
    address: (address) => 1 << widthCode(address),
  },
  recognises,
  read,
  write(script, _old, next) {
    const source = new Bytes(next);
    const out = Writer.forScript(script, 9);
    out.append(MAGIC);
    for (let i = 0, at = 0; i < script.count; at += script.lengths[i++]) {
      const length = script.lengths[i];
      if (script.kinds[i] !== INSERT) {
        writeCopyCommand(out, script.froms[i], length);
        continue;
      }
      out.byte(length < LONG_LITERAL ? length : LONG_LITERAL + widthCode(length));
      if (length >= LONG_LITERAL) out.uint(length, 1 << widthCode(length));
      out.slice(source, at, length);
    }
    out.byte(END);
    return out.finish();
  },
};
