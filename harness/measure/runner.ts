import { rmSync } from "node:fs";
import { type Cell, type Machine, PHASES, type Phase } from "../../record/results.js";
import { Random } from "../../statistics/random.js";
import { describeMachine } from "../platform/machine.js";
import { requireValgrind } from "../platform/valgrind.js";
import { Pool } from "../processes/pool.js";
import type { Workers } from "../processes/workers.js";
import type { Config } from "../runtimes/contender.js";
import { type Compressor, DEFAULT_COMPRESSOR } from "../worker/compressor.js";
import { BenchmarkCase } from "./benchmark-case.js";
import { Forecast } from "./forecast.js";
import { InterleavedTimer } from "./interleaved-timer.js";
import type { MeasureOptions } from "./options.js";
import { type ParallelPass, type ParallelStep, parallelPasses, parallelSteps } from "./parallel-passes.js";
import { type Observer, Progress } from "./progress.js";
import { FULL_SAMPLING, type SamplingPlan, samplingPlanFor } from "./sampling-plan.js";
import { blocksOf } from "./schedule.js";
import { SizePass } from "./size-pass.js";
import { TimePass } from "./time-pass.js";

export interface Listener {
  /** Called each time that a cell gains something. */
  record?(cell: Cell): void;
  /** Called once, near the start, with how long the rest should take. */
  estimate?(ms: number): void;
  /** Show no progress. */
  quiet?: boolean;
}

/** Puts cases through the passes, block by block: sizes, then the other passes that may share the machine, then time. */
export class Runner {
  readonly machine: Machine = describeMachine();
  readonly random: Random;
  private readonly pool: Pool;
  private readonly sizePass: SizePass;
  private readonly passes: ParallelPass[];

  constructor(
    readonly workers: Workers,
    { jobs, seed, compressor = DEFAULT_COMPRESSOR }: { jobs: number; seed: number; compressor?: Compressor },
    private readonly observer: Observer,
  ) {
    this.random = new Random(seed);
    this.pool = new Pool(jobs, workers.budget);
    this.sizePass = new SizePass(workers, this.machine.id, this.pool, compressor);
    this.passes = parallelPasses(workers, observer);
  }

  isComplete(benchmark: BenchmarkCase, needs: MeasureOptions): boolean {
    const timed = (needs.phases ?? PHASES).every((phase) => benchmark.roundsOf(phase) >= needs.rounds);
    return (
      benchmark.cell !== undefined &&
      (!benchmark.ok || (timed && parallelSteps(this.passes, benchmark, needs).length === 0))
    );
  }

  /** Measures whatever the cases lack. */
  async measure(
    cases: BenchmarkCase[],
    needs: MeasureOptions,
    { record, estimate, quiet }: Listener = {},
  ): Promise<void> {
    if (needs.instructions) requireValgrind();
    const open = cases.filter((benchmark) => !this.isComplete(benchmark, needs));
    const sizesAlone = needs.rounds === 0 && !this.passes.some(({ name }) => needs[name]);
    const sampling = samplingPlanFor(needs.pairs ?? new Set(cases.map(({ pair }) => pair)).size);
    const forecast = new Forecast(this.pool.lanes);
    let progress: Progress | undefined;
    const report = (benchmark: BenchmarkCase, guessedMs: number, what: string): void => {
      if (benchmark.standIn || !benchmark.cell) return;
      record?.(benchmark.cell);
      progress?.step(guessedMs, `${what} of ${benchmark.config.label} on ${benchmark.pair.name}`);
    };
    const size = (some: BenchmarkCase[]): Promise<void> =>
      this.sizes(
        some.filter(({ sized }) => !sized),
        needs.copyMap === true,
        (benchmark) => {
          if (sizesAlone) this.discardPatch(benchmark);
          report(benchmark, forecast.sizeMs(benchmark), "size");
        },
      );

    if (estimate && open.length > 0) await forecast.pilot(open, this.workers, size);
    const blocks = sizesAlone ? [[open]] : blocksOf(open, needs.rounds > 0 ? sampling.pairsPerProcess : Infinity);
    const totalMs = blocks.reduce((sum, block) => sum + this.blockMs(block, needs, sampling, forecast), 0);
    estimate?.(totalMs);
    progress = new Progress(quiet ? {} : this.observer, totalMs);
    if (sizesAlone) return size(open);

    const reference = needs.reference ?? cases[0]?.config;
    for (const own of blocks) {
      const block = needs.rounds > 0 ? own.map((ofPair) => withReference(ofPair, reference, cases)) : own;
      await size(block.flat());
      await this.stopWorkers();
      const steps = own.flat().flatMap((benchmark) => parallelSteps(this.passes, benchmark, needs));
      await this.runParallel(steps, (step) =>
        report(step.benchmark, forecast.busyMs(step), `${step.phase} ${step.pass.name}`),
      );
      await new TimePass(this.workers, this.random, needs, sampling, {
        round: (benchmark, phase, round) =>
          report(benchmark, forecast.roundMs(benchmark, phase, sampling, block.length), `${phase} round ${round}`),
        firstCall: (benchmark, phase) => report(benchmark, forecast.firstCallMs(benchmark, phase), `first ${phase}`),
      }).measure(block, reference);
      for (const benchmark of block.flat()) this.discardPatch(benchmark);
    }
  }

