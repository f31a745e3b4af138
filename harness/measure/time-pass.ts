/** Gives the cases of a block the rounds that they lack. Only one call runs at a time, except during warm-ups. */
import { fillParams } from "../../algorithms/params.js";
import { PHASES, type Phase } from "../../record/results.js";
import type { Config } from "../runtimes/contender.js";
import type { BenchmarkCase } from "./benchmark-case.js";
import { InterleavedTimer, type TimingContext } from "./interleaved-timer.js";
import type { MeasureOptions } from "./options.js";
import type { Step } from "./progress.js";
import { Sampler } from "./sampler.js";
import type { SamplingPlan } from "./sampling-plan.js";
import { batchesOf } from "./schedule.js";
import { promisingCases, sharedWorkerKeys } from "./sweeps.js";

function hasDefaults({ contender, params }: Config): boolean {
  return Object.entries(fillParams(contender, {})).every(([key, value]) => params[key] === value);
}

export class TimePass {
  constructor(
    private readonly context: TimingContext,
    private readonly options: MeasureOptions,
    private readonly sampling: SamplingPlan,
    private readonly done: (step: Step) => void,
  ) {}

  /** `block` has a list of cases for each pair. */
  async measure(block: BenchmarkCase[][], reference: Config): Promise<void> {
    const { rounds, phases = PHASES } = this.options;
    for (let round = 1; round <= rounds; round++) {
      // Each round starts on a different pair, so that the pairs take turns at having a worker's first call.
      const start = (round - 1) % block.length;
      const pairs = [...block.slice(start), ...block.slice(0, start)];
      for (const phase of this.context.random.shuffled(phases)) await this.timeRound(pairs, reference, phase, round);
    }
  }

  private async timeRound(pairs: BenchmarkCase[][], reference: Config, phase: Phase, round: number): Promise<void> {
    const { context, sampling, options } = this;
    const working = pairs.flat().filter(({ ok }) => ok);
    if (working.length === 0) return;
    // If the reference has failed everywhere, the others are paired with another config.
    const anchor = working.some(({ config }) => config === reference) ? reference : working[0].config;
    const shared = sharedWorkerKeys(working.map(({ config }) => config));
    const promising = new Set(pairs.flatMap((ofPair) => [...promisingCases(ofPair, phase)]));
    const cannotWin = (each: BenchmarkCase): boolean => !promising.has(each) && !hasDefaults(each.config);
    // Beside deltas, a baseline is not ranked.
    const hasDeltas = working.some(({ config }) => !config.contender.baseline);
    const isUnranked = ({ config }: BenchmarkCase): boolean =>
      hasDeltas && !!config.contender.baseline && config !== anchor;
    const isBrief = (each: BenchmarkCase): boolean => cannotWin(each) || isUnranked(each);

    if (options.firstCalls && round === options.rounds) {
      const getsOneAnyway = (each: BenchmarkCase): boolean => pairs[0].includes(each) && !shared.has(each.config);
      for (const each of working) if (!cannotWin(each) && !getsOneAnyway(each)) await this.timeFirstCall(each, phase);
    }
    const workerKey = ({ config }: BenchmarkCase): unknown => shared.get(config) ?? config;
    const batches = batchesOf(context.random.shuffled(working), anchor, context.workers.budget.sharedBytes);
    const timerOptions = { phase, sampling, compressorTimes: options.compressorTimes, workerKey, isBrief };
    await InterleavedTimer.use(context, timerOptions, async (timer) => {
      for (const configs of batches) {
        for (const ofPair of pairs) {
          const cases = configs.flatMap((config) => ofPair.filter((benchmark) => benchmark.config === config));
          await this.timeBatch(timer, cases, anchor, phase, round);
        }
      }
    });
  }

  private async timeBatch(
    timer: InterleavedTimer,
    cases: BenchmarkCase[],
    anchor: Config,
    phase: Phase,
    round: number,
  ): Promise<void> {
    const lacking = cases.filter((each) => each.ok && !each.unrecorded && each.roundsOf(phase) < round);
    if (lacking.length === 0) return;
    const timed = cases.filter((each) => each.ok && (each.config === anchor || lacking.includes(each)));
    const timings = await timer.time(timed);
    for (const benchmark of timed.filter((each) => lacking.includes(each) || !each.ok)) {
      const timing = timings.get(benchmark);
      if (timing) benchmark.addRound(phase, timing.round);
      if (timing?.firstMs) benchmark.addFirstCall(phase, timing.firstMs);
      this.done({ pass: "time", benchmark });
    }
  }

  /** Starts a worker just for a first call, unless the case has one already. */
  private async timeFirstCall(benchmark: BenchmarkCase, phase: Phase): Promise<void> {
    if (benchmark.unrecorded || benchmark.timing !== "call" || benchmark.cell?.[phase]?.firstMs) return;
    const { workers } = this.context;
    const sampler = new Sampler(await workers.fresh("timing"), {
      task: benchmark.task(phase, workers.scratch),
      effort: "once",
      accept: (sha256) => benchmark.accept(phase, { ok: true, value: { sha256 } }),
    });
    await sampler.open(0, true);
    await sampler.worker.end();
    if (sampler.failure && !sampler.failure.evicted) benchmark.accept(phase, sampler.failure);
    if (sampler.firstMs) benchmark.addFirstCall(phase, sampler.firstMs);
    this.done({ pass: "first call", benchmark });
  }
}
