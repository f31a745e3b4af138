/** The patches of Erik Moqvist's detools, which a microcontroller applies as a stream. ESP-IDF's updater takes the first. */
import { MiB } from "../../algorithm.js";
import { LimitError } from "../../errors.js";
import { type Params, resolveParams } from "../../params.js";
import type { Format } from "../format.js";
import { varintSize } from "../writer.js";
import { type Flash, IN_PLACE, NAMES, SEQUENTIAL } from "./layout.js";
import { readDetools, startsAsType } from "./read.js";
import { EXPRESSES, writeInPlace, writeSequential } from "./write.js";

/** detools' default: old is moved up by at least this many segments. */
const MIN_SHIFT_SEGMENTS = 2;

const formatOfType = (type: number): Omit<Format, "write"> => ({
  name: NAMES[type],
  expresses: EXPRESSES,
  // Estimates, counted in literals: what a triple costs is up to heatshrink, which shrinks the literals too.
  costs: { insert: () => 1, copy: () => 2, address: varintSize },
  compresses: true,
  recognises: (patch) => startsAsType(patch, type),
  read: (input, sink) => readDetools(input, sink, type),
});

/** Lays out the memory as detools does: old is moved as high as it can go. */
function planFlash(oldLength: number, newLength: number, params: Params): Flash {
  const segment = Number(params.segment);
  const roundUp = (bytes: number): number => Math.ceil(bytes / segment) * segment;
  const [needed, minShift] = [roundUp(Math.max(oldLength, newLength)), MIN_SHIFT_SEGMENTS * segment];
  const memory = Number(params.memory) || needed + minShift;
  if (memory < needed) {
    const [file, length] = newLength > memory ? ["new", newLength] : ["old", oldLength];
    throw new LimitError(
      `${file} has ${length} bytes, and does not fit in memory=${memory}; it must be at least ${needed}`,
    );
  }
  return { memory, segment, oldLength, shift: Math.min(memory, Math.max(minShift, memory - roundUp(oldLength))) };
}

export const detoolsFormat: Format = { ...formatOfType(SEQUENTIAL), write: writeSequential };

export const detoolsInPlaceFormat: Format = {
  ...formatOfType(IN_PLACE),
  params: {
    // detools' C decoder holds sizes in an int.
    memory: { default: 0, min: 0, max: 2 ** 31 - 1, description: "bytes of flash; 0 fits the files" },
    segment: { default: 4096, min: 16, max: 256 * MiB, description: "bytes that are erased at a time" },
  },
  validate: ({ memory, segment }) =>
    Number(memory) % Number(segment) === 0 ? undefined : `memory=${memory} must be a multiple of segment=${segment}`,
  checkLengths: planFlash,
  write: (script, old, next, { params }) =>
    writeInPlace(script, old, next, planFlash(old.length, next.length, resolveParams(detoolsInPlaceFormat, params))),
};

export const DETOOLS_FORMATS = [detoolsFormat, detoolsInPlaceFormat];
