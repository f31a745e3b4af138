import { COPY, COPY_DIFF, COPY_NEW, EditScript, INSERT, RUN } from "../edit-script.js";
import type { Abilities } from "./format.js";

/** A shorter copy does not reliably cost less than its bytes do, in any of the formats. */
const WORTHWHILE_COPY = 8;

interface Limits extends Abilities {
  /** No edit may cross a multiple of this in new, nor copy from output before the last one. */
  window?: number;
}

/**
 * Rewrites edits for a format that cannot express them:
 * - a copy from earlier output becomes the copies from old that made that output, and literals for the rest;
 * - a run becomes literals;
 * - an edit that is too long, or crosses a window's edge, is split.
 *
 * Copies with differences are kept, empty ones too. For a format without them, `lowerDiffs` comes first.
 */
export function lower(script: EditScript, limits: Limits): EditScript {
  const window = limits.window ?? Infinity;
  return fits(script, limits, window) ? script : split(rewrite(script, limits, window), limits, window);
}

function longest(kind: number, limits: Limits): number {
  return (kind === INSERT ? limits.maxInsert : limits.maxCopy) ?? Infinity;
}

function fits({ kinds, lengths, count, covered }: EditScript, limits: Limits, window: number): boolean {
  if (covered > window) return false;
  const refused = (limits.copyNew ? 0 : 1 << COPY_NEW) | (limits.run ? 0 : 1 << RUN);
  if (refused !== 0) for (let i = 0; i < count; i++) if ((refused >> kinds[i]) & 1) return false;
  if (limits.maxInsert === undefined && limits.maxCopy === undefined) return true;
  for (let i = 0; i < count; i++) if (lengths[i] > longest(kinds[i], limits)) return false;
  return true;
}

function rewrite(script: EditScript, limits: Limits, window: number): EditScript {
  const out = new EditScript();
  const tracer = new Tracer(out);
  for (let i = 0; i < script.count; i++) {
    const kind = script.kinds[i];
    const end = out.covered + script.lengths[i];
    if (kind === INSERT || (kind === RUN && !limits.run)) out.insertUpTo(end);
    else if (kind === COPY_DIFF) out.copyDiff(script.froms[i], script.lengths[i]);
    else if (kind !== COPY_NEW) out.push(kind, script.froms[i], script.lengths[i]);
    const distance = out.covered - script.froms[i];
    while (out.covered < end) {
      const at = out.covered;
      const intoWindow = at % window;
      // The first `distance` bytes of a window would be read from the window before.
      const reachable = limits.copyNew && intoWindow >= distance;
      const stop = limits.copyNew && !reachable ? Math.min(distance, window) : window;
      const length = Math.min(end - at, stop - intoWindow);
      if (reachable) out.copyNew(at - distance, length);
      else tracer.repeat(distance, length);
    }
  }
  return out;
}

/** Follows a copy from earlier output back to the edits that produced that output. */
class Tracer {
  /** Where each edit of `out` starts in new. */
  private readonly starts: number[] = [0];

  constructor(private readonly out: EditScript) {}

  /** Adds `length` bytes that repeat those `distance` bytes back. */
  repeat(distance: number, length: number): void {
    const { out } = this;
    const end = out.covered + length;
    if (distance < WORTHWHILE_COPY || length < WORTHWHILE_COPY) out.insert(length);
    while (out.covered < end) {
      const from = out.covered - distance;
      const edit = this.editAt(from);
      const into = from - this.starts[edit];
      const size = Math.min(end - out.covered, out.lengths[edit] - into);
      if (out.kinds[edit] === COPY && size >= WORTHWHILE_COPY) out.copyMerged(out.froms[edit] + into, size);
      else out.insert(size);
    }
  }

  private editAt(position: number): number {
    const { starts, out } = this;
    for (let i = starts.length; i < out.count; i++) starts.push(starts[i - 1] + out.lengths[i - 1]);
    let low = 0;
    for (let high = starts.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= position) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

function split(script: EditScript, limits: Limits, window: number): EditScript {
  const out = new EditScript();
  for (let i = 0; i < script.count; i++) {
    const kind = script.kinds[i];
    if (kind === COPY_DIFF && script.lengths[i] === 0) out.copyDiff(script.froms[i], 0);
    for (let done = 0; done < script.lengths[i]; ) {
      const length = Math.min(script.lengths[i] - done, longest(kind, limits), window - (out.covered % window));
      out.push(kind, script.froms[i] + done, length);
      done += length;
    }
  }
  return out;
}
