import { COPY, EditScript, INSERT } from "../../edit-script.js";
import { eachTriple, subtract } from "../bsdiff/write.js";
import { lower } from "../lower.js";
import { Writer } from "../writer.js";
import { HEATSHRINK } from "./compressions.js";
import { packHeatshrink } from "./heatshrink.js";
import { type Flash, IN_PLACE, MAX_TRIPLE_BYTES, SEQUENTIAL, survivingPart, writeNumber } from "./layout.js";

export const EXPRESSES = { copyNew: false, run: false, diff: true };

function writeBody(out: Writer, script: EditScript, old: Uint8Array, next: Uint8Array): void {
  out.byte(0);
  let [at, from] = [0, 0];
  eachTriple(script, (copied, added, seek) => {
    // A decoder stops once the output is whole, and takes any further seek for damage.
    if (at === next.length) return;
    writeNumber(out, copied);
    subtract(out.bytes.array.subarray(out.at, out.at + copied), next, at, old, from);
    out.at += copied;
    writeNumber(out, added);
    out.append(next.subarray(at + copied, at + copied + added));
    writeNumber(out, seek);
    at += copied + added;
    from += copied + seek;
  });
}

function finishPatch(type: number, numbers: number[], bodies: Writer): Uint8Array {
  const header = new Writer(1 + 5 * numbers.length);
  header.byte(16 * type + HEATSHRINK);
  for (const number of numbers) writeNumber(header, number);
  return bodies.at > 0 ? packHeatshrink(header.finish(), bodies.finish()) : header.finish();
}

export function writeSequential(script: EditScript, old: Uint8Array, next: Uint8Array): Uint8Array {
  const body = new Writer(next.length + MAX_TRIPLE_BYTES * (script.count + 1));
  if (next.length > 0) writeBody(body, script, old, next);
  return finishPatch(SEQUENTIAL, [next.length], body);
}

/** Adds the part of a copy that lies in old's first `available` bytes, and literals for the rest. */
function addClipped(edits: EditScript, from: number, length: number, available: number): void {
  const end = edits.covered + length;
  const [first, last] = [Math.max(from, 0), Math.min(from + length, available)];
  if (first < last) {
    edits.insert(first - from);
    edits.push(COPY, first, last - first);
  }
  edits.insertUpTo(end);
}

/** The search knows nothing of the flash, so whatever it copies from bytes that are erased by then becomes literals. */
export function writeInPlace(whole: EditScript, old: Uint8Array, next: Uint8Array, flash: Flash): Uint8Array {
  const { memory, segment, shift } = flash;
  const { kinds, froms, lengths, count } = lower(whole, { ...EXPRESSES, window: segment });
  const bodies = new Writer(next.length + MAX_TRIPLE_BYTES * (count + Math.ceil(next.length / segment)));
  const edits = new EditScript();
  for (let address = 0, i = 0; address < next.length; address += segment) {
    const [start, end] = survivingPart(flash, address);
    const target = next.subarray(address, address + segment);
    for (edits.retract(0); edits.covered < target.length; i++) {
      if (kinds[i] === INSERT) edits.insert(lengths[i]);
      else addClipped(edits, froms[i] - start, lengths[i], end - start);
    }
    writeBody(bodies, edits, old.subarray(start), target);
  }
  return finishPatch(IN_PLACE, [memory, segment, shift, old.length, next.length], bodies);
}
