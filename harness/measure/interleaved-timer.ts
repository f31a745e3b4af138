/**
 * The one way in which anything is timed. Some configs each get a fresh process, and keep it from pair to pair. On each
 * pair they warm up, and then take short turns in shuffled order, so that whatever else the machine does slows all alike.
 */
import { availableParallelism } from "node:os";
import type { Phase, Round } from "../../record/results.js";
import { medianPolish } from "../../statistics/median-polish.js";
import type { Random } from "../../statistics/random.js";
import { SharedCore } from "../platform/affinity.js";
import type { WorkerProcess } from "../processes/worker-process.js";
import type { Workers } from "../processes/workers.js";
import type { Config } from "../runtimes/contender.js";
import type { BenchmarkCase } from "./benchmark-case.js";
import { Sampler } from "./sampler.js";
import { FRESH_WINDOW_MS, type SamplingPlan, spreadTurns } from "./sampling-plan.js";

export interface Timing {
  /** Paired with the first of the cases that got through. */
  round: Round;
  firstMs: number | undefined;
}

export class InterleavedTimer {
  private readonly processes = new Map<Config, WorkerProcess>();
  private readonly core = new SharedCore();

  private constructor(
    private readonly workers: Workers,
    private readonly random: Random,
    private readonly phase: Phase,
    private readonly sampling: SamplingPlan,
  ) {}

  static async use<T>(
    { workers, random }: { workers: Workers; random: Random },
    phase: Phase,
    sampling: SamplingPlan,
    work: (timer: InterleavedTimer) => Promise<T>,
  ): Promise<T> {
    const timer = new InterleavedTimer(workers, random, phase, sampling);
    return work(timer).finally(() => timer.clear());
  }

  /** One round of some cases on one pair. A benchmark that fails is told so, and has no timing. */
  async time(cases: BenchmarkCase[]): Promise<Map<BenchmarkCase, Timing>> {
    const together = cases.some(({ needsRoom }) => needsRoom) ? undefined : await this.together(cases);
    const samplers = (together ?? (await this.apart(cases))).filter(({ active }) => active);
    // Turns that were taken apart share no noise, so each is levelled on its own.
    const times = together
      ? medianPolish(samplers.map(({ turns }) => turns))
      : samplers.flatMap(({ turns }) => medianPolish([turns]));
    return new Map(
      samplers.map((sampler, i) => {
        const paired = { to: samplers[0].benchmark.config.config, ratio: Number((times[i] / times[0]).toPrecision(5)) };
        return [sampler.benchmark, { round: { ...sampler.round(), paired }, firstMs: sampler.firstMs }];
      }),
    );
  }

  /** Undefined if they do not fit in memory at once. */
  private async together(cases: BenchmarkCase[]): Promise<Sampler[] | undefined> {
    const samplers: Sampler[] = [];
    for (const benchmark of cases.filter(({ ok }) => ok)) samplers.push(await this.sampler(benchmark));
    const evicted = (): boolean => samplers.some(({ failure }) => failure?.evicted);
    for (const sampler of this.random.shuffled(samplers)) if (!evicted()) await sampler.open(this.workers.scratch);
    if (!evicted()) await this.warmUp(samplers);
    if (!evicted()) await this.takeTurns(samplers);
    if (!evicted()) return samplers;
    for (const benchmark of cases) benchmark.needsRoom = true;
    return undefined;
  }

  private async apart(cases: BenchmarkCase[]): Promise<Sampler[]> {
    const samplers = new Map<BenchmarkCase, Sampler[] | undefined>();
    for (const benchmark of this.random.shuffled(cases)) {
      await this.clear();
      samplers.set(benchmark, await this.together([benchmark]));
    }
    return cases.flatMap((benchmark) => samplers.get(benchmark) ?? []);
  }

  private async sampler(benchmark: BenchmarkCase): Promise<Sampler> {
    const kept = this.processes.get(benchmark.config);
    const worker = kept?.alive ? kept : await this.workers.fresh("time", benchmark.config.contender.source);
    this.processes.set(benchmark.config, worker);
    return new Sampler(benchmark, this.phase, worker, worker !== kept);
  }

  /** Nothing from a warm-up is reported, so the long one of a fresh process may share the machine with others. */
  private async warmUp(samplers: Sampler[]): Promise<void> {
    const cold = samplers.filter(({ needsWarmUp }) => needsWarmUp);
    const queue = cold.filter(({ fresh }) => fresh);
    const drain = async (): Promise<void> => {
      for (let sampler = queue.pop(); sampler; sampler = queue.pop())
        await sampler.warmUp(FRESH_WINDOW_MS, this.sampling.freshMs);
    };
    // V8 compiles in threads of its own, which need a core too.
    await Promise.all(Array.from({ length: Math.max(2, availableParallelism() >> 1) }, drain));
    for (const sampler of cold.filter(({ fresh }) => !fresh)) await sampler.warmUp(this.sampling.windowMs);
    for (const { benchmark, active, threaded, pid } of samplers) {
      // A program or a thread would inherit the one core, and may be written for several.
      if (active && benchmark.cell?.timing === "call" && !threaded) this.core.take(pid);
    }
  }

  private async takeTurns(samplers: Sampler[]): Promise<void> {
    const wanted = samplers.map((sampler) => sampler.turnsWanted(this.sampling));
    const all = Math.max(0, ...wanted);
    const plans = samplers.map((sampler, i) => ({ sampler, turns: spreadTurns(wanted[i], all) }));
    for (let turn = 0; turn < all; turn++) {
      for (const { sampler, turns } of this.random.shuffled(plans)) {
        if (sampler.active && turns.includes(turn)) await sampler.takeTurn(turn, turn === turns.at(-1));
      }
    }
  }

  private async clear(): Promise<void> {
    await Promise.all([...this.processes.values()].map((worker) => worker.end()));
    this.processes.clear();
  }
}
