/** The "GIT binary patch" text that `git apply` takes: blob ids, then a pack delta, deflated, in lines of base 85. */
import { createHash } from "node:crypto";
import { deflateSync, inflateSync } from "node:zlib";
import { asBuffer, startsWith } from "../bytes.js";
import type { Format, Framing, Sink } from "./format.js";
import { gitFormat } from "./git.js";
import { Reader } from "./reader.js";
import { Writer } from "./writer.js";

const DIGITS = Buffer.from("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~");
const VALUES = Int8Array.from({ length: 256 }, (_, byte) => DIGITS.indexOf(byte));
const MAGIC = Buffer.from("diff --git ");
const LINE_BYTES = 52;
/** A line's first character gives its byte count: A to Z, then a to z, which are the digits from this one on. */
const COUNT_BASE = 9;
const NEWLINE = 10;

function blobId(bytes: Uint8Array, hash = "sha1"): string {
  return createHash(hash).update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

/** git's C-style quoting, for names that hold more than plain characters. */
function quote(path: string): string {
  const escaped = Buffer.from(path)
    .toString("latin1")
    .replace(/[^\w./+-]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`);
  return escaped === path ? path : `"${escaped}"`;
}

function writeLine(out: Writer, bytes: Uint8Array): void {
  out.byte(DIGITS[COUNT_BASE + bytes.length]);
  for (let at = 0; at < bytes.length; at += 4, out.at += 5) {
    // Past the end, an element is undefined and shifts to the zero padding.
    let word = ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) >>> 0;
    for (let i = 4; i >= 0; i--, word = Math.floor(word / 85)) out.bytes.array[out.at + i] = DIGITS[word % 85];
  }
  out.byte(NEWLINE);
}

function readTextLine(input: Reader): string {
  const start = input.at;
  while (input.byte() !== NEWLINE) if (input.at - start > 65536) input.fail("a header line is too long", start);
  return asBuffer(input.bytes.array).toString("latin1", start, input.at - 1);
}

/** Reads lines of base 85, up to the empty line that ends a hunk. */
function readHunk(input: Reader): Uint8Array {
  const out = new Writer(input.remaining + 4);
  for (let first = input.byte(); first !== NEWLINE; first = input.byte()) {
    const count = VALUES[first] - COUNT_BASE;
    if (count < 1 || count > LINE_BYTES) input.fail("a line has no valid byte count", input.at - 1);
    const end = out.at + count;
    while (out.at < end) {
      let word = 0;
      for (let i = 0; i < 5; i++) {
        const digit = VALUES[input.byte()];
        if (digit < 0) input.fail("not a base-85 digit", input.at - 1);
        word = word * 85 + digit;
      }
      out.uint(word, 4);
    }
    out.at = end;
    if (input.byte() !== NEWLINE) input.fail("a line is longer than its byte count", input.at - 1);
  }
  return out.finish();
}

function inflate(input: Reader, offset: number, packed: Uint8Array, size: number): Reader {
  try {
    const plain = inflateSync(packed, { maxOutputLength: Math.max(size, 1) });
    if (plain.length === size) return Reader.of(input.format, plain);
  } catch (error) {
    input.fail(`the hunk does not inflate: ${(error as Error).message}`, offset);
  }
  return input.fail(`the hunk does not inflate to the declared ${size} bytes`, offset);
}

/** An id of zeros stands for a file that does not exist, which here is an empty one. */
function hasId(bytes: Uint8Array | undefined, id: string): boolean {
  if (!bytes) return true;
  return /^0+$/.test(id) ? bytes.length === 0 : blobId(bytes, id.length === 64 ? "sha256" : "sha1") === id;
}

function read(input: Reader, sink: Sink): Framing {
  input.magic(MAGIC);
  let ids: RegExpExecArray | null = null;
  for (let line = readTextLine(input); line !== "GIT binary patch"; line = readTextLine(input)) {
    if (line.startsWith("@@ ")) input.fail("this is a text diff, not a binary patch");
    ids ??= /^index ([0-9a-f]{40,64})\.\.([0-9a-f]{40,64})/.exec(line);
  }
  if (!ids) return input.fail("no index line with full blob ids");
  if (!hasId(sink.old, ids[1])) input.fail(`the patch is for another old file, with blob id ${ids[1]}`);
  const hunk = /^(delta|literal) (\d{1,15})$/.exec(readTextLine(input)) ?? input.fail('expected "delta" or "literal"');
  const start = input.at;
  const size = Number(hunk[2]);
  // This holds the inflated size against the output limit. A delta then announces its own length.
  sink.expect(size);
  const body = inflate(input, start, readHunk(input), size);
  input.nested(start, "the inflated hunk", () =>
    hunk[1] === "delta" ? gitFormat.read(body, sink) : sink.insert(body, size),
  );
  if (!hasId(sink.output(), ids[2])) input.fail("the output does not have the blob id on the index line", start);
  if (asBuffer(input.bytes.array).includes("\ndiff --git ", input.at - 1)) input.fail("the patch holds several files");
  const checksum = ids[1].length + ids[2].length;
  return { header: start - checksum + input.remaining, addresses: 0, checksum, compressed: input.at - start };
}

export const gitBinaryFormat: Format = {
  name: "git-binary",
  expresses: gitFormat.expresses,
  costs: gitFormat.costs,
  compresses: true,
  recognises: (patch) => startsWith(patch, MAGIC),
  read,
  write(script, old, next) {
    const delta = gitFormat.write(script, old, next, {});
    const packed = deflateSync(delta);
    const header = Buffer.from(
      `diff --git a/file b/file\nindex ${blobId(old)}..${blobId(next)} 100644\n` +
        `GIT binary patch\ndelta ${delta.length}\n`,
    );
    const out = new Writer(header.length + Math.ceil(packed.length / LINE_BYTES) * 67 + 1);
    out.append(header);
    for (let at = 0; at < packed.length; at += LINE_BYTES) writeLine(out, packed.subarray(at, at + LINE_BYTES));
    out.byte(NEWLINE);
    return out.finish();
  },
};

/** Sets the name of the file that `git apply` will patch. Measured patches all use one name, to be comparable. */
export function nameGitPatch(patch: Uint8Array, path: string): Uint8Array {
  const firstLine = `diff --git ${quote(`a/${path}`)} ${quote(`b/${path}`)}`;
  return Buffer.concat([Buffer.from(firstLine), patch.subarray(patch.indexOf(NEWLINE))]);
}
