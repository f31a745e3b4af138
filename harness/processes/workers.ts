import { type ChildProcess, spawn } from "node:child_process";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { makeScratch } from "../../files/scratch.js";
import { cleanUp, MARK } from "../platform/process-groups.js";
import { isOutside, type Source } from "../runtimes/contender.js";
import type { JobName, Jobs, Reply } from "../worker/protocol.js";
import { MemoryBudget } from "./memory-budget.js";
import { type Limits, type Overhead, WorkerProcess } from "./worker-process.js";

const WORKER = fileURLToPath(new URL("../worker/bundle.js", import.meta.url));
const REAPER = fileURLToPath(new URL("./reaper.js", import.meta.url));

export interface Launch {
  flags?: string[];
  env?: Record<string, string>;
  /** A command that runs Node. */
  wrapper?: string[];
  overhead?: Overhead;
}

const PLAIN: Launch = {};
const MAX_STANDBY = 4;

/**
 * With no background threads, V8 compiles and collects at the same points every time, so memory figures repeat.
 * It optimises WebAssembly on a thread all the same, and the peak would be how far that thread got, so only the baseline
 * compiler is allowed. Without pretenuring, every object starts in the nursery, where it is counted.
 */
const MEMORY: Launch = {
  flags: ["--expose-gc", "--single-threaded", "--liftoff-only", "--no-allocation-site-pretenuring"],
};

/**
 * V8 collects on the main thread, so that a busy background thread means that it is still compiling. glibc is told to
 * keep freed memory, in buffers of every size. Otherwise calls switch between reused and fresh pages, at random or at
 * some size, and in a virtual machine first touching a page can cost ten times what a decoder does with it.
 */
const TIMING: Launch = {
  flags: ["--expose-gc", "--no-parallel-scavenge", "--no-concurrent-array-buffer-sweeping"],
  env: { MALLOC_TRIM_THRESHOLD_: String(2 ** 40), MALLOC_MMAP_MAX_: "0" },
};

function launchFor(name: JobName, source: Source): Launch {
  if (isOutside(source)) return PLAIN;
  return name === "memory" ? MEMORY : name === "time" ? TIMING : PLAIN;
}

/** Reading extra certificates triples Node's start-up time, and a contender has no use for them. */
const QUICK_START = { NODE_EXTRA_CA_CERTS: undefined };

/** Starts workers, and sees to it that neither they nor their files outlive the harness. */
export class Workers {
  /** Also the workers' temporary folder. */
  readonly scratch = resolve(makeScratch());
  readonly budget: MemoryBudget;
  private readonly running = new Set<number>();
  private readonly reaper: ChildProcess;
  private readonly standby = new Map<Launch, WorkerProcess[]>();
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

  start({ flags = [], env, wrapper = [], overhead }: Launch = {}): WorkerProcess {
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

  /** Does one job in a fresh process. */
  async once<Name extends Exclude<JobName, "ready" | "compress" | "warm" | "again">>(
    name: Name,
    input: Jobs[Name]["input"],
  ): Promise<Reply<Jobs[Name]["output"]>> {
    const worker = await this.fresh(name, input.source);
    const reply = await worker.request(name, input);
    await worker.end();
    return reply;
  }

  /**
   * Starting Node takes longer than many a round, so workers for timing are started several at once. All of them are
   * idle before any is handed out, and none is used twice.
   */
  async fresh(name: JobName, source: Source): Promise<WorkerProcess> {
    const launch = launchFor(name, source);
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
