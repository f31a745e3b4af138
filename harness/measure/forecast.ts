/** How long work will take, going by what has been measured on this machine as it is loaded now. */

import { PHASES, type Phase } from "../../record/results.js";
import { groupBy } from "../../statistics/group.js";
import { median } from "../../statistics/means.js";
import type { Workers } from "../processes/workers.js";
import type { Contender } from "../runtimes/contender.js";
import type { BenchmarkCase } from "./benchmark-case.js";
import type { ParallelStep } from "./parallel-passes.js";
import { LONG_CALL, WARM_AFTER_MS } from "./sampler.js";
import { type SamplingPlan, turnsFor } from "./sampling-plan.js";

/** The pilot sizes real cells, in waves that double, so that its later calls are warm. It keeps to pairs that are quick. */
const PILOT = { ms: 800, waves: 4, inputBytes: 2 ** 22 };
/** Until something is measured. */
const TYPICAL = { startMs: 60, msPerByte: { encode: 1e-4, decode: 1e-5 } };
/** The harness's own work, in starts of a worker, since a slow or busy machine stretches both alike. */
const IN_STARTS = { roundTrip: 0.08, warmUp: 2, turn: 0.045, pair: 0.1 };

export class Forecast {
  private startMs = TYPICAL.startMs;
  private readonly msPerByte = new Map<Contender, Record<Phase, number>>();

  constructor(private readonly lanes: number) {}

  /** `size` makes the round trips of some cases, which are kept. */
  async pilot(
    cases: BenchmarkCase[],
    workers: Workers,
    size: (cases: BenchmarkCase[]) => Promise<void>,
  ): Promise<void> {
    const started = performance.now();
    const worker = workers.start();
    await worker.request("ready", {});
    this.startMs = performance.now() - started;
    await worker.end();

    const limit = Math.max(
      PILOT.inputBytes,
      cases.reduce((least, benchmark) => Math.min(least, benchmark.inputBytes), Infinity),
    );
    const quick = cases.filter(({ inputBytes }) => inputBytes <= limit).sort((a, b) => b.inputBytes - a.inputBytes);
    const byContender = [...groupBy(quick, ({ config }) => config.contender).values()];
    for (let wave = 0; wave < PILOT.waves && (wave === 0 || performance.now() - started < PILOT.ms); wave++) {
      const samples = byContender.map((own) => own.slice(2 ** wave - 1, 2 ** (wave + 1) - 1));
      await size(samples.flat());
      for (const sample of samples) this.learn(sample.filter(({ ok }) => ok));
    }
  }

  sizeMs(benchmark: BenchmarkCase): number {
    const calls = PHASES.reduce((sum, phase) => sum + this.callMs(benchmark, phase), 0);
    return (IN_STARTS.roundTrip * this.startMs + 1.3 * calls) / this.lanes;
  }

  busyMs({ pass: { cost }, benchmark, phase }: ParallelStep): number {
    return (cost.starts * this.startMs + cost.calls * this.callMs(benchmark, phase)) / this.lanes;
  }

  firstCallMs(benchmark: BenchmarkCase, phase: Phase): number {
    return this.startMs + this.callMs(benchmark, phase);
  }

  /** A process's start and first warm-up are shared among the `pairs` that it serves. */
  roundMs(benchmark: BenchmarkCase, phase: Phase, sampling: SamplingPlan, pairs: number): number {
    const callMs = this.callMs(benchmark, phase);
    const freshMs =
      (this.startMs + Math.max(sampling.freshMs, IN_STARTS.warmUp * this.startMs)) / Math.min(2, this.lanes);
    const opening = callMs + IN_STARTS.pair * this.startMs + freshMs / pairs;
    if (callMs >= LONG_CALL.ms) return opening;
    const warmUp = callMs < WARM_AFTER_MS ? 2 * Math.max(sampling.windowMs, callMs) : 0;
    return opening + warmUp + turnsFor(callMs, sampling) * (callMs + IN_STARTS.turn * this.startMs);
  }

  private callMs({ config, inputBytes }: BenchmarkCase, phase: Phase): number {
    return (this.msPerByte.get(config.contender) ?? TYPICAL.msPerByte)[phase] * inputBytes;
  }

  /** The lowest rate is that of the warmest calls on the largest files, where starting up counts least. */
  private learn(sample: BenchmarkCase[]): void {
    if (sample.length === 0) return;
    const { contender } = sample[0].config;
    const rate = (phase: Phase): number =>
      Math.min(
        this.msPerByte.get(contender)?.[phase] ?? Infinity,
        median(sample.map(({ roughMs, inputBytes }) => roughMs[phase] / inputBytes)),
      );
    this.msPerByte.set(contender, { encode: rate("encode"), decode: rate("decode") });
  }
}
