/** Decides which base config `compare` measures each candidate config against. */
import { InputError } from "../../../files/errors.js";
import { expandGrids, type Grid, refuseAbsurd } from "../../plan/configs.js";
import type { Config } from "../../runtimes/contender.js";
import type { Workspace } from "../workspace.js";
import type { BaseRef } from "./base-ref.js";

export type Matchup = [base: Config, candidate: Config];

export async function matchUp({ grids, pairs, workers }: Workspace, baseRef: BaseRef | undefined): Promise<Matchup[]> {
  if (baseRef === undefined && grids.length !== 2)
    throw new InputError("compare needs -a BASE -a CANDIDATE, or -a MODULE --base-ref REF");
  refuseAbsurd(grids, pairs.length);
  const sides: Grid[][] = baseRef === undefined ? [grids] : [];
  if (baseRef !== undefined) for (const grid of grids) sides.push([await baseRef.gridOf(grid), grid]);
  const matchups: Matchup[] = [];
  for (const [baseGrid, candidateGrid] of sides) {
    const { configs: bases } = await expandGrids([baseGrid], workers);
    const { configs: candidates } = await expandGrids([candidateGrid], workers);
    if (baseRef) {
      matchups.push(...candidates.map((candidate): Matchup => [baseRef.twinOf(candidate, bases), candidate]));
      continue;
    }
    if (bases.length > 1 && bases.length !== candidates.length) {
      throw new InputError(
        `the base has ${bases.length} configs and the candidate ${candidates.length}; give the base one, or both the same number`,
      );
    }
    matchups.push(...candidates.map((candidate, i): Matchup => [bases[i] ?? bases[0], candidate]));
  }
  return matchups;
}
