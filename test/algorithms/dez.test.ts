import { expect, test } from "vitest";
import { CyclicHash } from "../../dist/algorithms/hashes/cyclic.js";
import { dez, EditScript, findFormat, writePatch } from "../../dist/algorithms/index.js";
import { concat, noise, same } from "../data.js";

type Params = { hsize: number; hstep: number; selfCopy: boolean; probes: number };

/** The search without its shortcuts: every probe sequence is walked from its start. */
function plainDez(old: Uint8Array, next: Uint8Array, { hsize, hstep, selfCopy, probes }: Params): EditScript {
  const both = concat(old, next);
  const samples = ({ length }: Uint8Array): number => Math.floor((length - hsize) / hstep) + 1;
  const logCount = 31 - Math.clz32(samples(old) + (selfCopy ? samples(next) : 0));
  const slots = new Int32Array(4 << logCount).fill(-1);
  const cyclic = new CyclicHash(hsize, 1);
  /** Visits the taken slots of an address's sequence, and returns the empty one that ends it. */
  const walk = (address: number, visit?: (candidate: number) => void): number | undefined => {
    const hash = cyclic.start(both, address, hsize);
    for (let step = 0; step < probes; step++) {
      const slot = (hash + step * ((hash >> logCount) | 1)) & (slots.length - 1);
      if (slots[slot] < 0) return slot;
      visit?.(slots[slot]);
    }
    return undefined;
  };
  const add = (address: number): void => {
    const slot = walk(address);
    if (slot !== undefined) slots[slot] = address;
  };
  for (let at = 0; at + hsize <= old.length; at += hstep) add(at);

  const script = new EditScript();
  for (let at = 0, indexed = 0; at + hsize <= next.length; ) {
    for (; selfCopy && indexed < at; indexed += hstep) add(old.length + indexed);
    let [from, best] = [-1, 3];
    walk(old.length + at, (candidate) => {
      const room = Math.min((candidate < old.length ? old : both).length - candidate, next.length - at);
      let length = 0;
      while (length < room && both[candidate + length] === next[at + length]) length++;
      if (length > best) [from, best] = [candidate, length];
    });
    if (from >= 0) script.insertUpTo(at);
    if (from >= old.length) script.copyNew(from - old.length, best);
    else if (from >= 0) script.copy(from, best);
    at += from < 0 ? 1 : best;
  }
  script.insertUpTo(next.length);
  return script;
}

test.each<Params>([
  { hsize: 6, hstep: 1, selfCopy: false, probes: 1024 },
  { hsize: 4, hstep: 1, selfCopy: true, probes: 1024 },
  { hsize: 5, hstep: 2, selfCopy: true, probes: 40 },
  { hsize: 6, hstep: 1, selfCopy: false, probes: 1 },
])("dez's shortcuts change no byte with %o", (params) => {
  // Four letters make long probe sequences, and this many positions make a table that has rosters.
  const letters = noise(140_000).map((byte) => byte & 3);
  const [old, next] = [letters.subarray(0, 70_000), letters.subarray(70_000)];
  const plain = writePatch(findFormat("dez"), plainDez(old, next, params), old, next);
  expect(same(dez.encode(old, next, params), plain)).toBe(true);
});
