/** Puts cases through the passes: sizes first, then memory and instructions, and then time. */
import { rmSync } from "node:fs";
import { type Cell, type Machine, PHASES, type Phase } from "../../record/results.js";
import { Random } from "../../statistics/random.js";
import type { Observer } from "../plan/observer.js";
import { describeMachine } from "../platform/machine.js";
import { requireValgrind } from "../platform/valgrind.js";
import { Pool } from "../processes/pool.js";
import type { Workers } from "../processes/workers.js";
import type { Config } from "../runtimes/contender.js";
import { type Compressor, DEFAULT_COMPRESSOR } from "../worker/compressor.js";
import { compressedPathOf } from "../worker/compressor-job.js";
import { BenchmarkCase } from "./benchmark-case.js";
import { instructionPass } from "./instruction-pass.js";
import { InterleavedTimer } from "./interleaved-timer.js";
import { memoryPass } from "./memory-pass.js";
import type { MeasureOptions } from "./options.js";
import { missingSteps, type ParallelPass, runSteps } from "./parallel-passes.js";
import { Progress, type Step } from "./progress.js";
import { FULL_SAMPLING, PAIRS_PER_PROCESS, samplingPlanFor } from "./sampling-plan.js";
import { blocksOf } from "./schedule.js";
import type { SizeOptions } from "./size-pass.js";
import { SizePass } from "./size-pass.js";
import { TimePass } from "./time-pass.js";

export interface Listener {
  /** Called each time that a cell gains a measurement. */
  record?(cell: Cell): void;
  /** Show no progress. */
  quiet?: boolean;
}

export class Runner {
  readonly machine: Machine = describeMachine();
  readonly random: Random;
  readonly compressor: Compressor;
  private readonly pool: Pool;
  private readonly sizePass: SizePass;
  private readonly passes: ParallelPass[];

  constructor(
    readonly workers: Workers,
    { jobs, seed, compressor = DEFAULT_COMPRESSOR }: { jobs: number; seed: number; compressor?: Compressor },
    private readonly observer: Observer,
  ) {
    this.random = new Random(seed);
    this.compressor = compressor;
    this.pool = new Pool(jobs, workers.budget);
    this.sizePass = new SizePass(workers, this.machine.id, this.pool, compressor);
    this.passes = [memoryPass(workers, observer), instructionPass(workers)];
  }

  isComplete(benchmark: BenchmarkCase, options: MeasureOptions): boolean {
    return benchmark.cell !== undefined && this.stepsAfterSize(benchmark, options).length === 0;
  }

  /** Measures whatever the cases still lack. */
  async measure(cases: BenchmarkCase[], options: MeasureOptions, { record, quiet }: Listener = {}): Promise<void> {
    if (options.instructions) requireValgrind();
    const open = cases.filter((benchmark) => !this.isComplete(benchmark, options));
    const steps = open.flatMap((benchmark) => [
      { pass: "size", benchmark },
      ...this.stepsAfterSize(benchmark, options),
    ]);
    const progress = new Progress(quiet ? {} : this.observer, steps);
    const finish = (step: Step): void => {
      if (step.benchmark.unrecorded || !step.benchmark.cell) return;
      record?.(step.benchmark.cell);
      progress.finish(step);
    };
    if (steps.length === open.length) {
      return this.sizes(open, options, (benchmark) => {
        this.discardPatch(benchmark);
        finish({ pass: "size", benchmark });
      });
    }

    const sampling = samplingPlanFor(options.pairs ?? new Set(cases.map(({ pair }) => pair)).size);
    const reference = options.reference ?? cases[0].config;
    const isTimed = options.rounds > 0;
    for (const own of blocksOf(open, isTimed ? PAIRS_PER_PROCESS : Infinity)) {
      const block = isTimed ? own.map((ofPair) => withReference(ofPair, reference, cases)) : own;
      await this.sizes(block.flat(), options, (benchmark) => finish({ pass: "size", benchmark }));
      await this.stopWorkers();
      const parallel = own.flat().flatMap((benchmark) => missingSteps(this.passes, benchmark, options));
      await runSteps(this.pool, parallel, finish);
      await new TimePass(this, options, sampling, finish).measure(block, reference);
      for (const benchmark of block.flat()) this.discardPatch(benchmark);
    }
  }

  /** Encodes and decodes each case once, and leaves its patch on disk. */
  sizes(cases: BenchmarkCase[], options: SizeOptions = {}, done?: (benchmark: BenchmarkCase) => void): Promise<void> {
    return this.sizePass.measure(cases, options, done);
  }

  /** Stops the size pass's workers, so that nothing else runs during a timing. */
  stopWorkers(): Promise<void> {
    return this.sizePass.stopWorkers();
  }

  /** Times two sized cases for one round, and returns the second's time over the first's. Undefined if either fails. */
  async timePair(cases: BenchmarkCase[], phase: Phase): Promise<number | undefined> {
    const timings = await InterleavedTimer.use(this, { phase, sampling: FULL_SAMPLING }, (timer) => timer.time(cases));
    return timings.size === 2 ? timings.get(cases[1])?.round.paired?.ratio : undefined;
  }

  private stepsAfterSize(benchmark: BenchmarkCase, options: MeasureOptions): Step[] {
    if (benchmark.cell && !benchmark.ok) return [];
    const rounds = (options.phases ?? PHASES).flatMap((phase) =>
      Array.from({ length: options.rounds - benchmark.roundsOf(phase) }, () => ({ pass: "time", benchmark })),
    );
    return [...missingSteps(this.passes, benchmark, options), ...rounds];
  }

  private discardPatch(benchmark: BenchmarkCase): void {
    const path = benchmark.patchPath(this.workers.scratch);
    for (const file of [path, compressedPathOf(path)]) rmSync(file, { force: true });
  }
}

/** Every config is timed beside the reference. If the reference is already done, or is in another shard, add an unrecorded copy of it. */
function withReference(ofPair: BenchmarkCase[], reference: Config, all: BenchmarkCase[]): BenchmarkCase[] {
  const [{ pair }] = ofPair;
  const own = all.find((benchmark) => benchmark.pair === pair && benchmark.config === reference);
  return own && (ofPair.includes(own) || !own.ok) ? ofPair : [new BenchmarkCase(pair, reference, true), ...ofPair];
}
