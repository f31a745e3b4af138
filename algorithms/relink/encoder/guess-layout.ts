/** Finds the processor and load address of a file that has no headers, by trying which explain the most changes. */
import type { Bytes } from "../../bytes.js";
import type { Kernel } from "../instance.js";
import { type Layout, loadLayout, MAX_BANKS, NO_LAYOUT, PROCESSORS } from "../layout.js";
import type { Region } from "../regions.js";

/** Each processor is tried on about this many bytes. */
const SAMPLE_BYTES = 2 ** 17;
const SAMPLE_POINTERS = 400;
/** A bank or a processor must explain this many changes to be worth its cost. */
const LEAST_EVIDENCE = 6;
/** Load addresses are round, so one that is less round must explain this many times as much. */
const ROUNDNESS = 1.05;

interface Change {
  word: number;
  amount: number;
}

/** The aligned words that changed by little, as pointers do. */
function changedWords(old: Bytes, next: Bytes, regions: Region[]): Change[] {
  const changes: Change[] = [];
  for (const { start, from, length } of regions) {
    const shift = start - from;
    if (shift & 3) continue;
    for (let at = (from + 3) & -4; at + 4 <= from + length && changes.length < 2 ** 18; at += 4) {
      const word = old.view.getInt32(at, true);
      const amount = (next.view.getInt32(at + shift, true) - word) | 0;
      if (amount !== 0 && Math.abs(amount) < 2 ** 16) changes.push({ word, amount });
    }
  }
  return changes;
}

/** The high halves of the changed words, with their counts, commonest first. */
function banksOf(changes: Change[]): [bank: number, count: number][] {
  const counts = new Map<number, number>();
  for (const { word } of changes) counts.set(word >>> 16, (counts.get(word >>> 16) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

/** Tries the load addresses that would put one of the commonest banks within the file: first coarsely, then around the best. */
function findBase(changes: Change[], { shiftOf, oldLength: length }: Kernel): { base: number; score: number } {
  let best = { base: 0, score: 0 };
  for (const [bank] of banksOf(changes).slice(0, 3)) {
    const near = changes.filter(({ word }) => Math.abs((word >>> 0) - bank * 65536) < length + 65536);
    const stride = Math.ceil(near.length / SAMPLE_POINTERS);
    const sample = near.filter((_, i) => i % stride === 0);
    const tryBase = (base: number, margin: number): void => {
      let score = 0;
      for (const { word, amount } of sample) if (shiftOf((word - base) | 0) === amount) score += stride;
      if (score > best.score * margin) best = { base: base | 0, score };
    };
    const step = Math.max(1024, 2 ** Math.ceil(Math.log2(length / 256)));
    for (let base = (bank + 1) * 65536; base > bank * 65536 - length; base -= step) tryBase(base, 1);
    for (let finer = step / 2; finer >= 4; finer /= 2)
      for (const base of [best.base - finer, best.base + finer]) tryBase(base, ROUNDNESS);
  }
  return best;
}

/** The kernel must have the regions. */
export function guessLayout(kernel: Kernel, old: Bytes, next: Bytes, regions: Region[]): Layout {
  if (regions.length === 0) return NO_LAYOUT;
  loadLayout(kernel, NO_LAYOUT);
  kernel.makeMap();
  const changes = changedWords(old, next, regions);
  const { base, score } = findBase(changes, kernel);
  const isOutside = (bank: number): boolean => (bank * 65536 + 65535 - base) >>> 0 >= old.length + 65535;
  const banks = banksOf(changes)
    .filter(([bank, count]) => isOutside(bank) && count >= Math.max(LEAST_EVIDENCE, changes.length / 200))
    .slice(0, MAX_BANKS)
    .map(([bank]) => bank);
  let best = { layout: NO_LAYOUT, evidence: LEAST_EVIDENCE };
  for (const processor of PROCESSORS.slice(1)) {
    const layout = { ...NO_LAYOUT, processor, base: score >= LEAST_EVIDENCE ? base : 0, banks };
    loadLayout(kernel, layout);
    const evidence = kernel.countEvidence(Math.ceil(next.length / SAMPLE_BYTES));
    // Every processor has the pointers of `data`, and by chance a few more.
    if (evidence > 1.05 * best.evidence) best = { layout, evidence };
  }
  return best.layout;
}
