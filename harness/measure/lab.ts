import { rmSync } from "node:fs";
import { Random } from "../../corpus/random.js";
import { groupBy } from "../../reports/group.js";
import { type Cell, type Machine, PHASES, type Phase } from "../../reports/results.js";
import { findGnuTime } from "../contenders/programs.js";
import type { Checked, Reply } from "../worker/protocol.js";
import { duel } from "./duel.js";
import { describeMachine } from "./machine.js";
import { type Observer, Progress } from "./progress.js";
import { SizePass } from "./size-pass.js";
import { flagNondeterministic, type Trial } from "./trial.js";
import type { Workers } from "./workers.js";

/** What to measure beyond sizes. */
export interface Needs {
  rounds: number;
  memory: boolean;
  /** Default: both. */
  phases?: readonly Phase[];
  copyMap?: boolean;
}
export const SIZES_ONLY: Needs = { rounds: 0, memory: false };

/** Rough costs for the first estimate of a run's length: a process with its warm-up, a round trip, and throughput. */
const GUESS = { processMs: 200, roundTripMs: 3, bytesPerMs: 15_000 };

/** Measures cells: sizes on every core, and then memory and time with one process running at a time. */
export class Lab {
  readonly machine: Machine = describeMachine();
  private readonly sizePass: SizePass;
  private readonly jobs: number;
  private readonly random: Random;
  private timeProgram: { path: string | undefined } | undefined;

  constructor(
    private readonly workers: Workers,
    { jobs, seed }: { jobs: number; seed: number },
    private readonly observer: Observer,
  ) {
    this.sizePass = new SizePass(workers, this.machine.id, jobs);
    this.jobs = jobs;
    this.random = new Random(seed);
  }

  /** The memory passes and rounds that a trial still lacks. */
  private missing({ cell }: Trial, { rounds, memory, phases = PHASES }: Needs): number {
    if (cell && cell.status !== "ok") return 0;
    const lacks = (phase: Phase): number =>
      Math.max(0, rounds - (cell?.[phase]?.rounds.length ?? 0)) + (memory && !cell?.[phase]?.memory ? 1 : 0);
    return phases.reduce((sum, phase) => sum + lacks(phase), 0);
  }

  isComplete(trial: Trial, needs: Needs): boolean {
    return trial.cell !== undefined && this.missing(trial, needs) === 0;
  }

  private guess({ pair }: Trial): { sizeMs: number; processMs: number } {
    const callMs = (pair.old.bytes + pair.new.bytes) / GUESS.bytesPerMs;
    return { sizeMs: (GUESS.roundTripMs + 2 * callMs) / this.jobs, processMs: GUESS.processMs + callMs };
  }

  guessMs(trials: Trial[], needs: Needs): number {
    return trials.reduce(
      (sum, trial) => sum + this.guess(trial).sizeMs + this.missing(trial, needs) * this.guess(trial).processMs,
      0,
    );
  }

  /** Measures whatever the trials lack. `record` is called each time that a cell gains something. */
  async measure(trials: Trial[], needs: Needs, record?: (cell: Cell) => void, quiet = false): Promise<void> {
    const open = trials.filter((trial) => !this.isComplete(trial, needs));
    const progress = new Progress(quiet ? {} : this.observer, this.guessMs(open, needs));
    const report = (trial: Trial, guessedMs: number, what: string): void => {
      if (trial.cell) record?.(trial.cell);
      progress.step(guessedMs, `${what} of ${trial.config.label} on ${trial.pair.name}`);
    };
    if (needs.rounds === 0 && !needs.memory) {
      return this.sizes(open, needs.copyMap === true, (trial) => {
        this.discardPatch(trial);
        report(trial, this.guess(trial).sizeMs, "size");
      });
    }
    // Pair by pair, so that the times that are compared are taken close together, and few patches are kept at once.
    for (const ofPair of groupBy(open, (trial) => trial.pair.name).values()) {
      await this.sizes(ofPair, needs.copyMap === true, (trial) => report(trial, this.guess(trial).sizeMs, "size"));
      await this.rest();
      const steps = ofPair.flatMap((trial) => (needs.phases ?? PHASES).map((phase) => ({ trial, phase })));
      for (const { trial, phase } of needs.memory ? steps : []) {
        if (!trial.ok || trial.cell?.[phase]?.memory) continue;
        await this.memory(trial, phase);
        report(trial, this.guess(trial).processMs, `${phase} memory`);
      }
      for (let round = 1; round <= needs.rounds; round++) {
        for (const { trial, phase } of this.shuffled(steps)) {
          if (!trial.ok || (trial.cell?.[phase]?.rounds.length ?? 0) >= round) continue;
          await this.round(trial, phase);
          report(trial, this.guess(trial).processMs, `${phase} round ${round}`);
        }
      }
      for (const trial of ofPair) this.discardPatch(trial);
    }
  }

  shuffled<T>(items: T[]): T[] {
    return this.random.shuffled(items);
  }

  /** Makes each trial's round trip, and leaves its patch on disk. */
  sizes(trials: Trial[], copyMap: boolean, done?: (trial: Trial) => void): Promise<void> {
    return this.sizePass.measure(trials, copyMap, done);
  }

  /** Ends the size pass's processes, so that nothing else runs during a timing. */
  rest(): Promise<void> {
    return this.sizePass.rest();
  }

  async round(trial: Trial, phase: Phase): Promise<void> {
    const reply = await this.workers.once("time", trial.task(phase, this.workers.scratch));
    if (reply.ok) this.phaseOf(trial, phase).rounds.push(reply.value.round);
    this.judge(trial, phase, reply);
  }

  /** One round of two trials side by side. See `duel`. */
  duel(trials: Trial[], phase: Phase): Promise<number | undefined> {
    return duel(trials, phase, this.workers, this.random, (trial, reply) => this.judge(trial, phase, reply));
  }

  async memory(trial: Trial, phase: Phase): Promise<void> {
    if (trial.cell?.timing === "process" && !this.timeProgram) {
      this.timeProgram = { path: findGnuTime() };
      if (!this.timeProgram.path)
        this.observer.log?.("Outside programs' memory is not measured: that needs GNU time (apt install time).");
    }
    const reply = await this.workers.once("memory", {
      ...trial.task(phase, this.workers.scratch),
      timeProgram: this.timeProgram?.path,
    });
    if (reply.ok) this.phaseOf(trial, phase).memory = reply.value.memory;
    this.judge(trial, phase, reply);
  }

  private phaseOf(trial: Trial, phase: Phase): NonNullable<Cell[Phase]> {
    const cell = trial.cell ?? trial.begin(this.machine.id);
    cell[phase] ??= { rounds: [] };
    return cell[phase];
  }

  /** Every pass's output is checked, so that no number comes from a call that went wrong. */
  private judge(trial: Trial, phase: Phase, reply: Reply<Checked>): void {
    const { cell } = trial;
    if (!reply.ok) trial.fail(this.machine.id, reply.status, `${phase}: ${reply.message}`);
    else if (phase === "decode") {
      if (reply.value.sha256 !== trial.pair.new.sha256)
        trial.fail(this.machine.id, "mismatch", "a repeated decode gave the wrong bytes");
    } else if (cell && reply.value.sha256 !== cell.patchSha256) flagNondeterministic(cell);
    else if (cell) cell.deterministic ??= true;
  }

  private discardPatch(trial: Trial): void {
    rmSync(trial.patchPath(this.workers.scratch), { force: true });
  }
}
