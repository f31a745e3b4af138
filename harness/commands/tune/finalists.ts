/** Chooses the finalists, which are the configs that are measured again after the search, and then ranks them. */

import type { MatchingColumns } from "../../../record/metric-rules.js";
import { valuesTie } from "../../../record/metric-rules.js";
import type { Column } from "../../../record/metrics.js";
import { areTied } from "../../../reports/analysis/ordering.js";
import { byScore, type Score } from "../../../statistics/grid-search.js";
import { paretoFront } from "../../../statistics/pareto-front.js";
import type { MeasureOptions } from "../../measure/options.js";
import { makeConfig } from "../../plan/configs.js";
import type { Config } from "../../runtimes/contender.js";
import type { Workspace } from "../workspace.js";
import type { Candidate } from "./candidate.js";
import { timingMismatch } from "./fairness.js";
import { type Goal, meanOf } from "./goal.js";

/**
 * The finalists are this many of the best configs, and up to this many more, spread along the Pareto front of size and
 * time.
 */
export const FINALISTS = 5;
export const frontColumns = ({ size, encode }: MatchingColumns): Column[] => [size, encode, "encode_footprint_bytes"];

export type ScoredCandidate = Score & { candidate: Candidate };
export const ranked = (goal: Goal, candidates: Candidate[]): ScoredCandidate[] =>
  candidates.map((candidate) => ({ ...goal.score(candidate.cells), candidate })).sort(byScore);

export function pickFinalists({ matching }: Goal, scored: ScoredCandidate[], sizesOnly: boolean): Config[] {
  // Ignore the rough times here. They differ from run to run, and a search by size alone must be repeatable.
  if (sizesOnly) return scored.slice(0, FINALISTS).map(({ candidate }) => candidate.config);
  const size = ({ cells }: Candidate): number => meanOf(matching.size, cells) ?? Infinity;
  const all = scored.map(({ candidate }) => candidate);
  const front = paretoFront(all, (each) => [
    size(each),
    meanOf(matching.encode, each.cells) ?? each.roughEncodeMs,
  ]).sort((a, b) => size(a) - size(b));
  const spread = Array.from(
    { length: FINALISTS },
    (_, i) => front[Math.round((i * (front.length - 1)) / (FINALISTS - 1))] ?? [],
  ).flat();
  return [...all.slice(0, FINALISTS), ...spread].map(({ config }) => config);
}

export function isTie({ minimize, aggregate }: Goal, a: ScoredCandidate, b: ScoredCandidate): boolean {
  if (aggregate === "total")
    return valuesTie(minimize, a.objective, b.objective, [...a.candidate.cells, ...b.candidate.cells]);
  return areTied(minimize, b.candidate.cells, a.candidate.cells);
}

/**
 * Returns what to measure for the finalists. With one spec, that includes the time and memory for the front.
 * With several, the front uses only the goal's columns, so nothing more is needed.
 */
export function finalMeasureOptions({ settings, grids }: Workspace, goal: Goal): MeasureOptions {
  const wanted = goal.needs(settings.rounds);
  const phases = [...new Set(["encode" as const, ...(wanted.phases ?? [])])];
  const forFront = settings.sizesOnly || grids.length > 1 ? {} : { rounds: settings.rounds, memory: true, phases };
  return { ...wanted, ...forFront, instructions: wanted.instructions || settings.instructions };
}

export const defaultsOf = ({ contender }: Pick<Config, "contender">): Config => makeConfig(contender, {});

export function frontOf({ settings, grids }: Workspace, goal: Goal, scored: ScoredCandidate[]): ScoredCandidate[] {
  if (settings.sizesOnly) return [];
  const columns =
    grids.length > 1 ? goal.columns.filter((column) => !timingMismatch(column, grids)) : frontColumns(goal.matching);
  const costs = ({ candidate }: ScoredCandidate): number[] =>
    columns.map((column) => goal.across(column, candidate.cells) ?? 0);
  return paretoFront(scored, costs).sort((a, b) => costs(a)[0] - costs(b)[0]);
}
