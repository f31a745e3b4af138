/**
 * The one way in which anything is timed. Some configs each get a fresh process, and keep it from pair to pair. On each
 * pair they warm up, and then take short turns in shuffled order, so that whatever else the machine does slows all alike.
 */
import { availableParallelism } from "node:os";
import type { Phase, Round } from "../../record/results.js";
import { levelledTimes } from "../../statistics/median-polish.js";
import type { Random } from "../../statistics/random.js";
import { SharedCore } from "../platform/affinity.js";
import type { WorkerProcess } from "../processes/worker-process.js";
import type { Workers } from "../processes/workers.js";
import type { Config } from "../runtimes/contender.js";
import type { Trial } from "./benchmark-case.js";
import { Seat } from "./sampler.js";
import { FRESH_WINDOW_MS, type Pace, spreadTurns } from "./sampling-plan.js";

export interface Timing {
  /** Paired with the first of the trials that got through. */
  round: Round;
  firstMs: number | undefined;
}

export class Sitting {
  private readonly processes = new Map<Config, WorkerProcess>();
  private readonly core = new SharedCore();

  private constructor(
    private readonly workers: Workers,
    private readonly random: Random,
    private readonly phase: Phase,
    private readonly pace: Pace,
  ) {}

  static async hold<T>(
    { workers, random }: { workers: Workers; random: Random },
    phase: Phase,
    pace: Pace,
    work: (sitting: Sitting) => Promise<T>,
  ): Promise<T> {
    const sitting = new Sitting(workers, random, phase, pace);
    return work(sitting).finally(() => sitting.clear());
  }

  /** One round of some trials on one pair. A trial that fails is told so, and has no timing. */
  async time(trials: Trial[]): Promise<Map<Trial, Timing>> {
    const together = trials.some(({ crowds }) => crowds) ? undefined : await this.together(trials);
    const seats = (together ?? (await this.apart(trials))).filter(({ seated }) => seated);
    // Turns that were taken apart share no noise, so each is levelled on its own.
    const times = together
      ? levelledTimes(seats.map(({ turns }) => turns))
      : seats.flatMap(({ turns }) => levelledTimes([turns]));
    return new Map(
      seats.map((seat, i) => {
        const paired = { to: seats[0].trial.config.config, ratio: Number((times[i] / times[0]).toPrecision(5)) };
        return [seat.trial, { round: { ...seat.round(), paired }, firstMs: seat.firstMs }];
      }),
    );
  }

  /** Undefined if they do not fit in memory at once. */
  private async together(trials: Trial[]): Promise<Seat[] | undefined> {
    const seats: Seat[] = [];
    for (const trial of trials.filter(({ ok }) => ok)) seats.push(await this.seat(trial));
    const crowded = (): boolean => seats.some(({ failure }) => failure?.crowded);
    for (const seat of this.random.shuffled(seats)) if (!crowded()) await seat.open(this.workers.scratch);
    if (!crowded()) await this.warmUp(seats);
    if (!crowded()) await this.takeTurns(seats);
    if (!crowded()) return seats;
    for (const trial of trials) trial.crowds = true;
    return undefined;
  }

  private async apart(trials: Trial[]): Promise<Seat[]> {
    const seats = new Map<Trial, Seat[] | undefined>();
    for (const trial of this.random.shuffled(trials)) {
      await this.clear();
      seats.set(trial, await this.together([trial]));
    }
    return trials.flatMap((trial) => seats.get(trial) ?? []);
  }

  private async seat(trial: Trial): Promise<Seat> {
    const kept = this.processes.get(trial.config);
    const worker = kept?.alive ? kept : await this.workers.fresh("time", trial.config.contender.source);
    this.processes.set(trial.config, worker);
    return new Seat(trial, this.phase, worker, worker !== kept);
  }

  /** Nothing from a warm-up is reported, so the long one of a fresh process may share the machine with others. */
  private async warmUp(seats: Seat[]): Promise<void> {
    const cold = seats.filter(({ needsWarmUp }) => needsWarmUp);
    const queue = cold.filter(({ fresh }) => fresh);
    const drain = async (): Promise<void> => {
      for (let seat = queue.pop(); seat; seat = queue.pop()) await seat.warmUp(FRESH_WINDOW_MS, this.pace.freshMs);
    };
    // V8 compiles in threads of its own, which need a core too.
    await Promise.all(Array.from({ length: Math.max(2, availableParallelism() >> 1) }, drain));
    for (const seat of cold.filter(({ fresh }) => !fresh)) await seat.warmUp(this.pace.windowMs);
    for (const { trial, seated, threaded, pid } of seats) {
      // A program or a thread would inherit the one core, and may be written for several.
      if (seated && trial.cell?.timing === "call" && !threaded) this.core.take(pid);
    }
  }

  private async takeTurns(seats: Seat[]): Promise<void> {
    const wanted = seats.map((seat) => seat.turnsWanted(this.pace));
    const all = Math.max(0, ...wanted);
    const plans = seats.map((seat, i) => ({ seat, turns: spreadTurns(wanted[i], all) }));
    for (let turn = 0; turn < all; turn++) {
      for (const { seat, turns } of this.random.shuffled(plans)) {
        if (seat.seated && turns.includes(turn)) await seat.takeTurn(turn, turn === turns.at(-1));
      }
    }
  }

  private async clear(): Promise<void> {
    await Promise.all([...this.processes.values()].map((worker) => worker.end()));
    this.processes.clear();
  }
}
