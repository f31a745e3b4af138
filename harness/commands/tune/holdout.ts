import type { Pair } from "../../../corpus/pair.js";
import type { PairRecord } from "../../../record/results.js";
import { groupBy } from "../../../statistics/group.js";
import { Random } from "../../../statistics/random.js";
import type { Workspace } from "../workspace.js";
import { Candidate, type Figures } from "./candidate.js";
import { defaultsOf, type ScoredCandidate } from "./finalists.js";
import type { Goal } from "./goal.js";

export interface HeldOut {
  pairs: string[];
  best: Figures;
  defaults: Figures | null;
  meetsConstraints: boolean;
}

type Sized = Pick<PairRecord, "name" | "group"> & Record<"old" | "new", Pick<Pair["old"], "bytes">>;

/**
 * Returns the names of the pairs to leave out of the search, for testing the winner. It takes a third of the groups,
 * whole, because pairs in one group are too similar to be a fair test of each other. With only one group it takes a
 * third of the pairs. `keepLargest` keeps the largest pair in the search, since that is where a memory limit is reached
 * first.
 */
export function chooseHeldOut(pairs: Sized[], seed: number, keepLargest: boolean): string[] {
  const groups = [...groupBy(pairs, ({ name, group }) => group ?? name).values()];
  const units = groups.length > 1 ? groups : pairs.map((pair) => [pair]);
  if (units.length < 2) return [];
  const bytes = (pair: Sized): number => pair.old.bytes + pair.new.bytes;
  const largest = pairs.reduce((a, b) => (bytes(b) > bytes(a) ? b : a));
  return new Random(seed)
    .shuffled(units)
    .filter((unit) => !(keepLargest && unit.includes(largest)))
    .slice(0, Math.max(1, Math.floor(units.length / 3)))
    .flatMap((unit) => unit.map(({ name }) => name));
}

/** Tries the finalists on the pairs that were left out, best first, until one meets the constraints there too. */
export async function testOnHeldOut(
  { runner, settings }: Workspace,
  goal: Goal,
  feasible: ScoredCandidate[],
  out: Pair[],
): Promise<{ winner: ScoredCandidate; heldOut: HeldOut } | undefined> {
  const outcomes = [];
  for (const winner of feasible) {
    const { config } = winner.candidate;
    const tested = await Candidate.measureTogether(
      runner,
      [defaultsOf(config), config],
      out,
      goal.needs(settings.rounds),
    );
    const own = tested[tested.length - 1];
    const heldOut = {
      pairs: out.map(({ name }) => name),
      best: own.figures(goal),
      defaults: tested[0].failure ? null : tested[0].figures(goal),
      meetsConstraints: goal.score(own.cells).violation === 0,
    };
    if (heldOut.meetsConstraints) return { winner, heldOut };
    outcomes.push({ winner, heldOut });
  }
  return outcomes[0];
}
