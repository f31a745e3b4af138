import { rmSync } from "node:fs";
import { type Cell, type Machine, PHASES, type Phase } from "../../record/results.js";
import { Random } from "../../statistics/random.js";
import { describeMachine } from "../platform/machine.js";
import { requireValgrind } from "../platform/valgrind.js";
import { Pool } from "../processes/pool.js";
import type { Workers } from "../processes/workers.js";
import type { Config } from "../runtimes/contender.js";
import { type Compressor, DEFAULT_COMPRESSOR } from "../worker/compressor.js";
import { Trial } from "./benchmark-case.js";
import { Forecast } from "./forecast.js";
import { Sitting } from "./interleaved-timer.js";
import type { Needs } from "./options.js";
import { type BusyPass, type BusyStep, busyPasses, busySteps } from "./parallel-passes.js";
import { type Observer, Progress } from "./progress.js";
import { FULL_PACE, type Pace, paceFor } from "./sampling-plan.js";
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

/** Puts trials through the passes, block by block: sizes, then the other passes that may share the machine, then time. */
export class Lab {
  readonly machine: Machine = describeMachine();
  readonly random: Random;
  private readonly pool: Pool;
  private readonly sizePass: SizePass;
  private readonly passes: BusyPass[];

  constructor(
    readonly workers: Workers,
    { jobs, seed, compressor = DEFAULT_COMPRESSOR }: { jobs: number; seed: number; compressor?: Compressor },
    private readonly observer: Observer,
  ) {
    this.random = new Random(seed);
    this.pool = new Pool(jobs, workers.budget);
    this.sizePass = new SizePass(workers, this.machine.id, this.pool, compressor);
    this.passes = busyPasses(workers, observer);
  }

  isComplete(trial: Trial, needs: Needs): boolean {
    const timed = (needs.phases ?? PHASES).every((phase) => trial.roundsOf(phase) >= needs.rounds);
    return trial.cell !== undefined && (!trial.ok || (timed && busySteps(this.passes, trial, needs).length === 0));
  }

  /** Measures whatever the trials lack. */
  async measure(trials: Trial[], needs: Needs, { record, estimate, quiet }: Listener = {}): Promise<void> {
    if (needs.instructions) requireValgrind();
    const open = trials.filter((trial) => !this.isComplete(trial, needs));
    const sizesAlone = needs.rounds === 0 && !this.passes.some(({ name }) => needs[name]);
    const pace = paceFor(needs.pairs ?? new Set(trials.map(({ pair }) => pair)).size);
    const forecast = new Forecast(this.pool.lanes);
    let progress: Progress | undefined;
    const report = (trial: Trial, guessedMs: number, what: string): void => {
      if (trial.standIn || !trial.cell) return;
      record?.(trial.cell);
      progress?.step(guessedMs, `${what} of ${trial.config.label} on ${trial.pair.name}`);
    };
    const size = (some: Trial[]): Promise<void> =>
      this.sizes(
        some.filter(({ sized }) => !sized),
        needs.copyMap === true,
        (trial) => {
          if (sizesAlone) this.discardPatch(trial);
          report(trial, forecast.sizeMs(trial), "size");
        },
      );

    if (estimate && open.length > 0) await forecast.pilot(open, this.workers, size);
    const blocks = sizesAlone ? [[open]] : blocksOf(open, needs.rounds > 0 ? pace.pairsPerProcess : Infinity);
    const totalMs = blocks.reduce((sum, block) => sum + this.blockMs(block, needs, pace, forecast), 0);
    estimate?.(totalMs);
    progress = new Progress(quiet ? {} : this.observer, totalMs);
    if (sizesAlone) return size(open);

    const reference = needs.reference ?? trials[0]?.config;
    for (const own of blocks) {
      const block = needs.rounds > 0 ? own.map((ofPair) => withReference(ofPair, reference, trials)) : own;
      await size(block.flat());
      await this.rest();
      const steps = own.flat().flatMap((trial) => busySteps(this.passes, trial, needs));
      await this.runBusy(steps, (step) => report(step.trial, forecast.busyMs(step), `${step.phase} ${step.pass.name}`));
      await new TimePass(this.workers, this.random, needs, pace, {
        round: (trial, phase, round) =>
          report(trial, forecast.roundMs(trial, phase, pace, block.length), `${phase} round ${round}`),
        firstCall: (trial, phase) => report(trial, forecast.firstCallMs(trial, phase), `first ${phase}`),
      }).measure(block, reference);
      for (const trial of block.flat()) this.discardPatch(trial);
    }
  }

  /** Makes each trial's round trip, and leaves its patch on disk. */
  sizes(trials: Trial[], copyMap: boolean, done?: (trial: Trial) => void): Promise<void> {
    return this.sizePass.measure(trials, copyMap, done);
  }

  /** Ends the size pass's processes, so that nothing else runs during a timing. */
  rest(): Promise<void> {
    return this.sizePass.rest();
  }

  /** One round of two sized trials, as the second's time over the first's. Undefined if either fails. */
  async duel(trials: Trial[], phase: Phase): Promise<number | undefined> {
    const timings = await Sitting.hold(this, phase, FULL_PACE, (sitting) => sitting.time(trials));
    return timings.size === 2 ? timings.get(trials[1])?.round.paired?.ratio : undefined;
  }

  private runBusy(steps: BusyStep[], done: (step: BusyStep) => void): Promise<void> {
    return this.pool.run(steps, {
      async attempt({ pass, trial, phase }) {
        const reply = trial.ok ? await pass.measure(trial, phase) : undefined;
        if (reply?.ok && trial.accept(phase, reply))
          Object.assign(trial.recordOf(phase), { [pass.name]: reply.value[pass.name] });
        return { failure: reply?.ok ? undefined : reply, bytes: trial.highestBytes };
      },
      finish(step, failure) {
        if (failure) step.trial.accept(step.phase, failure);
        done(step);
      },
    });
  }

  private blockMs(block: Trial[][], needs: Needs, pace: Pace, forecast: Forecast): number {
    const firstCalls = needs.firstCalls ? Math.max(0, 1 - needs.rounds / block.length) : 0;
    let total = 0;
    for (const trial of block.flat().filter(({ cell, ok }) => !cell || ok)) {
      if (!trial.sized) total += forecast.sizeMs(trial);
      for (const step of busySteps(this.passes, trial, needs)) total += forecast.busyMs(step);
      for (const phase of needs.rounds > 0 ? (needs.phases ?? PHASES) : []) {
        total += (needs.rounds - trial.roundsOf(phase)) * forecast.roundMs(trial, phase, pace, block.length);
        total += firstCalls * forecast.firstCallMs(trial, phase);
      }
    }
    return total;
  }

  private discardPatch(trial: Trial): void {
    rmSync(trial.patchPath(this.workers.scratch), { force: true });
  }
}

/** Where the reference's own cell is complete, or belongs to another shard, a stand-in takes its turns. */
function withReference(ofPair: Trial[], reference: Config, all: Trial[]): Trial[] {
  const [{ pair }] = ofPair;
  const own = all.find((trial) => trial.pair === pair && trial.config === reference);
  return own && (ofPair.includes(own) || !own.ok) ? ofPair : [new Trial(pair, reference, true), ...ofPair];
}
