/**
 * A shortest edit script (Myers 1986), from the linear-space search of @jest/diff-sequences. What the two files have
 * in common is copied, however short, and the rest is inserted. It cannot express a move.
 *
 * The search takes time in proportion to the square of the number of differences. At `maxSteps` it stops with a
 * LimitError: a script that was not the shortest would not be Myers' result.
 */
import * as library from "@jest/diff-sequences";
import { MiB } from "../algorithm.js";
import { asBuffer } from "../bytes.js";
import { EditScript } from "../edit-script.js";
import { LimitError } from "../errors.js";
import type { Matcher } from "./matcher.js";

type MyersParams = { unit: "line" | "byte"; maxSteps: number };
type Diff = (
  aLength: number,
  bLength: number,
  isCommon: (a: number, b: number) => boolean,
  found: (count: number, a: number, b: number) => void,
) => void;

// The package's types describe its CommonJS build, where the function sits one level deeper than in its ES build.
const diffSequences = library.default as unknown as Diff;

/** A file as a sequence of units. Equal units have equal ids. */
interface Units {
  ids: ArrayLike<number>;
  start(index: number): number;
  end(index: number): number;
}

function bytesOf(file: Uint8Array): Units {
  return { ids: file, start: (index) => index, end: (index) => index + 1 };
}

function splitLines(file: Uint8Array, idOf: Map<string, number>): { ids: number[]; edges: number[] } {
  const text = asBuffer(file);
  const ids: number[] = [];
  const edges = [0];
  for (let at = 0; at < text.length; ) {
    const end = text.indexOf(10, at) + 1 || text.length;
    const line = text.toString("latin1", at, end);
    const id = idOf.get(line) ?? idOf.size;
    idOf.set(line, id);
    ids.push(id);
    edges.push(end);
    at = end;
  }
  return { ids, edges };
}

/** A line that only one file has is in no common subsequence, so leaving it out speeds the search and loses nothing. */
function linesOf(old: Uint8Array, next: Uint8Array): Units[] {
  const idOf = new Map<string, number>();
  const files = [splitLines(old, idOf), splitLines(next, idOf)];
  return files.map(({ ids, edges }, side) => {
    const inOther = new Uint8Array(idOf.size);
    for (const id of files[1 - side].ids) inOther[id] = 1;
    const kept = Int32Array.from(ids.keys()).filter((line) => inOther[ids[line]] === 1);
    return { ids: kept.map((line) => ids[line]), start: (i) => edges[kept[i]], end: (i) => edges[kept[i] + 1] };
  });
}

export const myersMatcher: Matcher<MyersParams, EditScript> = {
  name: "myers",
  description: "a shortest edit script, as text diff tools make",
  format: "fossil",
  // Beyond this, the distinct lines of two files can outnumber what a Map holds.
  maxInputBytes: 32 * MiB,
  params: {
    unit: { default: "line", values: ["line", "byte"], description: "what is compared" },
    maxSteps: {
      default: 2000,
      min: 1,
      max: 10 ** 6,
      description: "millions of comparisons before the search gives up",
    },
  },
  match(old, next, { unit, maxSteps }) {
    const [a, b] = unit === "line" ? linesOf(old, next) : [bytesOf(old), bytesOf(next)];
    const [aIds, bIds] = [a.ids, b.ids];
    const script = new EditScript();
    // Counted in two parts, so that the one in the hot loop stays a small integer.
    let millions = 0;
    let steps = 0;
    const isCommon = (i: number, j: number): boolean => {
      if (++steps === 1_000_000) {
        steps = 0;
        if (++millions >= maxSteps) {
          throw new LimitError(
            `myers stopped at its bound of ${maxSteps} million comparisons; raise maxSteps to go on`,
          );
        }
      }
      return aIds[i] === bIds[j];
    };
    diffSequences(aIds.length, bIds.length, isCommon, (count, i, j) => {
      for (const end = i + count; i < end; i++, j++) {
        script.insertUpTo(b.start(j));
        script.copyMerged(a.start(i), a.end(i) - a.start(i));
      }
    });
    script.insertUpTo(next.length);
    return script;
  },
};
