/** Lengths and distances: a number's count of bits and its leading bits are learnt, and the rest are sent as they are. */
import { code } from "./coder.as";
import { chance, count, counterAt, makeCounters } from "./counters.as";
import { ONE } from "./logistic.as";

const WIDTH_BITS = 5;
const LEARNT_BITS = 3;
const MEMORY = 255;

export function codeBit(counter: usize, bit: i32): i32 {
  const coded = code(bit, max(1, chance(counter)));
  count(counter, coded, MEMORY);
  return coded;
}

/** A value of so many bits, with a counter for each of its prefixes. */
export function codeSymbol(counters: usize, bits: i32, value: i32): i32 {
  let prefix = 1;
  for (let i = bits - 1; i >= 0; i--) prefix = 2 * prefix + codeBit(counterAt(counters, prefix), (value >> i) & 1);
  return prefix - (1 << bits);
}

export function widthOf(value: i32): i32 {
  return 32 - clz(value);
}

export class Numbers {
  private widths: usize = makeCounters(1 << WIDTH_BITS, ONE / 2, 1);
  private leads: usize = makeCounters(1 << (WIDTH_BITS + LEARNT_BITS), ONE / 2, 3);

  /** From 0 to 2^31 - 1. */
  code(value: i32): i32 {
    const width = codeSymbol(this.widths, WIDTH_BITS, widthOf(value));
    if (width === 0) return 0;
    const learnt = min(LEARNT_BITS, width - 1);
    const plain = width - 1 - learnt;
    let coded = (1 << learnt) + codeSymbol(counterAt(this.leads, width << LEARNT_BITS), learnt, value >> plain);
    for (let i = plain - 1; i >= 0; i--) coded = 2 * coded + code((value >> i) & 1, ONE / 2);
    return coded;
  }
}

/** A count as one of 16 levels, which start at 0, 1, 2, 3, 4, 6, 8, 12, 16 and then double. */
export function level(count: i32): i32 {
  if (count < 4) return count;
  const width = widthOf(count);
  return count < 16 ? 2 * width - 2 + ((count >> (width - 2)) & 1) : min(15, width + 3);
}