  /** Makes each benchmark's round trip, and leaves its patch on disk. */
  sizes(cases: BenchmarkCase[], copyMap: boolean, done?: (benchmark: BenchmarkCase) => void): Promise<void> {
    return this.sizePass.measure(cases, copyMap, done);
  }

  /** Ends the size pass's processes, so that nothing else runs during a timing. */
  stopWorkers(): Promise<void> {
    return this.sizePass.stopWorkers();
  }

  /** One round of two sized cases, as the second's time over the first's. Undefined if either fails. */
  async timePair(cases: BenchmarkCase[], phase: Phase): Promise<number | undefined> {
    const timings = await InterleavedTimer.hold(this, phase, FULL_SAMPLING, (timer) => timer.time(cases));
    return timings.size === 2 ? timings.get(cases[1])?.round.paired?.ratio : undefined;
  }

  private runParallel(steps: ParallelStep[], done: (step: ParallelStep) => void): Promise<void> {
    return this.pool.run(steps, {
      async attempt({ pass, benchmark, phase }) {
        const reply = benchmark.ok ? await pass.measure(benchmark, phase) : undefined;
        if (reply?.ok && benchmark.accept(phase, reply))
          Object.assign(benchmark.recordOf(phase), { [pass.name]: reply.value[pass.name] });
        return { failure: reply?.ok ? undefined : reply, bytes: benchmark.highestBytes };
      },
      finish(step, failure) {
        if (failure) step.benchmark.accept(step.phase, failure);
        done(step);
      },
    });
  }

  private blockMs(block: BenchmarkCase[][], needs: MeasureOptions, sampling: SamplingPlan, forecast: Forecast): number {
    const firstCalls = needs.firstCalls ? Math.max(0, 1 - needs.rounds / block.length) : 0;
    let total = 0;
    for (const benchmark of block.flat().filter(({ cell, ok }) => !cell || ok)) {
      if (!benchmark.sized) total += forecast.sizeMs(benchmark);
      for (const step of parallelSteps(this.passes, benchmark, needs)) total += forecast.busyMs(step);
      for (const phase of needs.rounds > 0 ? (needs.phases ?? PHASES) : []) {
        total +=
          (needs.rounds - benchmark.roundsOf(phase)) * forecast.roundMs(benchmark, phase, sampling, block.length);
        total += firstCalls * forecast.firstCallMs(benchmark, phase);
      }
    }
    return total;
  }

  private discardPatch(benchmark: BenchmarkCase): void {
    rmSync(benchmark.patchPath(this.workers.scratch), { force: true });
  }
}

/** Where the reference's own cell is complete, or belongs to another shard, a stand-in takes its turns. */
function withReference(ofPair: BenchmarkCase[], reference: Config, all: BenchmarkCase[]): BenchmarkCase[] {
  const [{ pair }] = ofPair;
  const own = all.find((benchmark) => benchmark.pair === pair && benchmark.config === reference);
  return own && (ofPair.includes(own) || !own.ok) ? ofPair : [new BenchmarkCase(pair, reference, true), ...ofPair];
}
