/** Finds the one file's change in the text that git diff, show, log and format-patch print, or says why there is none. */
import { asBuffer } from "../bytes.js";
import type { Reader } from "./reader.js";

const START = "diff --git ";
const BOM = "\xef\xbb\xbf";
/** A commit message, or the header of one file, is looked at up to this length. */
const MAX_TEXT = 2 ** 20;
const MAX_LINE = 2 ** 14;
const HEADER_LINES =
  /^diff --git [^\n]*\n((?:(?:index|(?:old|new|new file|deleted file) mode|(?:dis)?similarity index|(?:rename|copy) (?:from|to)) [^\n]*\n)+)/;
const MAIL = /^From [0-9a-f]{40,64} Mon Sep 17 00:00:00 2001\r?\n/;
const COMMIT = /^commit [0-9a-f]{7,64}\b/;
const ENDS_WITH_STAT = /\n \d+ files? changed[^\n]*\n( [^\n]*\n)*\r?\n$/;
const UNIFIED_DIFF = /^(diff [^\n]*\n|Index: [^\n]*\n=+\r?\n)?--- [^\n]*\n\+\+\+ [^\n]*\n@@ /;
const COLOUR = "\x1b[";

export interface FileChange {
  /** Where its "diff --git" line starts. */
  at: number;
  title: string;
  /** The lines about modes, names and blob ids. */
  header: string;
  /** Where those lines end. */
  body: number;
}

const textAt = (bytes: Buffer, at: number, length = MAX_LINE): string => bytes.toString("latin1", at, at + length);
const firstLineAt = (bytes: Buffer): number => (textAt(bytes, 0, BOM.length) === BOM ? BOM.length : 0);

function linesStarting(bytes: Buffer, prefix: string): number[] {
  const first = firstLineAt(bytes);
  const found = textAt(bytes, first, prefix.length) === prefix ? [first] : [];
  for (let at = bytes.indexOf(`\n${prefix}`); at >= 0; at = bytes.indexOf(`\n${prefix}`, at + 1)) found.push(at + 1);
  return found;
}

/** A line of a commit message may start as a change does, but header lines do not follow it. */
function changesIn(bytes: Buffer): FileChange[] {
  return linesStarting(bytes, START).flatMap((at) => {
    const [all, header] = HEADER_LINES.exec(textAt(bytes, at)) ?? [];
    return all ? [{ at, title: all.slice(0, -header.length), header, body: at + all.length }] : [];
  });
}

const isUtf16 = (bytes: Buffer): boolean =>
  /^\ufeff(diff --git |From [0-9a-f]{40}|commit [0-9a-f]{7})/.test(bytes.toString("utf16le", 0, 100));

function isColoured(start: string): boolean {
  return start.startsWith(COLOUR) && /^[\d;]*m(diff --git|commit) /.test(start.slice(COLOUR.length));
}

/** True also for diffs that cannot be applied, so that `findChange` gets to say why. */
export function isGitDiff(patch: Uint8Array): boolean {
  const bytes = asBuffer(patch).subarray(0, MAX_TEXT);
  const start = textAt(bytes, firstLineAt(bytes));
  if (start.startsWith(START) || isUtf16(bytes) || isColoured(start)) return true;
  if ([MAIL, COMMIT, UNIFIED_DIFF].some((pattern) => pattern.test(start))) return true;
  const [first] = changesIn(bytes);
  return first !== undefined && !bytes.subarray(0, first.at).includes(0);
}

export function refuseTextDiff(input: Reader, at: number): never {
  input.fail(
    'this is a text diff, not a binary patch; apply it with git apply or patch, or mark the file "binary" in .gitattributes and make it again',
    at,
  );
}

function refuseWithoutChange(input: Reader, bytes: Buffer, start: string): never {
  if (isUtf16(bytes)) input.fail("the patch was saved as UTF-16; have git write it, with --output=FILE");
  if (isColoured(start)) input.fail("the patch has colour codes; make it again with --no-color");
  if (linesStarting(bytes, "diff --cc ").length > 0)
    input.fail("this is the combined diff of a merge; make a patch against one parent, with git diff --binary");
  if (linesStarting(bytes, "@@ ").length > 0) refuseTextDiff(input, 0);
  input.fail('the data ends too soon: there is no "diff --git" line with a header after it', bytes.length);
}

function refuseCommits(input: Reader, at: number): never {
  input.fail("the patch holds several commits; apply them one at a time, or make one with git diff --binary A B", at);
}

/** git log indents its messages. A mail does not, so there the change is what follows the last diffstat. */
function outsideMessage(input: Reader, bytes: Buffer, changes: FileChange[]): FileChange[] {
  const mails = linesStarting(bytes, "From ").filter((at) => MAIL.test(textAt(bytes, at)));
  if (mails.length > 1) refuseCommits(input, mails[1]);
  if (mails.length === 0) return changes;
  const followsStat = ({ at }: FileChange): boolean =>
    ENDS_WITH_STAT.test(bytes.toString("latin1", Math.max(0, at - MAX_LINE), at));
  // A change before the mail belongs to another patch.
  return changes[0].at < mails[0] ? changes : changes.slice(Math.max(0, changes.findLastIndex(followsStat)));
}

export function findChange(input: Reader): FileChange {
  const bytes = asBuffer(input.bytes.array);
  const all = changesIn(bytes);
  if (all.length === 0) refuseWithoutChange(input, bytes, textAt(bytes, firstLineAt(bytes)));
  const [change, second] = outsideMessage(input, bytes, all);
  if (second) {
    const between = bytes.subarray(change.at, second.at);
    if (second.title === change.title || between.includes("\ncommit ")) refuseCommits(input, second.at);
    input.fail('the patch holds several files; use git apply, or make a patch of one with "-- PATH"', second.at);
  }
  if (change.title.endsWith("\r\n"))
    input.fail("the patch's line ends were changed to CRLF; change them back to LF, as dos2unix does", change.at);
  return change;
}
