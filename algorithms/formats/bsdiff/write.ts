import { type EditScript, INSERT } from "../../edit-script.js";
import type { Block } from "./block.js";
import { NUMBER_BYTES, pack, putNumber, TRIPLE_BYTES } from "./layout.js";

/** Bytes to copy with differences, literals to add, and how far to seek in old. */
type OnTriple = (copied: number, added: number, seek: number) => void;

export function eachTriple({ kinds, froms, lengths, count }: EditScript, give: OnTriple): void {
  // Reading starts at 0 in old, with a copy. Any other start needs an empty copy before it.
  let open = count > 0 && (kinds[0] === INSERT || froms[0] !== 0);
  let [copied, added, position] = [0, 0, 0];
  for (let i = 0; i < count; i++) {
    if (kinds[i] === INSERT) {
      added += lengths[i];
      continue;
    }
    if (open) give(copied, added, froms[i] - position);
    open = lengths[i] > 0 || i < count - 1;
    copied = lengths[i];
    added = 0;
    position = froms[i] + lengths[i];
  }
  if (open) give(copied, added, 0);
}

/** Writes three numbers after another three into `room`. */
function tripleWriter(room: Uint8Array): OnTriple {
  const view = new DataView(room.buffer, room.byteOffset, room.length);
  let at = 0;
  return (first, second, third) => {
    putNumber(view, at, first);
    putNumber(view, at + NUMBER_BYTES, second);
    putNumber(view, at + 2 * NUMBER_BYTES, third);
    at += TRIPLE_BYTES;
  };
}

function controlBlock(script: EditScript): Block {
  let length = 0;
  eachTriple(script, () => {
    length += TRIPLE_BYTES;
  });
  return { length, fill: (room) => eachTriple(script, tripleWriter(room)) };
}

/** Most differences are zero, as fresh memory is, and a page that is only read takes no room. */
export function subtract(room: Uint8Array, next: Uint8Array, at: number, old: Uint8Array, from: number): void {
  for (let i = 0; i < room.length; i++) {
    const difference = (next[at + i] - old[from + i]) & 0xff;
    if (room[i] !== difference) room[i] = difference;
  }
}

function diffBlock(script: EditScript, old: Uint8Array, next: Uint8Array): Block {
  const { kinds, froms, lengths, count } = script;
  function fill(room: Uint8Array): void {
    for (let i = 0, at = 0, to = 0; i < count; at += lengths[i++]) {
      if (kinds[i] === INSERT) continue;
      subtract(room.subarray(to, to + lengths[i]), next, at, old, froms[i]);
      to += lengths[i];
    }
  }
  return { length: next.length - script.literalBytes(), fill };
}

function extraBlock(script: EditScript, next: Uint8Array): Block {
  const { kinds, lengths, count } = script;
  function fill(room: Uint8Array): void {
    for (let i = 0, at = 0, to = 0; i < count; at += lengths[i++]) {
      if (kinds[i] !== INSERT) continue;
      room.set(next.subarray(at, at + lengths[i]), to);
      to += lengths[i];
    }
  }
  return { length: script.literalBytes(), fill };
}

export function writeBlocks(
  magic: Uint8Array,
  codec: number,
  script: EditScript,
  old: Uint8Array,
  next: Uint8Array,
): Uint8Array {
  // The diff block is mostly the largest. With it first, the others fit in the memory that it leaves.
  const [diff, extra, control] = [diffBlock(script, old, next), extraBlock(script, next), controlBlock(script)].map(
    (block) => pack(codec, block, script.spare),
  );
  const sizes = new Uint8Array(TRIPLE_BYTES);
  tripleWriter(sizes)(control.length, diff.length, next.length);
  const patch = Buffer.concat([magic, sizes, control, diff, extra]);
  return new Uint8Array(patch.buffer, patch.byteOffset, patch.length);
}
