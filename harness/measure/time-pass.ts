/** Gives the cases of a block the rounds that they lack. One call runs at a time, except in warm-ups. */

import { PHASES, type Phase } from "../../record/results.js";
import type { Random } from "../../statistics/random.js";
import type { Workers } from "../processes/workers.js";
import type { Config } from "../runtimes/contender.js";
import type { BenchmarkCase } from "./benchmark-case.js";
import { InterleavedTimer } from "./interleaved-timer.js";
import type { MeasureOptions } from "./options.js";
import type { Step } from "./progress.js";
import { Sampler } from "./sampler.js";
import type { SamplingPlan } from "./sampling-plan.js";
import { batchesOf } from "./schedule.js";

export class TimePass {
  constructor(
    readonly workers: Workers,
    readonly random: Random,
    private readonly options: MeasureOptions,
    private readonly sampling: SamplingPlan,
    private readonly done: (step: Step) => void,
  ) {}

  /** `block` has the cases of each pair. */
  async measure(block: BenchmarkCase[][], reference: Config): Promise<void> {
    const { rounds, phases = PHASES, firstCalls } = this.options;
    for (let round = 1; round <= rounds; round++) {
      // Each round starts on another pair, which so gets a first call at no cost.
      const start = (round - 1) % block.length;
      const pairs = [...block.slice(start), ...block.slice(0, start)];
      if (firstCalls && round === rounds) await this.timeFirstCalls(pairs.slice(1).flat(), phases);
      const working = block.flat().filter(({ ok }) => ok);
      const anchor = working.some(({ config }) => config === reference) ? reference : working[0]?.config;
      const batches = anchor ? batchesOf(working, anchor, this.workers.budget.sharedBytes) : [];
      const batchPhases = batches.flatMap((configs) => phases.map((phase) => ({ configs, phase })));
      for (const { configs, phase } of this.random.shuffled(batchPhases)) {
        await InterleavedTimer.use(this, phase, this.sampling, async (timer) => {
          for (const ofPair of pairs) await this.timeOnPair(timer, inOrder(ofPair, configs), configs[0], phase, round);
        });
      }
    }
  }

  private async timeOnPair(
    timer: InterleavedTimer,
    cases: BenchmarkCase[],
    anchor: Config,
    phase: Phase,
    round: number,
  ): Promise<void> {
    const lacking = cases.filter(
      (benchmark) => benchmark.ok && !benchmark.unrecorded && benchmark.roundsOf(phase) < round,
    );
    if (lacking.length === 0) return;
    const timings = await timer.time(
      cases.filter((benchmark) => benchmark.config === anchor || lacking.includes(benchmark)),
    );
    for (const benchmark of cases.filter((each) => lacking.includes(each) || !each.ok)) {
      const timing = timings.get(benchmark);
      if (timing) benchmark.addRound(phase, timing.round);
      if (timing?.firstMs) benchmark.addFirstCall(phase, timing.firstMs);
      this.done({ pass: "time", benchmark });
    }
  }

  private async timeFirstCalls(cases: BenchmarkCase[], phases: readonly Phase[]): Promise<void> {
    for (const benchmark of cases) {
      for (const phase of phases) {
        if (
          !benchmark.ok ||
          benchmark.unrecorded ||
          benchmark.cell?.timing !== "call" ||
          benchmark.cell[phase]?.firstMs
        )
          continue;
        const worker = await this.workers.fresh("time", benchmark.config.contender.source);
        const sampler = new Sampler(benchmark, phase, worker, true);
        await sampler.open(this.workers.scratch);
        await worker.end();
        if (sampler.firstMs) benchmark.addFirstCall(phase, sampler.firstMs);
        this.done({ pass: "first call", benchmark });
      }
    }
  }
}

function inOrder(cases: BenchmarkCase[], configs: Config[]): BenchmarkCase[] {
  return configs.flatMap((config) => cases.filter((benchmark) => benchmark.config === config));
}
