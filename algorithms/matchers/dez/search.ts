import { type Bytes, matchForward } from "../../bytes.js";
import type { PositionTable } from "./table.js";

export class Search {
  /** Where the last match starts, counting through old and then new. */
  address = 0;

  constructor(
    private readonly table: PositionTable,
    private readonly old: Bytes,
    private readonly next: Bytes,
  ) {}

  /** The length of the first longest match at `at`, or `floor` if none is longer than that. */
  longest(hash: number, at: number, floor: number): number {
    const { table, old, next } = this;
    const { slots, mask } = table;
    const stride = table.stride(hash);
    let best = floor;
    for (
      let slot = hash & mask, left = table.probes;
      left > 0 && slots[slot] !== 0;
      slot = (slot + stride) & mask, left--
    ) {
      const address = slots[slot] - 1;
      const source = address < old.length ? old : next;
      const from = address < old.length ? address : address - old.length;
      const room = Math.min(source.length - from, next.length - at);
      if (room <= best || source.array[from + best] !== next.array[at + best]) continue;
      const length = matchForward(source, from, next, at, room);
      if (length > best) {
        best = length;
        this.address = address;
      }
    }
    return best;
  }
}
