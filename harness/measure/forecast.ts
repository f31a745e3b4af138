/** How long work will take, going by what has been measured on this machine as it is loaded now. */

import { median } from "../../record/averages.js";
import { PHASES, type Phase } from "../../record/results.js";
import { groupBy } from "../../statistics/group.js";
import type { Workers } from "../processes/workers.js";
import type { Contender } from "../runtimes/contender.js";
import type { Trial } from "./benchmark-case.js";
import type { BusyStep } from "./parallel-passes.js";
import { LONG_CALL, WARM_AFTER_MS } from "./sampler.js";
import { type Pace, turnsFor } from "./sampling-plan.js";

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

  /** `size` makes the round trips of some trials, which are kept. */
  async pilot(trials: Trial[], workers: Workers, size: (trials: Trial[]) => Promise<void>): Promise<void> {
    const started = performance.now();
    const worker = workers.start();
    await worker.request("ready", {});
    this.startMs = performance.now() - started;
    await worker.end();

    const limit = Math.max(
      PILOT.inputBytes,
      trials.reduce((least, trial) => Math.min(least, trial.inputBytes), Infinity),
    );
    const quick = trials.filter(({ inputBytes }) => inputBytes <= limit).sort((a, b) => b.inputBytes - a.inputBytes);
    const byContender = [...groupBy(quick, ({ config }) => config.contender).values()];
    for (let wave = 0; wave < PILOT.waves && (wave === 0 || performance.now() - started < PILOT.ms); wave++) {
      const samples = byContender.map((own) => own.slice(2 ** wave - 1, 2 ** (wave + 1) - 1));
      await size(samples.flat());
      for (const sample of samples) this.learn(sample.filter(({ ok }) => ok));
    }
  }

  sizeMs(trial: Trial): number {
    const calls = PHASES.reduce((sum, phase) => sum + this.callMs(trial, phase), 0);
    return (IN_STARTS.roundTrip * this.startMs + 1.3 * calls) / this.lanes;
  }

  busyMs({ pass: { cost }, trial, phase }: BusyStep): number {
    return (cost.starts * this.startMs + cost.calls * this.callMs(trial, phase)) / this.lanes;
  }

  firstCallMs(trial: Trial, phase: Phase): number {
    return this.startMs + this.callMs(trial, phase);
  }

  /** A process's start and first warm-up are shared among the `pairs` that it serves. */
  roundMs(trial: Trial, phase: Phase, pace: Pace, pairs: number): number {
    const callMs = this.callMs(trial, phase);
    const freshMs = (this.startMs + Math.max(pace.freshMs, IN_STARTS.warmUp * this.startMs)) / Math.min(2, this.lanes);
    const opening = callMs + IN_STARTS.pair * this.startMs + freshMs / pairs;
    if (callMs >= LONG_CALL.ms) return opening;
    const warmUp = callMs < WARM_AFTER_MS ? 2 * Math.max(pace.windowMs, callMs) : 0;
    return opening + warmUp + turnsFor(callMs, pace) * (callMs + IN_STARTS.turn * this.startMs);
  }

  private callMs({ config, inputBytes }: Trial, phase: Phase): number {
    return (this.msPerByte.get(config.contender) ?? TYPICAL.msPerByte)[phase] * inputBytes;
  }

  /** The lowest rate is that of the warmest calls on the largest files, where starting up counts least. */
  private learn(sample: Trial[]): void {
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
