import { COPY_DIFF, type EditScript, INSERT } from "../../edit-script.js";
import { NUMBER_BYTES, pack, putNumber } from "./layout.js";

function numbersOf(values: number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(values.length * NUMBER_BYTES));
  for (let i = 0; i < values.length; i++) putNumber(view, i * NUMBER_BYTES, values[i]);
  return new Uint8Array(view.buffer);
}

/** The triples, end to end: bytes to copy with differences, literals to add, and how far to seek in old. */
function triplesOf({ kinds, froms, lengths, count }: EditScript): number[] {
  const triples: number[] = [];
  let position = 0;
  for (let i = 0; i < count; i++) {
    const isInsert = kinds[i] === INSERT;
    // Reading starts at 0 in old, with a copy. Any other start needs an empty copy before it.
    if (i === 0 && (isInsert || froms[i] !== 0)) triples.push(0, 0, 0);
    if (isInsert) {
      triples[triples.length - 2] += lengths[i];
      continue;
    }
    if (triples.length > 0) triples[triples.length - 1] = froms[i] - position;
    if (lengths[i] > 0 || i < count - 1) triples.push(lengths[i], 0, 0);
    position = froms[i] + lengths[i];
  }
  return triples;
}

function subtract(to: Uint8Array, next: Uint8Array, old: Uint8Array): void {
  for (let i = 0; i < to.length; i++) to[i] = next[i] - old[i];
}

function diffAndExtra(script: EditScript, old: Uint8Array, next: Uint8Array): Uint8Array[] {
  const extra = new Uint8Array(script.literalBytes());
  const diff = new Uint8Array(next.length - extra.length);
  for (let i = 0, at = 0, inDiff = 0; i < script.count; at += script.lengths[i++]) {
    const [kind, length] = [script.kinds[i], script.lengths[i]];
    if (kind === INSERT) extra.set(next.subarray(at, at + length), at - inDiff);
    else inDiff += length;
    if (kind === COPY_DIFF)
      subtract(diff.subarray(inDiff - length, inDiff), next.subarray(at), old.subarray(script.froms[i]));
  }
  return [diff, extra];
}

export function writeBlocks(
  magic: Uint8Array,
  codec: number,
  script: EditScript,
  old: Uint8Array,
  next: Uint8Array,
): Uint8Array {
  const blocks = [numbersOf(triplesOf(script)), ...diffAndExtra(script, old, next)].map((plain) => pack(codec, plain));
  const parts = [magic, numbersOf([blocks[0].length, blocks[1].length, next.length]), ...blocks];
  const patch = Buffer.concat(parts);
  return new Uint8Array(patch.buffer, patch.byteOffset, patch.length);
}
