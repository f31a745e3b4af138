/**
 * Fossil's delta format. Integers are base-64 text.
 *
 *     length of new "\n"   then any number of   length ":" bytes   or   length "@" offset ","   then   checksum ";"
 */
import { Bytes } from "../bytes.js";
import { INSERT } from "../edit-script.js";
import type { Format, Framing, Sink } from "./format.js";
import { checkNewLength, refuseSecondPatch } from "./output.js";
import type { Reader } from "./reader.js";
import { Writer } from "./writer.js";

const DIGITS = Buffer.from("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz~");
const DIGIT_PAIRS = new Uint16Array(4096).map((_, value) => (DIGITS[value >> 6] << 8) | DIGITS[value & 63]);
const VALUES = Int8Array.from({ length: 256 }, (_, byte) => DIGITS.indexOf(byte));
const [NEWLINE, COLON, AT, COMMA, SEMICOLON] = Buffer.from("\n:@,;");

/** The length of an integer's text. */
function digitCount(value: number): number {
  // 43 / 256 stands for a sixth.
  return ((37 - Math.clz32(value | 1)) * 43) >> 8;
}

/** The sum of the big-endian words modulo 2^32, with the last one padded with zeros. */
function checksum(bytes: Uint8Array): number {
  const { view, length } = new Bytes(bytes);
  let sum = 0;
  let at = 0;
  for (; at + 16 <= length; at += 16) {
    sum = (sum + view.getInt32(at) + view.getInt32(at + 4) + view.getInt32(at + 8) + view.getInt32(at + 12)) | 0;
  }
  for (; at < length; at++) sum = (sum + (view.getUint8(at) << (24 - 8 * (at % 4)))) | 0;
  return sum >>> 0;
}

/** Up to four digits in one store, whose spare bytes are overwritten by what follows. */
function writeDigits(out: Writer, value: number, count: number): void {
  const four = (DIGIT_PAIRS[value >> 12] << 16) | DIGIT_PAIRS[value & 4095];
  out.bytes.view.setInt32(out.at, four << (32 - 8 * count));
  out.at += count;
}

function writeInteger(out: Writer, value: number, terminator: number): void {
  if (value >>> 24 !== 0) writeDigits(out, value >>> 24, digitCount(value >>> 24));
  writeDigits(out, value & 0xffffff, Math.min(4, digitCount(value)));
  out.byte(terminator);
}

function readInteger(input: Reader): number {
  const { array } = input.bytes;
  let value = 0;
  let at = input.at;
  for (; at < input.end && VALUES[array[at]] >= 0; at++) value = value * 64 + VALUES[array[at]];
  if (value > 0xffffffff) input.fail("an integer is too large");
  input.at = at;
  return value;
}

/** There is no magic, but the first two integers and their terminators are telling. */
function recognises(patch: Uint8Array): boolean {
  return /^[\w~]{1,6}\n[\w~]{1,6}[:@;]/.test(String.fromCharCode(...patch.subarray(0, 14)));
}

function read(input: Reader, sink: Sink): Framing {
  const declared = readInteger(input);
  if (input.byte() !== NEWLINE) input.fail("no line feed after the length of new", input.at - 1);
  sink.expect(declared);
  const header = input.at;
  let addresses = 0;
  for (;;) {
    const start = input.at;
    const value = readInteger(input);
    const operator = input.byte();
    if (operator === COLON) {
      sink.insert(input, value);
    } else if (operator === AT) {
      addresses -= input.at;
      const from = readInteger(input);
      if (input.byte() !== COMMA) input.fail("no comma after a copy's offset", input.at - 1);
      addresses += input.at;
      sink.copy(from, value);
    } else if (operator === SEMICOLON) {
      checkNewLength(input, sink.length, declared);
      const output = sink.output();
      if (output && checksum(output) !== value) input.fail("checksum mismatch: wrong old file, or damage", start);
      refuseSecondPatch(input, recognises);
      return { header: header + input.remaining, addresses, checksum: input.at - start };
    } else {
      input.fail(`unknown operator 0x${operator.toString(16)}`, input.at - 1);
    }
  }
}

export const fossilFormat: Format = {
  name: "fossil",
  expresses: { copyNew: false, run: false },
  costs: {
    insert: (length) => digitCount(length) + 1,
    copy: (length) => digitCount(length) + 1,
    address: (address) => digitCount(address) + 1,
  },
  recognises,
  read,
  write(script, old, next) {
    const source = new Bytes(next);
    const out = Writer.forScript(script, 2 * digitCount(Math.max(old.length, next.length)) + 2);
    writeInteger(out, next.length, NEWLINE);
    // Given an old file too short to index, Fossil writes one insert even when it is empty.
    if (next.length === 0 && old.length <= 16) writeInteger(out, 0, COLON);
    for (let i = 0, at = 0; i < script.count; at += script.lengths[i++]) {
      if (script.kinds[i] === INSERT) {
        writeInteger(out, script.lengths[i], COLON);
        out.slice(source, at, script.lengths[i]);
      } else {
        writeInteger(out, script.lengths[i], AT);
        writeInteger(out, script.froms[i], COMMA);
      }
    }
    writeInteger(out, script.fossilChecksum ?? checksum(next), SEMICOLON);
    return out.finish();
  },
};
