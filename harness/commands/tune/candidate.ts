import type { Params } from "../../../algorithms/params.js";
import type { Pair } from "../../../corpus/pair.js";
import { COLUMNS, type Column, METRICS } from "../../../record/metrics.js";
import type { Cell } from "../../../record/results.js";
import { approximateNotes, runtimeBytesOf } from "../../../reports/text/memory.js";
import { geometricMean } from "../../../statistics/means.js";
import { BenchmarkCase } from "../../measure/benchmark-case.js";
import type { MeasureOptions } from "../../measure/options.js";
import type { Runner } from "../../measure/runner.js";
import type { Config } from "../../runtimes/contender.js";
import type { Goal } from "./goal.js";

/** A config as `tune` reports it. Its figures are geometric means over the pairs, or sums where the goal is a total. */
export interface Figures {
  /** The spec with every parameter. */
  config: string;
  /** The spec with only the searched parameters, ready to paste after -a. */
  spec: string;
  params: Params;
  values: Partial<Record<Column, number>>;
  /** The value of each constrained column on its worst pair. */
  worst: Partial<Record<Column, number>>;
  /** Whether it met every constraint on every pair that it was measured on. */
  meetsConstraints?: boolean;
  /** If memory was measured: what the runtime, such as Node, needs on top of any figure for memory. */
  runtimeBytes?: number;
  /** Says why, if any of its footprints is approximate. */
  memoryNotes?: string[];
}

/** One config on a set of pairs. */
export class Candidate {
  readonly cases: BenchmarkCase[];

  constructor(
    readonly config: Config,
    pairs: Pair[],
  ) {
    this.cases = pairs.map((pair) => new BenchmarkCase(pair, config));
  }

  /** Measures configs afresh and side by side, so that their times can be compared. */
  static async measureTogether(
    runner: Runner,
    configs: Config[],
    pairs: Pair[],
    needs: MeasureOptions,
  ): Promise<Candidate[]> {
    const candidates = [...new Map(configs.map((config) => [config.config, config])).values()].map(
      (config) => new Candidate(config, pairs),
    );
    await runner.measure(
      candidates.flatMap(({ cases }) => cases),
      needs,
    );
    return candidates;
  }

  get cells(): Cell[] {
    return this.cases.flatMap((benchmark) => benchmark.cell ?? []);
  }

  get failure(): Cell | undefined {
    return this.cells.find(({ status }) => status !== "ok");
  }

  /** A rough time from the size pass. It is only good enough to choose which configs to time properly. */
  get roughEncodeMs(): number {
    return geometricMean(this.cases.map(({ roughMs }) => roughMs.encode));
  }

  figures(goal: Goal): Figures {
    const { config, spec, params } = this.config;
    const { cells } = this;
    const values = COLUMNS.flatMap((column): [Column, number][] => {
      const value =
        cells.length === 1 ? METRICS[column].of(cells[0]) : goal.combine(column, cells.map(METRICS[column].of));
      return value === undefined ? [] : [[column, value]];
    });
    const runtimeBytes = runtimeBytesOf(cells);
    const memory = runtimeBytes === undefined ? {} : { runtimeBytes, memoryNotes: approximateNotes(cells) };
    const meetsConstraints = goal.score(cells).violation === 0;
    return {
      config,
      spec,
      params,
      meetsConstraints,
      values: rounded(values),
      worst: rounded(goal.worst(cells)),
      ...memory,
    };
  }
}

function rounded(figures: [Column, number][]): Figures["values"] {
  return Object.fromEntries(
    figures.map(([column, value]) => [
      column,
      METRICS[column].unit === "ms" ? Number(value.toPrecision(4)) : Math.round(value),
    ]),
  );
}
