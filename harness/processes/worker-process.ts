import type { ChildProcess } from "node:child_process";
import { InputError } from "../../files/errors.js";
import { oneLine } from "../../files/escape.js";
import { killGroup } from "../platform/process-groups.js";
import type { Failure, Reply, RequestName, Requests, WorkerMessage } from "../worker/protocol.js";
import type { MemoryBudget, MonitoredWorker } from "./memory-budget.js";

export interface Limits {
  /** Seconds for one call. */
  timeout: number;
  /** Resident bytes for the workers together, with all that they start. Default: half of the machine's or the job's. */
  maxMemory?: number;
}

/** The extra time and memory that a tool such as Valgrind needs. The worker's limits are raised to match. */
export interface Overhead {
  slowdown: number;
  bytes: number;
}

/** Starting, importing a module and reading the inputs get this much on top of the time limit. */
const START_UP_SECONDS = 20;
const SIGNAL_GRACE_MS = 300;
const MAX_MESSAGE = 400;
const MAX_TIMER_MS = 2 ** 31 - 1;

/** The harness's handle on one worker. Whatever the contender does, `request` ends with a reply. */
export class WorkerProcess implements MonitoredWorker {
  alive = true;
  highestBytes = 0;
  /** The failure passed to `stop`. Every later request gets it as its reply. */
  stopReason: Failure | undefined;
  private stderr = "";
  private resolveReply: ((reply: Reply<unknown>) => void) | undefined;
  private deadline: NodeJS.Timeout | undefined;
  private readonly exited: Promise<void>;

  /** @internal Left out of the published types, which must not need Node's. */
  constructor(
    private readonly child: ChildProcess,
    private readonly limits: Limits,
    private readonly budget: MemoryBudget,
    readonly overhead: Overhead = { slowdown: 1, bytes: 0 },
  ) {
    budget.admit(this);
    child.stderr?.on("data", (chunk: Buffer) => {
      this.stderr = (this.stderr + chunk.toString()).slice(-16384);
    });
    child.on("message", (message: WorkerMessage) => {
      if (message?.deltabench === "reply") this.resolveReply?.(message.reply);
      else if (message?.deltabench === "calls") this.setDeadline(message.calls * limits.timeout + message.extraSeconds);
    });
    // The worker's children may hold its stderr open, which would delay the "close" event for ever.
    child.on("exit", () => {
      this.kill();
      setTimeout(() => child.stderr?.destroy(), 200).unref();
    });
    this.exited = new Promise((resolve) => {
      child.on("close", (code, signal) => {
        const report = (): void => resolve(this.resolveReply?.(this.explainExit(code, signal)));
        // A scheduler such as Slurm signals every process of a job. Wait in case the harness is signalled too, so that
        // the contender is not blamed for a crash.
        if (this.resolveReply && signal) setTimeout(report, SIGNAL_GRACE_MS);
        else report();
      });
      child.on("error", (error) =>
        resolve(
          this.resolveReply?.({
            ok: false,
            status: "error",
            fatal: true,
            message: `cannot run a worker: ${error.message}`,
          }),
        ),
      );
    });
  }

  get pid(): number {
    return this.child.pid ?? 0;
  }

  get busy(): boolean {
    return this.resolveReply !== undefined;
  }

  stop(failure: Failure): void {
    this.stopReason = failure;
    this.resolveReply?.(failure);
    this.kill();
  }

  /** After a failure the worker is ended, since its state can no longer be trusted. */
  async request<Name extends RequestName>(
    name: Name,
    input: Requests[Name]["input"],
  ): Promise<Reply<Requests[Name]["output"]>> {
    if (this.stopReason) return this.stopReason;
    const reply = await new Promise<Reply<unknown>>((resolve) => {
      this.resolveReply = resolve;
      this.stderr = "";
      this.highestBytes = 0;
      this.budget.watch();
      this.setDeadline(this.limits.timeout + START_UP_SECONDS);
      // If the worker has died, its exit gives the reply.
      this.child.send({ name, input }, () => {});
    });
    this.resolveReply = undefined;
    clearTimeout(this.deadline);
    if (reply.ok) return reply as Reply<Requests[Name]["output"]>;
    await this.end();
    if (reply.fatal) throw new InputError(reply.message);
    return { ...reply, message: oneLine(reply.message).slice(0, MAX_MESSAGE) };
  }

  /** Kills the worker, and resolves once it is gone, so that it cannot disturb the next measurement. */
  async end(): Promise<void> {
    this.kill();
    await this.exited;
  }

  private kill(): void {
    if (this.alive && this.child.pid) killGroup(this.child.pid);
    this.alive = false;
    this.budget.release(this);
  }

  private setDeadline(seconds: number): void {
    clearTimeout(this.deadline);
    if (seconds === 0 || !this.resolveReply) return;
    const { slowdown } = this.overhead;
    const failure: Failure = {
      ok: false,
      status: "timeout",
      message: `no result in ${this.limits.timeout * slowdown} s; raise --timeout`,
    };
    this.deadline = setTimeout(() => this.resolveReply?.(failure), Math.min(seconds * slowdown * 1000, MAX_TIMER_MS));
  }

  private explainExit(code: number | null, signal: string | null): Failure {
    if (/heap out of memory|out of memory: |Fatal .*(OOM|invalid size|out of memory)/i.test(this.stderr)) {
      return { ok: false, status: "out-of-memory", message: "the JavaScript heap ran out of memory" };
    }
    if (signal === "SIGKILL")
      return {
        ok: false,
        status: "out-of-memory",
        message: "killed by SIGKILL, as when the system runs out of memory",
      };
    const lastLine = signal ? "" : (this.stderr.trim().split("\n").at(-1) ?? "");
    return {
      ok: false,
      status: "error",
      message: signal
        ? `its process crashed with ${signal}`
        : `its process exited with status ${code}${lastLine && `: ${lastLine}`}`,
    };
  }
}
