/**
 * Times several cases on one pair, for one round. Each is warmed up in its worker, and then they take short samples in
 * shuffled order. Whatever else the machine does then slows all of them alike, and cancels in their ratios.
 */
import { availableParallelism } from "node:os";
import type { Phase, Round } from "../../record/results.js";
import { isSentCompressed } from "../../record/sent.js";
import { median } from "../../statistics/means.js";
import { medianPolish } from "../../statistics/median-polish.js";
import type { Random } from "../../statistics/random.js";
import { SharedCore } from "../platform/affinity.js";
import type { WorkerProcess } from "../processes/worker-process.js";
import type { Workers } from "../processes/workers.js";
import type { Compressor } from "../worker/compressor.js";
import type { Failure } from "../worker/protocol.js";
import type { BenchmarkCase } from "./benchmark-case.js";
import { rounded, Sampler } from "./sampler.js";
import { FRESH_WINDOW_MS, type SamplingPlan, spreadSamples } from "./sampling-plan.js";

export interface TimingContext {
  workers: Workers;
  random: Random;
  compressor: Compressor;
}

export interface TimerOptions {
  phase: Phase;
  sampling: SamplingPlan;
  compressorTimes?: boolean;
  /** Cases with the same key share a worker. By default each config has its own. */
  workerKey?(benchmark: BenchmarkCase): unknown;
  /** Whether a case gets only a few short samples. */
  isBrief?(benchmark: BenchmarkCase): boolean;
}

export interface Timing {
  /** Paired with the first of the cases that did not fail. */
  round: Round;
  firstMs: number | undefined;
}

interface CaseSamplers {
  benchmark: BenchmarkCase;
  own: Sampler;
  /** Present if its patch is sent compressed. */
  compressor?: Sampler;
}

/** The key of the worker that times the compressor for every case. */
const COMPRESSOR = Symbol("compressor");

const DIED_IDLE: Failure = { ok: false, status: "error", message: "its process ended between two calls" };

const allOf = (cases: CaseSamplers[]): Sampler[] =>
  cases.flatMap(({ own, compressor }) => (compressor ? [own, compressor] : own));

export class InterleavedTimer {
  /** Workers are kept from one call of `time` to the next, for as long as it needs them. */
  private readonly kept = new Map<unknown, WorkerProcess>();
  private readonly used = new WeakSet<WorkerProcess>();
  private readonly core = new SharedCore();
  private group = 0;

  private constructor(
    private readonly context: TimingContext,
    private readonly options: TimerOptions,
  ) {}

  static async use<T>(
    context: TimingContext,
    options: TimerOptions,
    work: (timer: InterleavedTimer) => Promise<T>,
  ): Promise<T> {
    const timer = new InterleavedTimer(context, options);
    return work(timer).finally(() => timer.stopWorkersExcept([]));
  }

  /** A case that fails gets its status, and no timing. */
  async time(cases: BenchmarkCase[]): Promise<Map<BenchmarkCase, Timing>> {
    const together = cases.some(({ needsRoom }) => needsRoom) ? undefined : await this.together(cases);
    const timed = together ?? (await this.apart(cases));
    // Samples that were taken apart share no noise, so each case is polished on its own.
    const times = new Map(
      (together ? [timed] : timed.map((one) => [one])).map(allOf).flatMap((samplers) => {
        const polished = medianPolish(samplers.map(({ samples }) => samples));
        return samplers.map((sampler, i) => [sampler, polished[i]] as const);
      }),
    );
    const ratio = (a: Sampler, b: Sampler): number => rounded((times.get(a) ?? 1) / (times.get(b) ?? 1));
    return new Map(
      timed.map(({ benchmark, own, compressor }) => {
        const round: Round = {
          ...own.round(),
          paired: { to: timed[0].benchmark.config.config, ratio: ratio(own, timed[0].own) },
        };
        if (compressor)
          round.compressor = { ms: rounded(median([...compressor.samples.values()])), share: ratio(compressor, own) };
        return [benchmark, { round, firstMs: own.firstMs }];
      }),
    );
  }

  /** Returns the cases that were timed, or undefined if they do not fit in memory together. */
  private async together(cases: BenchmarkCase[]): Promise<CaseSamplers[] | undefined> {
    const timed = await this.makeSamplers(cases.filter(({ ok }) => ok));
    const samplers = allOf(timed);
    const isShared = ({ worker }: Sampler): boolean => samplers.filter((other) => other.worker === worker).length > 1;
    // In a shared worker, the memory may have been filled by the other configs.
    const lacksRoom = (): boolean =>
      samplers.some((each) => each.failure?.evicted || (each.failure?.status === "out-of-memory" && isShared(each)));
    const cold = await this.openAll(samplers, lacksRoom);
    if (!lacksRoom()) await this.warmUp(timed, cold);
    if (!lacksRoom()) await this.takeSamples(samplers);
    if (lacksRoom()) {
      for (const benchmark of cases) benchmark.needsRoom = true;
      return undefined;
    }
    const anyFailed = timed.some(({ benchmark, own }) => own.failure || !benchmark.ok);
    for (const { benchmark, own } of timed) {
      const failure = own.failure ?? (own.stopped && !anyFailed ? DIED_IDLE : undefined);
      if (failure) benchmark.accept(this.options.phase, failure);
    }
    const working = timed.filter(({ benchmark }) => benchmark.ok);
    // A case that crashes a shared worker interrupts the others in it. They start again without that case.
    if (working.some(({ own }) => own.stopped)) return this.together(cases);
    return working.map((each) => (each.compressor?.stopped ? { ...each, compressor: undefined } : each));
  }

