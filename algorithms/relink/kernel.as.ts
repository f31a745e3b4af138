/** The loops of `relink` that run once for each byte or reference. An instance serves one patch, so its memory starts as zeros. */
import { Numbers, Symbols } from "./numbers.as";

export { filterGaps } from "./absolute-calls.as";
export { makeMap, shiftOf } from "./address-map.as";
export { startBytes } from "./byte-model.as";
export { bytesCoded, codePlain, finishReading, finishWriting, startReading, startWriting } from "./coder.as";
export { countEvidence } from "./encoder/evidence.as";
export { encodeGaps } from "./encoder/parser.as";
export { holdOld, makeFiles } from "./files.as";
export { forgetFlags } from "./flags.as";
export { decodeGaps } from "./gap-coder.as";
export { addBank, addSegment, clearLayout, setCode, setProcessor } from "./layout.as";
export { codeRegions, rehearseRegions } from "./region-coder.as";
export { addRegion, makeRegions } from "./regions.as";

// The layout and the list of regions are coded in TypeScript, with these.

export function makeNumbers(contexts: i32): Numbers {
  return new Numbers(contexts);
}

export function codeNumber(model: Numbers, context: i32, value: i32): i32 {
  return model.code(context, value);
}

export function codeSigned(model: Numbers, context: i32, value: i32): i32 {
  return model.codeSigned(context, value);
}

export function makeSymbols(bits: i32, contexts: i32): Symbols {
  return new Symbols(bits, contexts);
}

export function codeSymbol(model: Symbols, context: i32, bits: i32, value: i32): i32 {
  return model.code(context, bits, value);
}
