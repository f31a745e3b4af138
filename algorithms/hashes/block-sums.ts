import { asBuffer } from "../bytes.js";
import type { ShrinkingHash } from "./rolling.js";
import type { StrongHash } from "./strong.js";

/** A block of an old file. A single file is file 0. */
export interface Block {
  file: number;
  index: number;
}

/** The blocks that share one weak sum, by strong sum and then by file. Only a file's first such block is kept. */
type Twins = Map<string, Map<number, number>>;

/** A signature, ready for look-ups: the weak and strong sums of old's blocks, and the hashes that made them. */
export class BlockSums {
  readonly byWeak = new Map<number, Twins>();

  constructor(
    readonly blockSize: number,
    readonly weak: ShrinkingHash,
    private readonly hash: StrongHash,
    private readonly sumSize: number,
  ) {}

  strong(block: Uint8Array): Uint8Array {
    return this.hash(block).subarray(0, this.sumSize);
  }

  add(weak: number, strong: Uint8Array, file: number, index: number): void {
    const key = asBuffer(strong).toString("latin1");
    const twins: Twins = this.byWeak.get(weak | 0) ?? new Map();
    const files = twins.get(key) ?? new Map<number, number>();
    if (!files.has(file)) files.set(file, index);
    this.byWeak.set(weak | 0, twins.set(key, files));
  }

  /** The block with these sums: in the preferred file if it has one, or else the first. */
  find(weak: number, bytes: Uint8Array, preferredFile: number): Block | undefined {
    const files = this.byWeak.get(weak)?.get(asBuffer(this.strong(bytes)).toString("latin1"));
    if (!files) return undefined;
    const [first] = files.keys();
    const file = files.has(preferredFile) ? preferredFile : first;
    return { file, index: files.get(file) ?? 0 };
  }
}
