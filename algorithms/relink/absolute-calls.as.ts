/**
 * New code calls the same functions over and over, each time by another displacement. While the gaps between regions are coded,
 * their calls hold absolute addresses, so that they repeat. This is the idea of xz's BCJ filters.
 */
import { ARM64_ADRP, ARM64_CALL, Field, THUMB_CALL, XTENSA_JUMP } from "./fields.as";
import { newBase, newWord } from "./files.as";
import { arm64Field, isThumbCall, xtensaField, xtensaLength } from "./instructions.as";
import { isMixed, newCodeEnd, newCodeStart, Processor, processor } from "./layout.as";
import { gapEnd, gapStart, regionCount } from "./regions.as";

/** 1 to make addresses absolute, and -1 to undo that. */
let direction: i32 = 0;

function swapEnds(word: i32): i32 {
  return (word & 0xff00ff00) | ((word & 255) << 16) | ((word >> 16) & 255);
}

/** Only a displacement of up to 16 MiB is changed. An absolute one has its high byte first, as the better context. */
function filterX86(start: i32, end: i32): void {
  for (let at = start; at <= end - 6; ) {
    const two = newWord(at++) & 0xc7ff;
    if (two === 0x58d || two === 0x58b || two === 0x5ff) at++;
    else if ((two & 255) !== 0xe8) continue;
    const word = newWord(at);
    if ((word << 7) >> 7 === word) {
      const moved = (((direction > 0 ? word : swapEnds(word)) + direction * at) << 7) >> 7;
      store<i32>(newBase + at, direction > 0 ? swapEnds(moved) : moved);
    }
    at += 4;
  }
}

function move(at: i32, field: Field): void {
  const word = newWord(at);
  store<i32>(newBase + at, field.write(word, field.read(word) + direction * (field.originAt(at) >> field.scale)));
}

function filterArm64(start: i32, end: i32): void {
  for (let at = (start + 3) & -4; at <= end - 4; at += 4) {
    // The sign bit tells a call from a plain branch, which mostly stays within its function.
    const field = newWord(at) < 0 ? inline.always(arm64Field(newWord(at))) : null;
    if (field && (field === ARM64_CALL || field === ARM64_ADRP)) move(at, field);
  }
}

function filterThumb(start: i32, end: i32): void {
  for (let at = (start + 1) & -2; at <= end - 4; at += 2) {
    if (!isThumbCall(newWord(at))) continue;
    move(at, THUMB_CALL);
    at += 2;
  }
}

function filterXtensa(start: i32, end: i32): void {
  for (let at = start; at <= end - 4; at += xtensaLength(newWord(at))) {
    const field = xtensaField(newWord(at));
    if (field && field !== XTENSA_JUMP) move(at, field);
  }
}

export function filterGaps(way: i32): void {
  direction = way;
  for (let gap = 0; gap <= regionCount; gap++) {
    const start = isMixed() ? gapStart(gap) : max(gapStart(gap), newCodeStart);
    const end = isMixed() ? gapEnd(gap) : min(gapEnd(gap), newCodeEnd);
    if (start >= end) continue;
    if (processor === Processor.X86_64 || processor === Processor.X86) filterX86(start, end);
    else if (processor === Processor.Arm64) filterArm64(start, end);
    else if (processor === Processor.Thumb) filterThumb(start, end);
    else if (processor === Processor.Xtensa) filterXtensa(start, end);
  }
}
