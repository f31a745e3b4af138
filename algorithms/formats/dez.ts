/**
 * DEZ1, in the layout of its early library: "DEZ1", a zero flags byte, the lengths of old and new, then commands.
 *
 *     C0nnnnnn  COPY n, then an address that counts through old and then the output
 *     C10nnnnn  ADD n + 1, then the bytes
 *     C11nnnnn  RUN n + 1, then one byte
 *
 * When C is set, n goes on in base 128.
 */
import { Bytes, startsWith } from "../bytes.js";
import { COPY, INSERT, RUN } from "../edit-script.js";
import type { Format, Framing, Sink } from "./format.js";
import { checkNewLength, checkOldLength } from "./output.js";
import type { Reader } from "./reader.js";
import { varintSize, Writer } from "./writer.js";

const MAGIC = Buffer.from("DEZ1");
const [OP_COPY, OP_ADD, OP_RUN, CONTINUES] = [0x00, 0x40, 0x60, 0x80];

/** The length of a command whose first byte holds `bits` bits of n. */
function commandSize(n: number, bits: number): number {
  return n >> bits === 0 ? 1 : 1 + varintSize(n >> bits);
}

function writeCommand(out: Writer, opcode: number, n: number): void {
  for (let shift = 7 * (commandSize(n, opcode === OP_COPY ? 6 : 5) - 1); shift >= 0; shift -= 7, opcode = 0) {
    out.byte(opcode | ((n >>> shift) & 127) | (shift > 0 ? CONTINUES : 0));
  }
}

function read(input: Reader, sink: Sink): Framing {
  input.magic(MAGIC);
  if (input.byte() !== 0) input.fail("unknown flags: this may be a later layout of DEZ1", input.at - 1);
  const oldLength = input.varint();
  checkOldLength(input, sink, oldLength);
  const declared = input.varint();
  sink.expect(declared);
  const header = input.at;
  let addresses = 0;
  while (sink.length < declared) {
    const first = input.byte();
    const isCopy = (first & OP_ADD) === 0;
    const high = first & (isCopy ? 63 : 31);
    const n = first & CONTINUES ? input.varint(high) : high;
    if (isCopy) {
      addresses -= input.at;
      const address = input.varint();
      addresses += input.at;
      if (address < oldLength) sink.copy(address, n);
      else sink.copyNew(address - oldLength, n);
    } else if ((first & OP_RUN) === OP_RUN) sink.run(input.byte(), n + 1);
    else sink.insert(input, n + 1);
  }
  checkNewLength(input, sink.length, declared);
  if (input.remaining > 0) input.fail("there is data after the last command");
  return { header, addresses, checksum: 0 };
}

export const dezFormat: Format = {
  name: "dez",
  expresses: { copyNew: true, run: true },
  costs: {
    insert: (length) => commandSize(length - 1, 5),
    copy: (length) => commandSize(length, 6),
    address: varintSize,
    run: (length) => commandSize(length - 1, 5) + 1,
  },
  recognises: (patch) => startsWith(patch, MAGIC),
  read,
  write(script, old, next) {
    const source = new Bytes(next);
    const out = Writer.forScript(script, 2 * varintSize(old.length + next.length) + 1);
    out.append(MAGIC);
    out.byte(0);
    out.varint(old.length);
    out.varint(next.length);
    for (let i = 0, at = 0; i < script.count; at += script.lengths[i++]) {
      const kind = script.kinds[i];
      const length = script.lengths[i];
      if (kind === INSERT || kind === RUN) {
        writeCommand(out, kind === RUN ? OP_RUN : OP_ADD, length - 1);
        out.slice(source, at, kind === RUN ? 1 : length);
      } else {
        writeCommand(out, OP_COPY, length);
        out.varint(script.froms[i] + (kind === COPY ? 0 : old.length));
      }
    }
    return out.finish();
  },
};
