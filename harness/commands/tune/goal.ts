import { suggest } from "../../../algorithms/params.js";
import { InputError } from "../../../files/errors.js";
import type { MatchingColumns } from "../../../record/metric-rules.js";
import { AS_SENT, AS_WRITTEN, isBelowResolution, rankedValue } from "../../../record/metric-rules.js";
import { COLUMNS, type Column, METRICS } from "../../../record/metrics.js";
import { parseAmount, parseTime, unitOf } from "../../../record/quantities.js";
import { type Cell, PHASES } from "../../../record/results.js";
import type { Score } from "../../../statistics/grid-search.js";
import { meanOfAll, sumOfAll } from "../../../statistics/means.js";
import type { MeasureOptions } from "../../measure/options.js";

export interface Limit {
  column: Column;
  operator: string;
  /** In the column's own unit. */
  limit: number;
  /** The unit that was typed, such as "KiB", and its size in the column's own unit. */
  unit: string;
  unitSize: number;
}

interface Constraint extends Limit {
  /** The column that the user wrote, which `column` may have replaced. */
  typed: Column;
}

function findColumn(name: string): Column {
  const column = COLUMNS.find((each) => each === name);
  if (!column) throw new InputError(`unknown column "${name}". ${suggest(name, COLUMNS)}`);
  return column;
}

function parseConstraint(text: string): Constraint {
  const [, name, operator, amount] = /^\s*(\w+)\s*([<>]=?)(.+)$/.exec(text) ?? [];
  if (!name)
    throw new InputError(
      `--where "${text}" must look like 'patch_bytes<=20000' (quoted, so that the shell leaves < alone)`,
    );
  const column = findColumn(name);
  const isTime = METRICS[column].unit === "ms";
  const parse = isTime ? parseTime : parseAmount;
  const limit = parse(amount);
  if (limit === undefined)
    throw new InputError(
      `--where "${text}": expected ${isTime ? "a time, such as 20ms or 1.5s" : "a size, such as 20000 or 8MiB"}`,
    );
  // A count has no unit, whatever multiple it was typed in.
  const unit = METRICS[column].unit === "instructions" ? "" : unitOf(amount) || METRICS[column].unit;
  return { column, typed: column, operator, limit, unit, unitSize: parse(`1${unit}`) ?? 1 };
}

/**
 * A size after the compressor goes with the time that includes the compressor. For a goal that has such a size, this
 * returns the replacement for each plain time in it.
 */
function matchingTimes(columns: Column[]): Map<Column, Column> {
  const sizes = columns.filter(
    (column) => column === AS_WRITTEN.size || (METRICS[column].pass === "size" && METRICS[column].withCompressor),
  );
  const isSent = (column: Column): boolean => METRICS[column].withCompressor === true;
  const sentTime = columns.find((column) => METRICS[column].pass === "time" && isSent(column));
  if (sentTime && sizes.length > 0 && !sizes.some(isSent))
    throw new InputError(`${sentTime} includes the compressor, and patch_bytes is the size without it; use sent_bytes`);
  if (sizes.length === 0 || !sizes.every(isSent)) return new Map();
  return new Map(
    PHASES.filter((phase) => columns.includes(AS_WRITTEN[phase])).map((phase) => [AS_WRITTEN[phase], AS_SENT[phase]]),
  );
}

/** The geometric mean of a column over some cells, if they all have it. */
export function meanOf(column: Column, cells: Cell[]): number | undefined {
  return meanOfAll(cells.map((cell) => rankedValue(column, cell)));
}

export const AGGREGATES = ["mean", "total"] as const;
export type Aggregate = (typeof AGGREGATES)[number];

/** What to minimise, as a geometric mean or a sum over pairs, and what must hold on every pair. */
export class Goal {
  readonly minimize: Column;
  readonly columns: Column[];
  readonly constraints: Constraint[];
  /** The times that the user wrote, and those that are used in their place. */
  readonly replaced: Map<Column, Column>;

