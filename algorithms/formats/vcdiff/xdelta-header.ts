/**
 * Without -D, xdelta3 unpacks compressed inputs, and says so only in its application header:
 * "new/compressor/old/compressor", or just the first two parts where there is no old file.
 * A compressor is a letter. From xdelta3 3.2 its level follows, as in G9.
 */
import { asBuffer } from "../../bytes.js";
import { wrapperOf } from "../foreign.js";
import type { Reader } from "../reader.js";

const COMPRESSORS: Record<string, string> = { G: "gzip", B: "bzip2", Y: "xz", Z: "compress" };
const FIELDS = /^[^/]*\/(?:([A-Z])\d*)?(?:\/[^/]*\/(?:([A-Z])\d*)?)?$/;
const MAX_HEADER = 2 ** 14;

const nameOf = (letter: string): string => COMPRESSORS[letter] ?? `compressor ${letter}`;

/** Packing again need not give the same bytes, so a packed new file is refused. An unpacked old file will do. */
export function refuseUnpacked(header: Reader, old: Uint8Array): void {
  if (header.remaining > MAX_HEADER) return;
  const [, next, source] = FIELDS.exec(asBuffer(header.bytes.array).toString("latin1", header.at, header.end)) ?? [];
  const refuse = (cause: string, remedy: string): never =>
    header.fail(`the patch is between unpacked files: ${cause}. ${remedy}, or make it again with xdelta3 -D`);
  if (next) refuse(`xdelta3 unpacked new (${nameOf(next)}) first`, "Apply it with xdelta3 -d");
  if (source && wrapperOf(old)) refuse(`xdelta3 unpacked old (${nameOf(source)}) first`, "Give the unpacked old file");
}
