/** The "GIT binary patch" text that `git apply` takes: blob ids, then a pack delta, deflated, in lines of base 85. */
import { createHash } from "node:crypto";
import { deflateSync, inflateSync } from "node:zlib";
import { asBuffer } from "../bytes.js";
import type { Format, Framing, Sink } from "./format.js";
import { gitFormat } from "./git.js";
import { type FileChange, findChange, isGitDiff, refuseTextDiff } from "./git-diff.js";
import { overLimit } from "./output.js";
import { Reader } from "./reader.js";
import { Writer } from "./writer.js";

const DIGITS = Buffer.from("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~");
const VALUES = Int8Array.from({ length: 256 }, (_, byte) => DIGITS.indexOf(byte));
const LINE_BYTES = 52;
/** A line's first character gives its byte count: A to Z, then a to z, which are the digits from this one on. */
const COUNT_BASE = 9;
const NEWLINE = 10;
const BINARY_LINE = "GIT binary patch\n";
const FULL_IDS = /^index ([0-9a-f]{40,64})\.\.([0-9a-f]{40,64})/m;
const SAME_CONTENTS = /^(old mode \d+\nnew mode \d+\n)?(similarity index 100%\n\w+ from .*\n\w+ to .*\n)?$/;
/** Without a hunk, git shortens the ids, so either hash may be meant. */
const EMPTY_IDS = ["sha1", "sha256"].map((hash) => blobId(new Uint8Array(0), hash));

function blobId(bytes: Uint8Array, hash: string): string {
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

function checkOldId(input: Reader, { old }: Sink, [, before, after]: string[]): void {
  if (hasId(old, before)) return;
  if (hasId(old, after)) input.fail("this old file is the patch's new file: the patch is applied already");
  if (/^0+$/.test(before)) input.fail("the patch creates a file, so old must be empty, such as /dev/null");
  input.fail(`the patch is for another old file, with blob id ${before}`);
}

/** git writes no hunk where the contents stay: for a new name or mode, and for an empty file that comes or goes. */
function readWithoutHunk(input: Reader, sink: Sink, { header }: FileChange, rest: string): Framing {
  if (rest.startsWith("Binary files ")) input.fail("the patch has no data: make it again with git's --binary");
  if (rest.startsWith("--- ") || rest.startsWith("@@ ")) refuseTextDiff(input, input.at);
  const ids = /^index ([0-9a-f]+)\.\.([0-9a-f]+)/m.exec(header)?.slice(1);
  const isEmpty = (id: string): boolean => /^0+$/.test(id) || EMPTY_IDS.some((empty) => empty.startsWith(id));
  const unchanged = ids ? ids.every(isEmpty) : SAME_CONTENTS.test(header);
  if (!unchanged || !/^($|\n|-- \n|base-commit: )/.test(rest)) input.fail('expected "GIT binary patch"');
  const length = sink.old?.length ?? 0;
  if (ids && length > 0) input.fail("the patch is for an empty old file");
  sink.expect(length);
  if (length > 0) sink.copy(0, length);
  return { header: input.end, addresses: 0, checksum: 0 };
}

function read(input: Reader, sink: Sink): Framing {
  const change = findChange(input);
  input.at = change.body;
  const rest = asBuffer(input.bytes.array).toString("latin1", input.at, input.at + BINARY_LINE.length);
  if (rest !== BINARY_LINE) return readWithoutHunk(input, sink, change, rest);
  input.skip(BINARY_LINE.length);
  const ids = FULL_IDS.exec(change.header) ?? input.fail("no index line with full blob ids");
  checkOldId(input, sink, ids);
  const hunk = /^(delta|literal) (\d{1,15})$/.exec(readTextLine(input)) ?? input.fail('expected "delta" or "literal"');
  const start = input.at;
  const size = Number(hunk[2]);
  // The inflated size is held against the output limit. A delta then announces its own length.
  if (size > sink.limit) input.fail(overLimit(sink.limit));
  sink.expect(size);
  const packed = readHunk(input);
  const body = inflate(input, start, packed, size);
  input.nested(start, "the inflated hunk", () =>
    hunk[1] === "delta" ? gitFormat.read(body, sink) : sink.insert(body, size),
  );
  if (!hasId(sink.output(), ids[2])) input.fail("the output does not have the blob id on the index line", start);
  const checksum = ids[1].length + ids[2].length;
  const streams = [{ name: hunk[1], plainBytes: size, packedBytes: packed.length }];
  return { header: start - checksum + input.remaining, addresses: 0, checksum, compressed: input.at - start, streams };
}

function hashOf(patch: Uint8Array): string {
  const start = Buffer.from(patch.subarray(0, 2 ** 16)).toString("latin1");
  return /^index [0-9a-f]{64}\.\./m.test(start) ? "sha256" : "sha1";
}

/** The hash is that of the repository where git will apply the patch. Either format reads both. */
const formatWith = (name: string, hash: string): Format => ({
  name,
  expresses: gitFormat.expresses,
  costs: gitFormat.costs,
  compresses: true,
  recognises: (patch) => isGitDiff(patch) && hashOf(patch) === hash,
  read,
  write(script, old, next) {
    const delta = gitFormat.write(script, old, next, {});
    const packed = deflateSync(delta);
    const header = Buffer.from(
      `diff --git a/file b/file\nindex ${blobId(old, hash)}..${blobId(next, hash)} 100644\n` +
        `GIT binary patch\ndelta ${delta.length}\n`,
    );
    const out = new Writer(header.length + Math.ceil(packed.length / LINE_BYTES) * 67 + 1);
    out.append(header);
    for (let at = 0; at < packed.length; at += LINE_BYTES) writeLine(out, packed.subarray(at, at + LINE_BYTES));
    out.byte(NEWLINE);
    return out.finish();
  },
});

export const gitBinaryFormat = formatWith("git-binary", "sha1");
export const gitBinarySha256Format = formatWith("git-binary-sha256", "sha256");

/** Sets the name of the file that `git apply` will patch. Measured patches all use one name, to be comparable. */
export function nameGitPatch(patch: Uint8Array, path: string): Uint8Array {
  const firstLine = `diff --git ${quote(`a/${path}`)} ${quote(`b/${path}`)}`;
  return Buffer.concat([Buffer.from(firstLine), patch.subarray(patch.indexOf(NEWLINE))]);
}
