/** Lengths, distances and other numbers. A number's width and its first and last bits are learnt, and the rest are plain. */
import { codePlain } from "./coder.as";
import { codeFlag, flagPrice, reserve, slotAt } from "./flags.as";
import { BIT } from "./logistic.as";

/** Small values, coded from the highest bit down. Each bit is predicted with the context and without it. */
export class Symbols {
  private shared: usize;
  private mostBits: i32;

  constructor(mostBits: i32, contexts: i32) {
    this.mostBits = mostBits;
    this.shared = reserve((contexts + 1) << mostBits);
  }

  code(context: i32, bits: i32, value: i32): i32 {
    const shared = this.shared;
    const own = slotAt(shared, (context + 1) << this.mostBits);
    let node = 1;
    for (let i = bits - 1; i >= 0; i--)
      node = 2 * node + inline.always(codeFlag(slotAt(shared, node), slotAt(own, node), (value >> i) & 1));
    return node - (1 << bits);
  }

  price(context: i32, bits: i32, value: i32): i32 {
    const own = slotAt(this.shared, (context + 1) << this.mostBits);
    let price = 0;
    for (let i = bits - 1, node = 1; i >= 0; i--) {
      price += flagPrice(slotAt(this.shared, node), slotAt(own, node), (value >> i) & 1);
      node = 2 * node + ((value >> i) & 1);
    }
    return price;
  }
}

const WIDTH_BITS: i32 = 5;
export const WIDTHS: i32 = 1 << WIDTH_BITS;
const HIGH_BITS: i32 = 2;
const LOW_BITS: i32 = 2;

export function widthOf(value: i32): i32 {
  return 32 - clz(value);
}

export class Numbers {
  private widths: Symbols;
  private highs: Symbols;
  private lows: Symbols;
  private signs: Symbols;

  constructor(contexts: i32) {
    this.widths = new Symbols(WIDTH_BITS, contexts);
    this.highs = new Symbols(HIGH_BITS, WIDTHS);
    this.lows = new Symbols(LOW_BITS, contexts);
    this.signs = new Symbols(1, contexts);
  }

  /** From 0 to 2^31 - 1. */
  code(context: i32, value: i32): i32 {
    const width = this.widths.code(context, WIDTH_BITS, widthOf(value));
    if (width < 2) return width;
    if (width <= HIGH_BITS + 1) return (1 << (width - 1)) + this.highs.code(width, width - 1, value);
    const high = min(HIGH_BITS, width - 1 - LOW_BITS);
    const middle = width - 1 - high - LOW_BITS;
    let coded = (1 << high) + this.highs.code(width, high, value >> (middle + LOW_BITS));
    coded = (coded << middle) + codePlain(middle, value >> LOW_BITS);
    return (coded << LOW_BITS) + this.lows.code(context, LOW_BITS, value);
  }

  codeSigned(context: i32, value: i32): i32 {
    const size = this.code(context, abs(value));
    return size !== 0 && this.signs.code(context, 1, i32(value < 0)) ? -size : size;
  }

  price(context: i32, value: i32): i32 {
    const width = widthOf(value);
    const price = this.widths.price(context, WIDTH_BITS, width);
    if (width < 2) return price;
    if (width <= HIGH_BITS + 1) return price + this.highs.price(width, width - 1, value);
    const high = min(HIGH_BITS, width - 1 - LOW_BITS);
    const middle = width - 1 - high - LOW_BITS;
    const highPrice = this.highs.price(width, high, value >> (middle + LOW_BITS));
    return price + highPrice + BIT * middle + this.lows.price(context, LOW_BITS, value);
  }
}
