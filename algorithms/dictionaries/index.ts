/** Compression dictionary transport (RFC 9842): the deltas that browsers take. */
import { startsWith } from "../bytes.js";
import { DCB } from "./dcb.js";
import { DCZ } from "./dcz.js";
import { dictionaryAlgorithm, type Encoding } from "./transport.js";

export const dcb = dictionaryAlgorithm(DCB);
export const dcz = dictionaryAlgorithm(DCZ);

export const encodingOf = (patch: Uint8Array): Encoding | undefined =>
  [DCB, DCZ].find(({ magic }) => startsWith(patch, magic));
