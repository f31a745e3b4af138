/**
 * A budgeted search of a grid, which knows nothing of delta algorithms.
 *
 * A Latin hypercube surveys the grid. A pattern search then walks downhill from the best point, halving its step. What
 * budget is left goes to untried neighbours: mostly those of the best points, but also those of points that narrowly
 * break a constraint. A constrained optimum lies on the boundary, and is often easiest to reach from the far side of it.
 */
import type { Random } from "./random.js";

/** An index into each axis. */
export type GridPoint = number[];

/** `violation` is 0 where the constraints hold, and infinite where the config failed. */
export interface Score {
  objective: number;
  violation: number;
}

export interface Dimension {
  size: number;
  /** Whether neighbouring indices are neighbouring values. */
  ordered: boolean;
}

export const byScore = (a: Score, b: Score): number =>
  Math.sign(a.violation - b.violation || a.objective - b.objective || 0);

const SURVEY_SHARE = 0.25;

class Search {
  readonly tried = new Map<string, Score & { point: GridPoint }>();
  /** Points whose neighbours have all been tried. */
  private readonly exhausted = new Set<GridPoint>();

  constructor(
    private readonly dimensions: Dimension[],
    private readonly evaluate: (point: GridPoint) => Promise<Score>,
    private readonly budget: number,
    private readonly random: Random,
  ) {}

  get hasBudget(): boolean {
    return this.tried.size < this.budget;
  }

  async visit(point: GridPoint): Promise<Score | undefined> {
    const key = point.join();
    if (!this.tried.has(key) && this.hasBudget) this.tried.set(key, { ...(await this.evaluate(point)), point });
    return this.tried.get(key);
  }

  private ranked(): (Score & { point: GridPoint })[] {
    return [...this.tried.values()].sort(byScore);
  }

  async survey(count: number): Promise<void> {
    const strata = this.dimensions.map(({ size }) =>
      this.random.shuffled(
        Array.from({ length: count }, (_, i) => Math.floor(((i + this.random.below(1000) / 1000) * size) / count)),
      ),
    );
    for (let i = 0; i < count; i++) await this.visit(strata.map((indices) => indices[i]));
  }

  /** The points that differ from `point` along one axis. */
  private moves(point: GridPoint, steps: number[]): GridPoint[] {
    return this.dimensions.flatMap(({ size, ordered }, axis) => {
      const indices = ordered
        ? [point[axis] - steps[axis], point[axis] + steps[axis]]
        : Array.from({ length: size }, (_, i) => i);
      return indices.map((index) => point.with(axis, Math.max(0, Math.min(size - 1, index))));
    });
  }

  async descend(): Promise<void> {
    for (let share = 1 / 4; this.hasBudget; ) {
      const steps = this.dimensions.map(({ size }) => Math.max(1, Math.round(size * share)));
      const [best] = this.ranked();
      let improved = false;
      for (const point of this.random.shuffled(this.moves(best.point, steps))) {
        const score = await this.visit(point);
        improved = score !== undefined && byScore(score, best) < 0;
        if (improved) break;
      }
      if (!improved && steps.every((step) => step === 1)) return;
      if (!improved) share /= 2;
    }
  }

  private untriedNeighbour(centres: { point: GridPoint }[]): GridPoint | undefined {
    const ones = this.dimensions.map(() => 1);
    for (const { point } of centres) {
      if (this.exhausted.has(point)) continue;
      const near = this.moves(point, ones);
      const diagonal = near.flatMap((each) => this.moves(each, ones));
      const found = [...near, ...this.random.shuffled(diagonal)].find((each) => !this.tried.has(each.join()));
      if (found) return found;
      this.exhausted.add(point);
    }
    return undefined;
  }

  async refine(): Promise<void> {
    for (let turn = 0; this.hasBudget; turn++) {
      const ranked = this.ranked();
      const nearMisses = ranked.filter(({ objective, violation }) => violation > 0 && objective < ranked[0].objective);
      const next = (turn % 3 === 2 && this.untriedNeighbour(nearMisses)) || this.untriedNeighbour(ranked);
      if (!next) return;
      await this.visit(next);
    }
  }
}

/** Calls `evaluate` at most `budget` times, starting at `start`, and never twice for one point. */
export async function searchGrid(
  dimensions: Dimension[],
  start: GridPoint,
  evaluate: (point: GridPoint) => Promise<Score>,
  budget: number,
  random: Random,
): Promise<void> {
  const search = new Search(dimensions, evaluate, budget, random);
  if (!(await search.visit(start))) return;
  await search.survey(Math.ceil(budget * SURVEY_SHARE));
  await search.descend();
  await search.refine();
}
