/** Takes the samples of one task in one round, from the worker that holds the task. */
import type { Round } from "../../record/results.js";
import type { NumberedSamples } from "../../statistics/median-polish.js";
import type { WorkerProcess } from "../processes/worker-process.js";
import type { Failure, Reply, Requests, Sample } from "../worker/protocol.js";
import { FEW_SAMPLES, type SamplingPlan, sampleCount } from "./sampling-plan.js";

/** A first call this long counts as the round's only sample, unless the kernel took more than this share to hand out pages. */
const LONG_CALL = { ms: 3000, kernelShare: 0.05 };
/** A call this long needs no other warm-up. */
const WARM_AFTER_MS = 600;
const SHORT_WARM_UP_BELOW_MS = 20;
/** A contender counts as threaded if its other threads use more than this share of a core. */
const THREADED_SHARE = 0.15;

export const rounded = (value: number): number => Number(value.toPrecision(5));

export interface SamplerOptions {
  task: Requests["time"]["input"]["task"];
  /** It is a whole process, which has nothing to warm up. */
  isProcess?: boolean;
  /** "brief" takes a few short samples, and "once" only times the first call. */
  effort: "full" | "brief" | "once";
  /** Checks the hash of an output, and returns whether to go on. */
  accept?(sha256: string): boolean;
}

let nextId = 0;

export class Sampler {
  readonly samples: NumberedSamples = new Map();
  /** Its own request failed. */
  failure: Failure | undefined;
  /** It stopped early, because of a failure, a wrong output, or another task that crashed their worker. */
  stopped = false;
  /** The time of its first call, if that was also the first in its worker. */
  firstMs: number | undefined;
  /** The process that makes the calls. */
  pid: number;
  threaded = false;
  private readonly id = nextId++;
  private callMs = 0;
  private batch = 1;
  private readonly cpuShares: number[] = [];

  constructor(
    readonly worker: WorkerProcess,
    readonly options: SamplerOptions,
  ) {
    this.pid = worker.pid;
  }

  get canWarmUp(): boolean {
    return !this.stopped && !this.options.isProcess && this.callMs < WARM_AFTER_MS;
  }

  /** In a worker that is warm from another pair or config, a slow task's first call is warm-up enough. */
  get needsShortWarmUp(): boolean {
    return this.options.effort === "full" && this.callMs < SHORT_WARM_UP_BELOW_MS;
  }

  /** Makes the first call. `group` names the tasks that are timed together. */
  async open(group: number, isWorkerFresh: boolean): Promise<void> {
    const call = await this.ask(() => this.worker.request("time", { id: this.id, group, task: this.options.task }));
    if (!call) return;
    this.callMs = call.ms;
    this.pid = call.pid ?? this.pid;
    this.threaded = (call.cpuMs ?? 0) > call.ms * (1 + THREADED_SHARE) && call.ms >= WARM_AFTER_MS;
    if (isWorkerFresh) this.firstMs = rounded(call.ms);
    const isLong = call.ms >= LONG_CALL.ms && call.kernelMs <= call.ms * LONG_CALL.kernelShare;
    if (isLong || (this.options.effort === "once" && !isWorkerFresh)) this.add(-1, call);
  }

  async warmUp(windowMs: number, leastMs = 0): Promise<void> {
    const window = await this.ask(() => this.worker.request("warm", { id: this.id, windowMs, leastMs }));
    this.callMs = window?.medianMs ?? 0;
    this.threaded = (window?.background ?? 0) > THREADED_SHARE;
  }

  samplesWanted(sampling: SamplingPlan): number {
    if (this.stopped || this.samples.size > 0) return 0;
    return Math.min(sampleCount(this.callMs, sampling), this.options.effort === "full" ? Infinity : FEW_SAMPLES);
  }

  async takeSample(number: number, last: boolean): Promise<void> {
    const brief = this.options.effort !== "full";
    const sample = await this.ask(() => this.worker.request("sample", { id: this.id, brief, last }));
    if (!sample) return;
    this.batch = sample.batch;
    this.add(number, sample);
  }

  round(): Round {
    const shares = this.cpuShares.toSorted((a, b) => a - b);
    const cpuShare = shares.length > 0 ? rounded(shares[shares.length >> 1]) : undefined;
    return { batch: this.batch, samples: [...this.samples.values()].map(rounded), cpuShare };
  }

  private add(number: number, { ms, cpuMs }: Sample): void {
    this.samples.set(number, ms);
    if (cpuMs !== undefined) this.cpuShares.push(cpuMs / ms);
  }

  private async ask<T extends object>(request: () => Promise<Reply<T & { sha256?: string }>>): Promise<T | undefined> {
    if (!this.worker.alive) {
      this.stopped = true;
      this.failure ??= this.worker.stopReason;
    }
    if (this.stopped) return undefined;
    const reply = await request();
    if (!reply.ok) this.failure = reply;
    this.stopped =
      !reply.ok || (reply.value.sha256 !== undefined && this.options.accept?.(reply.value.sha256) === false);
    return reply.ok && !this.stopped ? reply.value : undefined;
  }
}
