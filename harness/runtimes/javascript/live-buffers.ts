/** Follows the bytes in live buffers during a call, collecting garbage whenever they could set a new high. */
import { getHeapStatistics } from "node:v8";
import type { BufferListener } from "./buffer-hooks.js";
import { bufferBytes, collectAll, collectYoung } from "./heap.js";

/** A rise of less than this, or than this share of the footprint, is accepted without collecting. */
const STEP = { bytes: 2048, share: 0.01 };
/** The heap that full collections may walk in all, and the number of quick ones. After that, each one doubles the step. */
const BUDGET = { walkedBytes: 2 ** 29, quick: 2000 };
/** About what a view takes in the heap. */
const VIEW_BYTES = 100;
/** After this many collections for the sake of views, they come half as often. */
const VIEW_ROUND = 64;

export class LiveBuffers implements BufferListener {
  /** The buffers never took more than `most` at once, and are known to have taken `seen`. */
  most = 0;
  seen = 0;
  /** All that was reported. */
  total = 0;
  private readonly start = bufferBytes();
  private level = 0;
  private coarseness = 1;
  private walkedBytes = 0;
  private quickCollections = 0;
  private views = 0;
  private viewCollections = 0;

  /** `heldBytes` is the rest of the footprint. */
  constructor(private readonly heldBytes: number) {}

  private step(): number {
    return this.coarseness * Math.max(STEP.bytes, STEP.share * (this.heldBytes + this.seen));
  }

  allocated(bytes: number): void {
    this.total += bytes;
    this.level += bytes;
    this.seen = Math.max(this.seen, bytes);
    if (this.level > this.seen + this.step()) this.settle();
    else this.viewed();
    this.most = Math.max(this.most, this.level);
  }

  /** Dropped views are most of a typical codec's garbage, so collecting them keeps the bound on its objects tight. */
  viewed(): void {
    if (++this.views * VIEW_BYTES < this.step() * 2 ** Math.floor(this.viewCollections / VIEW_ROUND)) return;
    this.viewCollections++;
    this.collectQuickly();
  }

  /** For a call in which only the objects matter. */
  viewsOnly(): BufferListener {
    return { allocated: () => this.viewed(), viewed: () => this.viewed() };
  }

  private collectQuickly(): void {
    collectYoung();
    this.quickCollections++;
    this.views = 0;
  }

  private settle(): void {
    this.collectQuickly();
    this.level = bufferBytes() - this.start;
    if (this.quickCollections > BUDGET.quick) this.coarseness *= 2;
    // Until the third quick collection, every new buffer is young enough for it to find.
    if (this.quickCollections > 2) {
      if (this.level <= this.seen + this.step()) return;
      collectAll();
      this.level = bufferBytes() - this.start;
      this.walkedBytes += getHeapStatistics().used_heap_size;
      if (this.walkedBytes > BUDGET.walkedBytes) this.coarseness *= 2;
    }
    this.seen = Math.max(this.seen, this.level);
  }
}
