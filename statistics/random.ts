/** A small seeded generator (a Weyl sequence through MurmurHash3's finaliser). The synthetic corpus depends on its exact output. */
export class Random {
  constructor(private state: number) {
    this.state = this.word();
  }

  word(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let x = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return (x ^ (x >>> 16)) >>> 0;
  }

  /** A whole number from 0 to `limit` - 1. */
  below(limit: number): number {
    return Math.floor((this.word() / 2 ** 32) * limit);
  }

  bytes(length: number): Uint8Array {
    const view = new DataView(new ArrayBuffer(length + 3));
    for (let at = 0; at < length; at += 4) view.setUint32(at, this.word(), true);
    return new Uint8Array(view.buffer, 0, length);
  }

  shuffled<T>(items: readonly T[]): T[] {
    const result = [...items];
    for (let i = result.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }
}
