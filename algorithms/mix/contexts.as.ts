/** The contexts in which a byte is predicted. The plain ones depend on the text alone, so old can teach them. */
import { home, latest, longest, near } from "./guesses.as";
import { before, byteAt, hash, isWordByte, newStart, wordAhead } from "./text.as";

/** The first contexts are the last 0, 1, 2, 3 and 6 bytes. */
export const ORDERS = 5;
export const PLAIN_CONTEXTS = ORDERS + 4;
export const CONTEXTS = PLAIN_CONTEXTS + 5;
/** After a stretch that was not coded as literals, words and lines are followed from this far back. */
const RECALL: usize = 128;
const TAB = 9;
const LINE_FEED = 10;
const SPACE = 32;
export const KEYS = memory.data(4 * CONTEXTS, 4);

/** The word being written, the two before it, and the marks between words. */
let word: u32 = 0;
let lastWord: u32 = 0;
let wordBefore: u32 = 0;
let marks: u32 = 0;
let wordStart: usize = 0;
let indent = 0;
let lastIndent = 0;
let indenting = false;
let lineEnd = 0;
let upTo: usize = 0;

function followLine(at: usize): void {
  const byte = byteAt(at);
  if (byte === LINE_FEED) {
    lastIndent = indent;
    indent = 0;
    indenting = true;
    lineEnd = byteAt(at - 1);
  } else if (indenting && (byte === SPACE || byte === TAB)) indent++;
  else indenting = false;
}

function follow(at: usize): void {
  const byte = byteAt(at);
  followLine(at);
  if (isWordByte(byte)) {
    if (word === 0) wordStart = at;
    word = (word + (byte | 32)) * 0x2f0b4c47;
    return;
  }
  if (byte !== SPACE) marks = (marks << 8) | byte;
  if (word === 0) return;
  wordBefore = lastWord;
  lastWord = word;
  word = 0;
}

function set(context: i32, first: u64, second: u64): void {
  store<u32>(KEYS + 4 * context, hash(first, (second << 5) | context));
}

export function setPlainContexts(at: usize): void {
  if (at - upTo > RECALL) upTo = at - RECALL;
  while (upTo < at) follow(upTo++);
  const last = before(at, 1);
  set(0, 0, 0);
  set(1, last, 0);
  set(2, before(at, 2), 0);
  set(3, before(at, 3), 0);
  set(4, before(at, 6), 0);
  // Prose: the word so far, whatever its case, and that with the word two before it.
  set(5, word, word ? 0 : last | (u64(lastWord) << 8));
  set(6, (u64(word) << 32) | wordBefore, last);
  // Source code: the indent against the last line's, and after it the punctuation without the names.
  set(7, indenting ? u64((indent - lastIndent) * 256 + lineEnd) : (u64(word) << 32) | (marks & 0xffffff), last);
  // Machine code: the bytes before the last, which is often a register or an operand.
  set(8, before(at - 1, 3), 0);
}

export function setGuessContexts(at: usize, missed: i32): void {
  const written = word ? min<usize>(at - wordStart, 32) : 0;
  // What old's byte has turned into before, and what old's word has.
  set(PLAIN_CONTEXTS, home.byte(), (home.hits >> 30) * 2 + missed);
  set(PLAIN_CONTEXTS + 1, wordAhead(home.from - written), word);
  // How the other guesses disagree.
  set(PLAIN_CONTEXTS + 2, longest.byte() | (latest.byte() << 8) | (near.byte() << 16), missed);
  // The last byte's difference from old, which may carry into this one.
  set(PLAIN_CONTEXTS + 3, (home.byte() << 8) | ((byteAt(at - 1) - byteAt(home.from - 1)) & 255), byteAt(home.from - 1));
  // The same column of a table of words, or of ARM's instructions.
  set(PLAIN_CONTEXTS + 4, byteAt(at - 4) | (byteAt(at - 8) << 8), (at - newStart) & 3);
}
