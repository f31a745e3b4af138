/**
 * Enforces one memory budget on all workers. A worker that exceeds it alone is out of memory. If only their sum exceeds
 * it, some workers are evicted, and the caller retries their work with fewer running at once.
 */
import { binarySize } from "../../record/units.js";
import { ResidentMemory } from "../platform/group-memory.js";
import { memoryLimit } from "../platform/memory-limit.js";
import type { Failure } from "../worker/protocol.js";

export interface MonitoredWorker {
  readonly pid: number;
  readonly busy: boolean;
  /** Its peak resident memory since its last request began. */
  highestBytes: number;
  /** Memory used by a tool such as Valgrind, which does not count against the worker's own limit. */
  readonly overhead?: { bytes: number };
  stop(failure: Failure): void;
}

/** Poll less often when only one worker is busy, because it may be timing a call. */
const POLL_MS = { alone: 100, several: 20 };
/** Workers go on growing between polls, so their sum is held a little below the budget. */
const SAFE_FRACTION = 0.85;

const EVICTED: Failure = {
  ok: false,
  status: "out-of-memory",
  message: "it did not fit in memory beside the other workers",
  evicted: true,
};

/**
 * Chooses workers to evict until the rest fit in `room` bytes. Idle workers go first, largest first. Busy workers
 * follow, smallest first, because a larger one has probably done more work. The last worker always stays.
 */
export function toEvict<T extends { busy: boolean; bytes: number }>(workers: T[], room: number): T[] {
  const order = workers.toSorted((a, b) => Number(a.busy) - Number(b.busy) || (a.busy ? 1 : -1) * (a.bytes - b.bytes));
  let total = workers.reduce((sum, { bytes }) => sum + bytes, 0);
  return order.slice(0, -1).filter(({ bytes }) => {
    const over = total > room;
    total -= bytes;
    return over;
  });
}

export class MemoryBudget {
  /** What the workers may hold together. */
  readonly sharedBytes: number;
  private readonly aloneBytes: number;
  private readonly workers = new Set<MonitoredWorker>();
  private readonly resident = new ResidentMemory();
  private timer: NodeJS.Timeout | undefined;
  private waitMs = 0;

  constructor(maxMemory: number | undefined) {
    const limit = memoryLimit();
    this.aloneBytes = maxMemory ?? limit / 2;
    this.sharedBytes = SAFE_FRACTION * Math.min(this.aloneBytes, limit - process.memoryUsage.rss());
  }

  admit(worker: MonitoredWorker): void {
    this.workers.add(worker);
  }

  release(worker: MonitoredWorker): void {
    this.workers.delete(worker);
  }

  /** Call this when a worker becomes busy. Polling stops by itself once none is. */
  watch(): void {
    const busy = [...this.workers].filter((worker) => worker.busy).length;
    const waitMs = busy > 1 ? POLL_MS.several : POLL_MS.alone;
    if (busy === 0 || (this.timer && this.waitMs <= waitMs)) return;
    clearTimeout(this.timer);
    this.waitMs = waitMs;
    this.timer = setTimeout(() => {
      this.timer = undefined;
      this.enforce();
      this.watch();
    }, waitMs).unref();
  }

  private enforce(): void {
    const byGroup = this.resident.read(new Set([...this.workers].map(({ pid }) => pid)));
    const readings = [...this.workers].map((worker) => ({
      worker,
      busy: worker.busy,
      bytes: byGroup.get(worker.pid) ?? 0,
    }));
    for (const { worker, bytes, busy } of readings) {
      worker.highestBytes = Math.max(worker.highestBytes, bytes);
      if (!busy || bytes <= this.aloneBytes + (worker.overhead?.bytes ?? 0)) continue;
      const message = `used over ${binarySize(this.aloneBytes)}; raise --max-memory`;
      worker.stop({ ok: false, status: "out-of-memory", message });
    }
    const staying = readings.filter(({ worker }) => this.workers.has(worker));
    for (const { worker } of toEvict(staying, this.sharedBytes)) worker.stop(EVICTED);
  }
}
