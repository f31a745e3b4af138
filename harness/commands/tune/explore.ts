import type { Pair } from "../../../corpus/pair.js";
import { InputError } from "../../../files/errors.js";
import { type GridPoint, type Score, searchGrid } from "../../../statistics/grid-search.js";
import { Random } from "../../../statistics/random.js";
import { type Grid, makeConfig, rejections } from "../../plan/configs.js";
import { gridSize } from "../../plan/spec.js";
import type { Config } from "../../runtimes/contender.js";
import type { Workspace } from "../workspace.js";
import { Candidate } from "./candidate.js";
import { type Goal, meanOf } from "./goal.js";

/** Searches grids one after another. A config that several of them hold is measured once. */
export class Explorer {
  readonly failures: { config: string; reason: string }[] = [];
  private readonly tried = new Map<string, { candidate: Candidate; works: boolean }>();

  /** `budget` is the total for all the grids, and is used only to report progress. */
  constructor(
    private readonly workspace: Workspace,
    private readonly pairs: Pair[],
    private readonly goal: Goal,
    private readonly budget: number,
  ) {}

  get evaluated(): number {
    return this.tried.size;
  }

  /** Searches one grid, trying at most `share` configs, and returns those that worked. */
  async explore({ contender, axes }: Grid, share: number): Promise<Candidate[]> {
    const dimensions = axes.map(({ values }) => ({
      size: values.length,
      ordered: values.every((value) => typeof value === "number"),
    }));
    const sorted = axes.map(({ values }, i) =>
      dimensions[i].ordered ? values.toSorted((a, b) => Number(a) - Number(b)) : values,
    );
    const configAt = (point: GridPoint): Config =>
      makeConfig(contender, Object.fromEntries(axes.map(({ key }, i) => [key, sorted[i][point[i]]])));
    const defaults = makeConfig(contender, {});
    const start = axes.map(({ key }, i) => Math.max(0, sorted[i].indexOf(defaults.params[key])));
    // The defaults are always measured. If they are outside the grid, they use up one config of the share, unless the
    // share is enough for the whole grid.
    const reserved = configAt(start).config !== defaults.config && share > 1 && share < gridSize(axes) ? 1 : 0;
    const candidates: Candidate[] = [];
    const evaluate = async (point: GridPoint): Promise<Score> => {
      const config = configAt(point);
      const outcome = this.tried.get(config.config) ?? (await this.measure(config));
      this.tried.set(config.config, outcome);
      if (outcome.works) candidates.push(outcome.candidate);
      return this.goal.score(outcome.candidate.cells);
    };
    await searchGrid(dimensions, start, evaluate, share - reserved, new Random(this.workspace.settings.seed));
    const absent = this.goal.columns.find(
      (column) => candidates.length > 0 && meanOf(column, candidates[0].cells) === undefined,
    );
    if (absent) throw new InputError(`${defaults.label} has no ${absent}`);
    return candidates;
  }

  private async measure(config: Config): Promise<{ candidate: Candidate; works: boolean }> {
    const { runner, workers, observer } = this.workspace;
    const candidate = new Candidate(config, this.pairs);
    observer.progress?.(`config ${this.evaluated + 1} of at most ${this.budget}: ${config.label}`);
    const [rejected] = await rejections(config.contender, [config], workers);
    if (!rejected) await runner.measure(candidate.cases, this.goal.needs(1), { quiet: true });
    const { failure } = candidate;
    const reason = rejected ?? (failure && `${failure.status} on ${failure.pair}: ${failure.message}`);
    if (reason) this.failures.push({ config: config.spec, reason });
    return { candidate, works: !reason };
  }
}
