import type { Failure } from "../worker/protocol.js";
import type { MemoryBudget } from "./memory-budget.js";

export interface Attempt {
  failure: Failure | undefined;
  /** About how much memory it took. */
  bytes: number;
  /** Its processes held what earlier work had left in them. */
  reused?: boolean;
}

export interface Work<Item> {
  attempt(item: Item, lane: number): Promise<Attempt>;
  finish(item: Item, failure: Failure | undefined): void;
  /** Ends whatever processes the lanes keep. */
  clear?(): Promise<void>;
}

/** Runs what needs no quiet machine, on as many lanes as there is memory for. */
export class Pool {
  /** How many lanes may run at once. It narrows when workers crowd each other, and widens again over small cells. */
  private width: number;

  constructor(
    readonly lanes: number,
    private readonly budget: MemoryBudget,
  ) {
    this.width = lanes;
  }

  async run<Item>(items: Item[], work: Work<Item>): Promise<void> {
    const alone: Item[] = [];
    const hasCompany = items.length > 1 && this.lanes > 1;
    await this.spread(items, async (item, lane) => {
      const { failure, bytes, reused } = await work.attempt(item, lane);
      this.adapt(failure, bytes);
      if (failure?.status === "out-of-memory" && (failure.evicted || reused || hasCompany)) alone.push(item);
      else work.finish(item, failure);
    });
    // Only a cell that has had fresh processes and all the memory is out of memory.
    for (const item of alone) {
      await work.clear?.();
      work.finish(item, (await work.attempt(item, 0)).failure);
    }
  }

  private adapt(failure: Failure | undefined, bytes: number): void {
    if (failure?.evicted) this.width = Math.max(1, this.width - 1);
    else if (2 * (this.width + 1) * bytes < this.budget.sharedBytes) this.width = Math.min(this.lanes, this.width + 1);
  }

  /** If one lane cannot go on, the others finish their items first, so that nothing is recorded after the run ends. */
  private async spread<Item>(items: Item[], work: (item: Item, lane: number) => Promise<void>): Promise<void> {
    const running = new Map<number, Promise<void>>();
    try {
      for (const item of items) {
        while (running.size >= this.width) await Promise.race(running.values());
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
