import { type ChildProcess, spawn } from "node:child_process";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { makeScratch } from "../../files/scratch.js";
import { cleanUp, MARK } from "../platform/process-groups.js";
import { runtimeOf } from "../runtimes/index.js";
import type { Reply, RequestName, Requests } from "../worker/protocol.js";
import { MemoryBudget } from "./memory-budget.js";
import { type Limits, type Overhead, WorkerProcess } from "./worker-process.js";

const WORKER = fileURLToPath(new URL("../worker/bundle.cjs", import.meta.url));
const REAPER = fileURLToPath(new URL("./reaper.js", import.meta.url));

export interface WorkerLaunch {
  flags?: string[];
  env?: Record<string, string>;
  /** A command that runs Node. */
  wrapper?: string[];
  overhead?: Overhead;
}

const PLAIN: WorkerLaunch = {};
const MAX_STANDBY = 4;

/**
 * Flags for the memory pass, whose figures must repeat.
 * - With no background threads, V8 compiles and collects at the same points every time.
 * - V8 would still optimise WebAssembly on a thread, and the peak would depend on how far that thread got. So only its
 *   baseline compiler, Liftoff, is allowed.
 * - Without pretenuring, every object starts in the young generation, where allocations are counted.
 */
const MEMORY: WorkerLaunch = {
  flags: ["--expose-gc", "--single-threaded", "--liftoff-only", "--no-allocation-site-pretenuring"],
};

/**
 * Flags for timing.
 * - V8 collects on the main thread only. A busy background thread then means that V8 is still compiling.
 * - glibc keeps freed memory of every size. Otherwise some calls would get reused pages and others fresh ones, and in a
 *   virtual machine the first touch of a page can cost ten times what a decoder does with it.
 */
const TIMING: WorkerLaunch = {
  flags: ["--expose-gc", "--no-parallel-scavenge", "--no-concurrent-array-buffer-sweeping"],
  env: { MALLOC_TRIM_THRESHOLD_: String(2 ** 40), MALLOC_MMAP_MAX_: "0" },
};

const LAUNCHES = { plain: PLAIN, memory: MEMORY, timing: TIMING };

/** Reading extra certificates triples Node's start-up time, and a contender has no use for them. */
const QUICK_START = { NODE_EXTRA_CA_CERTS: undefined };

/** Starts workers, and makes sure that neither they nor their files outlive the harness. */
export class Workers {
  /** Also the workers' temporary folder. */
  readonly scratch = resolve(makeScratch());
  readonly budget: MemoryBudget;
  private readonly running = new Set<number>();
  private readonly reaper: ChildProcess;
  private readonly standby = new Map<WorkerLaunch, WorkerProcess[]>();
  private closed = false;

  private constructor(private readonly limits: Limits) {
    this.budget = new MemoryBudget(limits.maxMemory);
    this.reaper = spawn(process.execPath, [REAPER, this.scratch], {
      detached: true,
      windowsHide: true,
      stdio: ["pipe", "ignore", "ignore"],
      env: { ...process.env, ...QUICK_START },
    });
    this.reaper.stdin?.on("error", () => {});
    process.on("exit", this.close);
  }

  static async use<T>(limits: Limits, work: (workers: Workers) => Promise<T>): Promise<T> {
    const workers = new Workers(limits);
    try {
      return await work(workers);
    } finally {
      workers.close();
    }
  }

  start({ flags = [], env, wrapper = [], overhead }: WorkerLaunch = {}): WorkerProcess {
    const { scratch } = this;
    if (this.closed) throw new Error("the run is over");
    const [program, ...args] = [...wrapper, process.execPath, ...flags, WORKER];
    const child = spawn(program, args, {
      detached: true,
      windowsHide: true,
      serialization: "advanced",
      // What a contender prints is dropped. The end of stderr is kept, to explain a crash.
      stdio: ["ignore", "ignore", "pipe", "ipc"],
      env: { ...process.env, ...QUICK_START, ...env, [MARK]: scratch, TMPDIR: scratch, TMP: scratch, TEMP: scratch },
    });
    const { pid } = child;
    if (pid) {
      this.running.add(pid);
      this.reaper.stdin?.write(`${pid}\n`);
      child.on("exit", () => {
        this.running.delete(pid);
        this.reaper.stdin?.write(`${-pid}\n`);
      });
    }
    return new WorkerProcess(child, this.limits, this.budget, overhead);
  }

  /** Sends one request to a fresh worker, and then stops that worker. */
  async once<Name extends Exclude<RequestName, "ready" | "compress" | "time" | "warm" | "sample">>(
    name: Name,
    input: Requests[Name]["input"],
  ): Promise<Reply<Requests[Name]["output"]>> {
    const isWeighingCalls = name === "weigh" && runtimeOf(input.source).timing === "call";
    const worker = await this.fresh(isWeighingCalls ? "memory" : "plain");
    const reply = await worker.request(name, input);
    await worker.end();
    return reply;
  }

  /**
   * Returns a worker that has not been used. Starting Node can take longer than a round, so workers for timing are started
   * several at once. This waits until all of those are idle, so that none disturbs a timing.
   */
  async fresh(purpose: keyof typeof LAUNCHES): Promise<WorkerProcess> {
    const launch = LAUNCHES[purpose];
    const waiting = (this.standby.get(launch) ?? []).filter(({ alive }) => alive);
    if (waiting.length === 0) {
      const count = launch === TIMING ? Math.min(availableParallelism(), MAX_STANDBY) : 1;
      waiting.push(...Array.from({ length: count }, () => this.start(launch)));
      await Promise.all(waiting.map((worker) => worker.request("ready", {})));
    }
    this.standby.set(launch, waiting.slice(1));
    return waiting[0].alive ? waiting[0] : this.start(launch);
  }

  private readonly close = (): void => {
    this.closed = true;
    process.off("exit", this.close);
    cleanUp(this.running, this.scratch);
    this.reaper.kill("SIGKILL");
  };
}
