const FULL_SLOTS = 1024;

/** Open addressing with double hashing, and no keys: whatever lies on a hash's probe sequence is a candidate. */
export class PositionTable {
  /** Each position plus one, so that 0 is an empty slot. */
  readonly slots: Int32Array;
  readonly mask: number;
  private readonly logCount: number;
  /** Some hashes whose probe sequences are known to be full. It saves walking them again, and changes no result. */
  private readonly full = new Int32Array(FULL_SLOTS);

  constructor(
    count: number,
    readonly probes: number,
  ) {
    this.logCount = Math.min(28, 31 - Math.clz32(Math.max(count, 1)));
    this.slots = new Int32Array(4 << this.logCount);
    this.mask = this.slots.length - 1;
    // Slot i starts with a hash that belongs in another slot, so that nothing counts as full.
    this.full[0] = 1;
  }

  /** An odd stride visits every slot. */
  stride(hash: number): number {
    return ((hash >> this.logCount) | 1) & this.mask;
  }

  add(hash: number, position: number): void {
    const { slots, mask } = this;
    if (this.full[hash & (FULL_SLOTS - 1)] === hash) return;
    const stride = this.stride(hash);
    for (let slot = hash & mask, left = this.probes; left > 0; slot = (slot + stride) & mask, left--) {
      if (slots[slot] === 0) {
        slots[slot] = position + 1;
        return;
      }
    }
    this.full[hash & (FULL_SLOTS - 1)] = hash;
  }
}
