/** Runs untimed work in parallel. A lane is a numbered slot that works on one item at a time. */
import type { Failure } from "../worker/protocol.js";
import type { MemoryBudget } from "./memory-budget.js";

export interface Attempt {
  failure: Failure | undefined;
  /** About how much memory it took. */
  bytes: number;
  /** True if it ran in processes that earlier items had used, and which may still hold their memory. */
  reused?: boolean;
}

export interface Work<Item> {
  attempt(item: Item, lane: number): Promise<Attempt>;
  finish(item: Item, failure: Failure | undefined): void;
  /** Ends whatever processes the lanes keep. */
  clear?(): Promise<void>;
}

/** Uses as many lanes as there is memory for. An item that runs out of memory is retried alone. */
export class Pool {
  /** How many lanes may run at once. It falls after an eviction, and rises after an item that used little memory. */
  private concurrency: number;

  constructor(
    readonly lanes: number,
    private readonly budget: MemoryBudget,
  ) {
    this.concurrency = lanes;
  }

  async run<Item>(items: Item[], work: Work<Item>): Promise<void> {
    const retryAlone: Item[] = [];
    const isParallel = items.length > 1 && this.lanes > 1;
    await this.runOnLanes(items, async (item, lane) => {
      const { failure, bytes, reused } = await work.attempt(item, lane);
      this.adapt(failure, bytes);
      if (failure?.status === "out-of-memory" && (failure.evicted || reused || isParallel)) retryAlone.push(item);
      else work.finish(item, failure);
    });
    // An item counts as out of memory only if it also fails in fresh processes, with the whole budget to itself.
    for (const item of retryAlone) {
      await work.clear?.();
      work.finish(item, (await work.attempt(item, 0)).failure);
    }
  }

  private adapt(failure: Failure | undefined, bytes: number): void {
    if (failure?.evicted) this.concurrency = Math.max(1, this.concurrency - 1);
    else if (2 * (this.concurrency + 1) * bytes < this.budget.sharedBytes)
      this.concurrency = Math.min(this.lanes, this.concurrency + 1);
  }

  /**
   * If one item throws, waits for the running items before rethrowing, so that nothing is recorded after the run ends.
   */
  private async runOnLanes<Item>(items: Item[], work: (item: Item, lane: number) => Promise<void>): Promise<void> {
    const running = new Map<number, Promise<void>>();
    try {
      for (const item of items) {
        while (running.size >= this.concurrency) await Promise.race(running.values());
        let lane = 0;
        while (running.has(lane)) lane++;
        const task = work(item, lane).then(() => void running.delete(lane));
        // A rejection is reported by the next wait, and must not count as unhandled until then.
        task.catch(() => {});
        running.set(lane, task);
      }
      await Promise.all(running.values());
    } finally {
      await Promise.allSettled(running.values());
    }
  }
}