  constructor(
    minimize: string,
    where: string[],
    readonly aggregate: Aggregate = "mean",
  ) {
    if (!AGGREGATES.includes(aggregate)) throw new InputError(`aggregate: expected mean or total, not "${aggregate}"`);
    const [objective, constraints] = [findColumn(minimize), where.map(parseConstraint)];
    this.replaced = matchingTimes([objective, ...constraints.map(({ column }) => column)]);
    this.minimize = this.replaced.get(objective) ?? objective;
    this.constraints = constraints.map((each) => ({ ...each, column: this.replaced.get(each.column) ?? each.column }));
    this.columns = [...new Set([this.minimize, ...this.constraints.map(({ column }) => column)])];
  }

  /** The size and times in which to show trade-offs: as sent if the goal speaks of that, and otherwise as written. */
  get matching(): MatchingColumns {
    return this.columns.some((column) => METRICS[column].withCompressor) ? AS_SENT : AS_WRITTEN;
  }

  /** Combines a column over some cells, for ranking. A value below the resolution counts as the resolution. */
  across(column: Column, cells: Cell[]): number | undefined {
    const values = cells.map((cell) =>
      isBelowResolution(column, cell) ? rankedValue(column, cell) : METRICS[column].of(cell),
    );
    return this.combine(column, values);
  }

  /**
   * Returns the sum or the geometric mean, as the goal asks. Memory is summed only if it is the objective, because
   * pairs are not patched at the same time.
   */
  combine(column: Column, values: (number | undefined)[]): number | undefined {
    const isSummed = this.aggregate === "total" && (column === this.minimize || METRICS[column].pass !== "memory");
    // Zero has no logarithm.
    return isSummed ? sumOfAll(values) : meanOfAll(values.map((value) => (value === 0 ? 1 : value)));
  }

  /** For each constrained column, the value that comes nearest to its limit, or goes furthest past it. */
  worst(cells: Cell[]): [Column, number][] {
    return this.constraints
      .flatMap(({ column, typed, operator }) => [column, typed].map((each) => ({ column: each, operator })))
      .flatMap(({ column, operator }): [Column, number][] => {
        const values = cells.flatMap((cell) => METRICS[column].of(cell) ?? []).sort((a, b) => a - b);
        return values.length > 0 ? [[column, values[operator.startsWith("<") ? values.length - 1 : 0]]] : [];
      });
  }

  /** Returns the least that must be measured to score a config. */
  needs(rounds: number): MeasureOptions {
    const metrics = this.columns.map((column) => METRICS[column]);
    const phases = PHASES.filter((phase) => metrics.some((metric) => metric.phase === phase));
    return {
      rounds: metrics.some(({ pass }) => pass === "time") ? rounds : 0,
      memory: metrics.some(({ pass }) => pass === "memory"),
      instructions: metrics.some(({ pass }) => pass === "instructions"),
      firstCalls: metrics.some(({ needsFirstCalls }) => needsFirstCalls),
      compressorTimes: this.matching === AS_SENT,
      phases: phases.length > 0 ? phases : ["encode"],
    };
  }

  /**
   * Scores a config. For each constraint, the violation adds how far the worst pair misses the limit, as a share of
   * that limit.
   */
  score(cells: Cell[]): Score {
    const objective = this.across(this.minimize, cells);
    const misses = this.constraints.map(({ column, operator, limit }) =>
      cells.reduce((worst, cell) => {
        const value = METRICS[column].of(cell);
        if (value === undefined) return Infinity;
        const excess = operator.startsWith("<") ? value - limit : limit - value;
        const holds = operator.endsWith("=") ? excess <= 0 : excess < 0;
        return holds ? worst : Math.max(worst, Number.EPSILON, excess / (Math.abs(limit) || 1));
      }, 0),
    );
    return {
      objective: objective ?? Infinity,
      violation: objective === undefined ? Infinity : misses.reduce((a, b) => a + b, 0),
    };
  }
}
