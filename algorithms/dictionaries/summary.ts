import { Reader } from "../formats/reader.js";
import { DCB } from "./dcb.js";
import { DCZ } from "./dcz.js";
import { HASH_BYTES } from "./transport.js";

/** All that a dcb or dcz patch tells without its old file: its instructions are inside the compressor's stream. */
export interface DictionarySummary {
  compressor: string;
  oldSha256: string;
  header: number;
  body: number;
}

/** Undefined for any other format. */
export function summariseDictionaryPatch(patch: Uint8Array, format: string): DictionarySummary | undefined {
  const encoding = [DCB, DCZ].find(({ name }) => name === format);
  if (!encoding) return undefined;
  const input = Reader.of(format, patch);
  input.magic(encoding.magic);
  const oldSha256 = Buffer.from(input.take(HASH_BYTES)).toString("hex");
  return { compressor: encoding.compressor, oldSha256, header: input.at, body: input.remaining };
}