  private async apart(cases: BenchmarkCase[]): Promise<CaseSamplers[]> {
    const timed = new Map<BenchmarkCase, CaseSamplers[] | undefined>();
    for (const benchmark of this.context.random.shuffled(cases)) {
      await this.stopWorkersExcept([]);
      timed.set(benchmark, (await this.together([benchmark])) ?? (await this.withoutCompressor(benchmark)));
    }
    return cases.flatMap((benchmark) => timed.get(benchmark) ?? []);
  }

  /** The last resort for a case that leaves no memory even for the compressor's worker. It then has no time as sent. */
  private async withoutCompressor(benchmark: BenchmarkCase): Promise<CaseSamplers[] | undefined> {
    await this.stopWorkersExcept([]);
    return InterleavedTimer.use(this.context, { ...this.options, compressorTimes: false }, (timer) =>
      timer.together([benchmark]),
    );
  }

  private async makeSamplers(cases: BenchmarkCase[]): Promise<CaseSamplers[]> {
    const { workers, compressor } = this.context;
    const { phase, compressorTimes, workerKey = ({ config }) => config, isBrief } = this.options;
    await this.stopWorkersExcept([COMPRESSOR, ...cases.map(workerKey)]);
    const made: CaseSamplers[] = [];
    for (const benchmark of cases) {
      const task = benchmark.task(phase, workers.scratch);
      const brief = isBrief?.(benchmark);
      const isProcess = benchmark.timing === "process";
      const own = new Sampler(await this.workerFor(workerKey(benchmark), isProcess), {
        task,
        isProcess,
        effort: brief ? "brief" : "full",
        accept: (sha256) => benchmark.accept(phase, { ok: true, value: { sha256 } }),
      });
      const isCompressed = compressorTimes && benchmark.cell && isSentCompressed(benchmark.cell);
      const options = {
        task: { compressor, phase, patchPath: task.patchPath },
        effort: brief ? "once" : "brief",
      } as const;
      made.push({
        benchmark,
        own,
        compressor: isCompressed ? new Sampler(await this.workerFor(COMPRESSOR, false), options) : undefined,
      });
    }
    return made;
  }

  private async workerFor(key: unknown, isProcess: boolean): Promise<WorkerProcess> {
    const kept = this.kept.get(key);
    const worker = kept?.alive ? kept : await this.context.workers.fresh(isProcess ? "plain" : "timing");
    this.kept.set(key, worker);
    return worker;
  }

  /** Makes every first call, and returns the samplers that were the first in their worker. */
  private async openAll(samplers: Sampler[], shouldStop: () => boolean): Promise<Sampler[]> {
    const cold: Sampler[] = [];
    this.group++;
    for (const sampler of this.context.random.shuffled(samplers)) {
      if (shouldStop()) break;
      const isFresh = !this.used.has(sampler.worker);
      this.used.add(sampler.worker);
      if (isFresh) cold.push(sampler);
      await sampler.open(this.group, isFresh);
    }
    return cold;
  }

  /** The compressor is native code, and needs no warm-up. */
  private async warmUp(timed: CaseSamplers[], cold: Sampler[]): Promise<void> {
    const { freshMs, windowMs } = this.options.sampling;
    const warmable = timed.map(({ own }) => own).filter(({ canWarmUp }) => canWarmUp);
    const queue = warmable.filter((sampler) => cold.includes(sampler));
    // The built-in baselines run native code, for which V8 has nothing to compile.
    const native = timed.filter(
      ({ benchmark: { config } }) => config.contender.baseline && config.contender.source.shipped,
    );
    const leastMs = (sampler: Sampler): number => (native.some(({ own }) => own === sampler) ? 0 : freshMs);
    const drain = async (): Promise<void> => {
      for (let sampler = queue.pop(); sampler; sampler = queue.pop())
        await sampler.warmUp(FRESH_WINDOW_MS, leastMs(sampler));
    };
    // Nothing from a warm-up is reported, so several run at once. Half of the cores are left to V8's compiler threads.
    await Promise.all(Array.from({ length: Math.max(2, availableParallelism() >> 1) }, drain));
    for (const sampler of warmable)
      if (!cold.includes(sampler) && sampler.needsShortWarmUp) await sampler.warmUp(windowMs);
    const samplers = allOf(timed);
    const threaded = new Set(samplers.filter((each) => each.threaded).map(({ pid }) => pid));
    // A program or a thread would inherit the one core, and may be written for several.
    for (const { stopped, options, pid } of samplers)
      if (!stopped && !options.isProcess && !threaded.has(pid)) this.core.take(pid);
  }

  private async takeSamples(samplers: Sampler[]): Promise<void> {
    const wanted = samplers.map((sampler) => sampler.samplesWanted(this.options.sampling));
    const total = Math.max(0, ...wanted);
    const plans = samplers.map((sampler, i) => ({ sampler, numbers: spreadSamples(wanted[i], total) }));
    for (let number = 0; number < total; number++) {
      for (const { sampler, numbers } of this.context.random.shuffled(plans)) {
        if (numbers.includes(number)) await sampler.takeSample(number, number === numbers.at(-1));
      }
    }
  }

  private async stopWorkersExcept(keys: unknown[]): Promise<void> {
    const unwanted = [...this.kept].filter(([key]) => !keys.includes(key));
    for (const [key] of unwanted) this.kept.delete(key);
    await Promise.all(unwanted.map(([, worker]) => worker.end()));
  }
}
