import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { withFile } from "../../corpus/errors.js";
import type { JobName, Jobs, Reply } from "../worker/protocol.js";
import { cleanUp, MARK } from "./cleanup.js";
import { type Limits, WorkerProcess } from "./worker-process.js";

const WORKER = fileURLToPath(new URL("../worker/main.js", import.meta.url));
const REAPER = fileURLToPath(new URL("./reaper.js", import.meta.url));

/** With no background threads, V8 compiles and collects at the same points every time, so memory figures repeat. */
const MEMORY_FLAGS = ["--expose-gc", "--single-threaded"];

/** Starts workers, and sees to it that neither they nor their files outlive the harness. */
export class Workers {
  /** Also the workers' temporary folder. */
  readonly scratch = withFile("write", tmpdir(), () => resolve(mkdtempSync(join(tmpdir(), "deltabench-"))));
  private readonly running = new Set<number>();
  private readonly reaper: ChildProcess;
  private closed = false;

  private constructor(private readonly limits: Limits) {
    this.reaper = spawn(process.execPath, [REAPER, this.scratch], {
      detached: true,
      windowsHide: true,
      stdio: ["pipe", "ignore", "ignore"],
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

  start(flags: string[] = []): WorkerProcess {
    const { scratch } = this;
    if (this.closed) throw new Error("the run is over");
    const child = spawn(process.execPath, [...flags, WORKER], {
      detached: true,
      windowsHide: true,
      serialization: "advanced",
      // What a contender prints is dropped. The end of stderr is kept, to explain a crash.
      stdio: ["ignore", "ignore", "pipe", "ipc"],
      env: { ...process.env, [MARK]: scratch, TMPDIR: scratch, TMP: scratch, TEMP: scratch },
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
    return new WorkerProcess(child, this.limits);
  }

  /** Does one job in a fresh process. */
  async once<Name extends JobName>(name: Name, input: Jobs[Name]["input"]): Promise<Reply<Jobs[Name]["output"]>> {
    const worker = this.start(name === "memory" ? MEMORY_FLAGS : []);
    const reply = await worker.request(name, input);
    await worker.end();
    return reply;
  }

  private readonly close = (): void => {
    this.closed = true;
    process.off("exit", this.close);
    cleanUp(this.running, this.scratch);
    this.reaper.kill("SIGKILL");
  };
}
