/** Gives the trials of a block the rounds that they lack. One call runs at a time, except in warm-ups. */

import { PHASES, type Phase } from "../../record/results.js";
import type { Random } from "../../statistics/random.js";
import type { Workers } from "../processes/workers.js";
import type { Config } from "../runtimes/contender.js";
import type { Trial } from "./benchmark-case.js";
import { Sitting } from "./interleaved-timer.js";
import type { Needs } from "./options.js";
import { Seat } from "./sampler.js";
import type { Pace } from "./sampling-plan.js";
import { batchesOf } from "./schedule.js";

export interface TimingEvents {
  round(trial: Trial, phase: Phase, round: number): void;
  firstCall(trial: Trial, phase: Phase): void;
}

export class TimePass {
  constructor(
    readonly workers: Workers,
    readonly random: Random,
    private readonly needs: Needs,
    private readonly pace: Pace,
    private readonly events: TimingEvents,
  ) {}

  /** `block` has the trials of each pair. */
  async measure(block: Trial[][], reference: Config): Promise<void> {
    const { rounds, phases = PHASES, firstCalls } = this.needs;
    for (let round = 1; round <= rounds; round++) {
      // Each round starts on another pair, which so gets a first call at no cost.
      const start = (round - 1) % block.length;
      const pairs = [...block.slice(start), ...block.slice(0, start)];
      if (firstCalls && round === rounds) await this.timeFirstCalls(pairs.slice(1).flat(), phases);
      const working = block.flat().filter(({ ok }) => ok);
      const anchor = working.some(({ config }) => config === reference) ? reference : working[0]?.config;
      const batches = anchor ? batchesOf(working, anchor, this.workers.budget.sharedBytes) : [];
      const sittings = batches.flatMap((configs) => phases.map((phase) => ({ configs, phase })));
      for (const { configs, phase } of this.random.shuffled(sittings)) {
        await Sitting.hold(this, phase, this.pace, async (sitting) => {
          for (const ofPair of pairs) await this.timePair(sitting, inOrder(ofPair, configs), configs[0], phase, round);
        });
      }
    }
  }

  private async timePair(
    sitting: Sitting,
    trials: Trial[],
    anchor: Config,
    phase: Phase,
    round: number,
  ): Promise<void> {
    const lacking = trials.filter((trial) => trial.ok && !trial.standIn && trial.roundsOf(phase) < round);
    if (lacking.length === 0) return;
    const timings = await sitting.time(trials.filter((trial) => trial.config === anchor || lacking.includes(trial)));
    for (const trial of trials.filter((each) => lacking.includes(each) || !each.ok)) {
      const timing = timings.get(trial);
      if (timing) trial.addRound(phase, timing.round);
      if (timing?.firstMs) trial.addFirstCall(phase, timing.firstMs);
      this.events.round(trial, phase, round);
    }
  }

  private async timeFirstCalls(trials: Trial[], phases: readonly Phase[]): Promise<void> {
    for (const trial of trials) {
      for (const phase of phases) {
        if (!trial.ok || trial.standIn || trial.cell?.timing !== "call" || trial.cell[phase]?.firstMs) continue;
        const worker = await this.workers.fresh("time", trial.config.contender.source);
        const seat = new Seat(trial, phase, worker, true);
        await seat.open(this.workers.scratch);
        await worker.end();
        if (seat.firstMs) trial.addFirstCall(phase, seat.firstMs);
        this.events.firstCall(trial, phase);
      }
    }
  }
}

function inOrder(trials: Trial[], configs: Config[]): Trial[] {
  return configs.flatMap((config) => trials.filter((trial) => trial.config === config));
}
