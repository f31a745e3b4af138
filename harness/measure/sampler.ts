import type { Phase, Round } from "../../record/results.js";
import type { Turns } from "../../statistics/median-polish.js";
import type { WorkerProcess } from "../processes/worker-process.js";
import type { Failure, Reply, Sample } from "../worker/protocol.js";
import type { BenchmarkCase } from "./benchmark-case.js";
import { type SamplingPlan, turnsFor } from "./sampling-plan.js";

/** Warming up is a small part of a call this long, unless the kernel took more than this share to hand out pages. */
export const LONG_CALL = { ms: 3000, kernelShare: 0.05 };
/** A call this long is its own warm-up. */
export const WARM_AFTER_MS = 600;
/** Beside the one that calls, a contender's threads used at least this share of a core. */
const THREADED_SHARE = 0.15;

const tidy = (value: number): number => Number(value.toPrecision(5));

/** One benchmark in one round: its worker, and the turns that it has taken. */
export class Sampler {
  readonly turns: Turns = new Map();
  failure: Failure | undefined;
  /** Known only if the call was the first in its process. */
  firstMs: number | undefined;
  /** The process that does the work. */
  pid: number;
  threaded = false;
  private callMs = 0;
  private batch = 1;
  private readonly cpuShares: number[] = [];

  constructor(
    readonly benchmark: BenchmarkCase,
    private readonly phase: Phase,
    private readonly worker: WorkerProcess,
    readonly fresh: boolean,
  ) {
    this.pid = worker.pid;
  }

  /** Whether it is still in the round. */
  get active(): boolean {
    return !this.failure && this.benchmark.ok;
  }

  get needsWarmUp(): boolean {
    return this.active && this.benchmark.cell?.timing === "call" && this.callMs < WARM_AFTER_MS;
  }

  /** Makes one call. A long one counts as the round's only turn. */
  async open(scratch: string): Promise<void> {
    const call = this.accept(await this.worker.request("time", this.benchmark.task(this.phase, scratch)));
    if (!call) return;
    this.callMs = call.ms;
    this.pid = call.pid ?? this.pid;
    this.threaded = (call.cpuMs ?? 0) > call.ms * (1 + THREADED_SHARE) && call.ms >= WARM_AFTER_MS;
    if (this.fresh) this.firstMs = tidy(call.ms);
    if (call.ms >= LONG_CALL.ms && call.kernelMs <= call.ms * LONG_CALL.kernelShare) this.note(-1, call);
  }

  async warmUp(windowMs: number, leastMs = 0): Promise<void> {
    const window = this.accept(await this.worker.request("warm", { windowMs, leastMs }));
    this.callMs = window?.medianMs ?? 0;
    this.threaded = (window?.background ?? 0) > THREADED_SHARE;
  }

  turnsWanted(sampling: SamplingPlan): number {
    return this.active && this.turns.size === 0 ? turnsFor(this.callMs, sampling) : 0;
  }

  async takeTurn(turn: number, last: boolean): Promise<void> {
    const sample = this.accept(await this.worker.request("sample", { last }));
    if (!sample) return;
    this.batch = sample.batch;
    this.note(turn, sample);
  }

  round(): Round {
    const shares = this.cpuShares.toSorted((a, b) => a - b);
    const cpuShare = shares.length > 0 ? tidy(shares[shares.length >> 1]) : undefined;
    return { batch: this.batch, samples: [...this.turns.values()].map(tidy), cpuShare };
  }

  private note(turn: number, { ms, cpuMs }: Sample): void {
    this.turns.set(turn, ms);
    if (cpuMs !== undefined) this.cpuShares.push(cpuMs / ms);
  }

  /** A worker that was ended to make room says nothing about its contender, so the benchmark is not told of that. */
  private accept<T extends object>(reply: Reply<T & { sha256?: string }>): T | undefined {
    if (!reply.ok) this.failure = reply;
    if (reply.ok || !reply.evicted) this.benchmark.accept(this.phase, reply);
    return reply.ok && this.benchmark.ok ? reply.value : undefined;
  }
}
