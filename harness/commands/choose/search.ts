/** Decides what to measure. Every candidate is tried on the oldest release, and only the leaders on the others. */
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { makeScratch } from "../../../files/scratch.js";
import type { Cell } from "../../../record/results.js";
import { counted } from "../../../record/units.js";
import type { BenchmarkCase } from "../../measure/benchmark-case.js";
import { type MeasureOptions, SIZES_ONLY } from "../../measure/options.js";
import type { Workspace } from "../workspace.js";
import { assess, type Choice, type Conditions, isEligible } from "./assess.js";
import type { Candidate } from "./candidates.js";
import { WrongOldTest } from "./wrong-old.js";

const APPLYING: MeasureOptions = { rounds: 1, memory: true, phases: ["decode"], compressorTimes: true };
/** How many of the quickest go on to the other releases. */
const FINALISTS = 3;
/** So does any that takes at most this many times as long as the quickest, on the oldest release. */
const CLOSE = 1.15;

export const failureOf = ({ direct }: Candidate): Cell | undefined => direct.find(({ cell, ok }) => cell && !ok)?.cell;

interface Ranked {
  candidate: Candidate;
  choice: Choice;
}

/** The quickest that is allowed. A delta must also be smaller than a full download, or noise alone could favour it. */
export function leaderOf(ranked: Ranked[]): Ranked | undefined {
  const allowed = ranked.filter(({ choice }) => isEligible(choice));
  const fullBytes = allowed.find(({ choice }) => choice.full_download)?.choice.sent_bytes ?? Infinity;
  return allowed.find(({ choice }) => choice.full_download || choice.sent_bytes < fullBytes);
}

export class Search {
  constructor(
    private readonly workspace: Workspace,
    private readonly conditions: Conditions,
  ) {}

  /** The candidates that have not failed, quickest first. They must have been sized on the same releases. */
  ranked(candidates: Candidate[]): Ranked[] {
    return candidates
      .filter((candidate) => !failureOf(candidate))
      .map((candidate) => ({ candidate, choice: assess(candidate, this.conditions) }))
      .sort((a, b) => a.choice.total_ms - b.choice.total_ms);
  }

  /** Returns the candidates that were sized on every release. With `keepAll`, none is dropped for being behind. */
  async run(candidates: Candidate[], keepAll: boolean): Promise<Candidate[]> {
    await this.tryOnOldest(candidates);
    if (this.conditions.releases.length === 1) return candidates;
    const first = this.ranked(candidates);
    const eligible = first.filter(({ choice }) => isEligible(choice));
    const bySize = (list: Ranked[]): Ranked[] => [...list].sort((a, b) => a.choice.sent_bytes - b.choice.sent_bytes);
    const finalists = eligible.filter(
      ({ choice }, i) => i < FINALISTS || choice.total_ms <= CLOSE * eligible[0].choice.total_ms,
    );
    const shown = keepAll
      ? first
      : [...bySize(first).slice(0, 1), ...first.filter(({ choice }) => choice.full_download)];
    const kept = new Set([...finalists, ...shown].map(({ candidate }) => candidate));
    this.log(`Measuring ${counted(kept.size, "candidate")} on the other releases`);
    await this.measureFully(finalists.map(({ candidate }) => candidate));
    await this.size([...kept].flatMap(({ direct }) => direct));

    // The winner must have been timed and weighed on every release, and a finalist may break the limit on any of them.
    const complete = new Set(finalists.map(({ candidate }) => candidate));
    for (;;) {
      const leader = leaderOf(this.ranked([...kept]));
      const reserve = eligible.find(({ candidate }) => !kept.has(candidate));
      const next = (
        reserve && (!leader || leader.choice.full_download) && !this.isBeaten(reserve, first) ? reserve : leader
      )?.candidate;
      if (!next || complete.has(next)) return [...kept];
      await this.measureFully([next]);
      kept.add(next);
      complete.add(next);
    }
  }

  async size(cases: BenchmarkCase[]): Promise<void> {
    await this.workspace.runner.measure(cases, SIZES_ONLY);
    await this.workspace.runner.stopWorkers();
  }

  /** Whether a full download was quicker than this candidate on the oldest release, and is still allowed. */
  private isBeaten({ choice }: Ranked, first: Ranked[]): boolean {
    const quicker = first.filter((each) => each.choice.full_download && each.choice.total_ms < choice.total_ms);
    return this.ranked(quicker.map(({ candidate }) => candidate)).some((each) => isEligible(each.choice));
  }

  private async tryOnOldest(candidates: Candidate[]): Promise<void> {
    const { workers } = this.workspace;
    const oldest = this.conditions.releases[0].old.version;
    this.log(`Trying ${counted(candidates.length, "candidate")} on the update from ${oldest}`);
    const cases = candidates.map(({ direct }) => direct[0]);
    const folder = makeScratch(workers.scratch);
    const patches = new Map<BenchmarkCase, string>();
    // The runner removes a patch when it has finished with it, and making it again could take long.
    await this.measure(cases, (cell) => {
      const benchmark = cases.find((each) => each.cell === cell);
      if (!benchmark?.ok || patches.has(benchmark)) return;
      const copy = join(folder, String(patches.size));
      copyFileSync(benchmark.patchPath(workers.scratch), copy);
      patches.set(benchmark, copy);
    });
    const test = new WrongOldTest(workers);
    for (const candidate of candidates) {
      const [benchmark] = candidate.direct;
      const patch = patches.get(benchmark);
      if (!patch || !benchmark.ok || candidate.config.contender.baseline) continue;
      this.workspace.observer.progress?.(`giving ${candidate.config.label} a wrong old file`);
      candidate.checksItself = await test.passes(benchmark, patch);
    }
  }

  private measureFully(candidates: Candidate[]): Promise<void> {
    return this.measure(candidates.flatMap(({ direct }) => direct));
  }

  /** Folders and tars are measured apart, because the runner times its first config on every pair that it is given. */
  private async measure(cases: BenchmarkCase[], record?: (cell: Cell) => void): Promise<void> {
    for (const isFolder of [true, false]) {
      const alike = cases.filter(({ pair }) => Boolean(pair.new.folder) === isFolder);
      await this.workspace.runner.measure(alike, APPLYING, { record });
    }
  }

  private log(message: string): void {
    this.workspace.observer.log?.(message);
  }
}
