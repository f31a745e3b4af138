/** Remembers how far addresses really moved, where the map had them wrong. */
import { hash } from "./logistic.as";

const MAX_CONFIDENCE: i32 = 3;

export class ShiftCache {
  /** How often the shift that `find` found was right, less how often it was wrong. It is 0 if there is none. */
  confidence: i32 = 0;
  shift: i32 = 0;
  /** Each entry is two words: the key with the confidence in its lowest two bits, and the shift. */
  private entries: usize;
  private bits: i32;
  private entry: usize = 0;
  private check: i32 = 0;

  constructor(bits: i32) {
    this.bits = bits;
    this.entries = heap.alloc(8 << bits);
  }

  find(key: i32): void {
    const entry = this.entries + (usize(hash(key, 0) >> (32 - this.bits)) << 3);
    const stored = load<i32>(entry) ^ (key << 2);
    this.entry = entry;
    this.check = key << 2;
    this.confidence = select<i32>(stored, 0, stored >>> 2 === 0);
    this.shift = load<i32>(entry, 4);
  }

  /** Updates the entry that `find` looked at. One that runs out of confidence gives way to a shift that was not foreseen. */
  learn(wasRight: bool, wasForeseen: bool, shift: i32): void {
    const confidence = this.confidence;
    if (wasRight) store<i32>(this.entry, this.check | min(MAX_CONFIDENCE, confidence + 1));
    else if (!wasForeseen && confidence <= 1) {
      store<i32>(this.entry, this.check | 1);
      store<i32>(this.entry, shift, 4);
    } else if (confidence > 0) store<i32>(this.entry, this.check | (confidence - 1));
  }
}
