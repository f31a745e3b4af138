import { oneLine } from "../../files/escape.js";
import { cellsWithFootprints } from "../../record/footprints.js";
import type { MatchingColumns } from "../../record/metric-rules.js";
import { AS_SENT, AS_WRITTEN, rankedValue } from "../../record/metric-rules.js";
import { type Column, METRICS } from "../../record/metrics.js";
import type { Cell, PairRecord, Phase, Results } from "../../record/results.js";
import { groupBy, takeInTurn } from "../../statistics/group.js";
import type { Estimate } from "../../statistics/intervals.js";
import { meanOfAll } from "../../statistics/means.js";
import { assignColours, configColour } from "./colours.js";
import { ratioOf } from "./ratios.js";
import { chooseReference } from "./reference.js";

/** The results of one config on all the pairs. Variables of this type are called `entry`. */
export interface ConfigResults {
  config: string;
  /** What people see. It is the label of the cells, except that a baseline always shows its level. */
  label: string;
  /** What CSV files have. */
  storedLabel: string;
  algorithm: string;
  params: Cell["params"];
  /** It differs between the configs of one algorithm. */
  colour: string;
  algorithmColour: string;
  baseline: boolean;
  reference: boolean;
  process: boolean;
  compresses: boolean;
  cells: Map<string, Cell>;
}

export interface ReportOptions {
  /** The config that ratios are against. Default: the run's own, or else the first that is not a baseline. */
  reference?: string;
  /** Also write paper/: PDF figures and LaTeX fragments. */
  paper?: boolean;
}

export const MIN_GROUPS = 8;

const NO_DELTA = { config: "no delta", label: "no delta", algorithm: "no delta", params: {} };

/** The results, indexed by config and pair. Findings, tables and charts all read from this, so they cannot disagree. */
export class Dataset {
  /** The results' cells, each with its footprint. */
  readonly cells: Cell[];
  readonly entries: ConfigResults[];
  /** The config that ratios are relative to. It is absent if nothing completed, or in a shard that lacks it. */
  readonly reference: ConfigResults | undefined;
  readonly pairs: PairRecord[];
  /**
   * The configs that completed at least half as many pairs as the most complete one. Including the others would leave
   * too few pairs in `common`.
   */
  readonly contenders: ConfigResults[];
  /** The pairs that every contender completed. Summaries cover only these. */
  readonly common: PairRecord[];
  /** All the common pairs come from one product or history, so claims apply only to that one. */
  readonly singleHistory: boolean;
  private readonly fullBytes = new Map<string, number>();
  private readonly means = new Map<Column, Map<ConfigResults, number>>();

  constructor(
    readonly results: Results,
    options: ReportOptions = {},
  ) {
    this.cells = cellsWithFootprints(results);
    for (const { pair, fullBytes } of this.cells) if (fullBytes !== undefined) this.fullBytes.set(pair, fullBytes);
    const colours = assignColours(results.contenders.map(({ name }) => name));
    const byConfig = groupBy(this.cells, (cell) => cell.config);
    const siblings = groupBy(byConfig.values(), ([{ algorithm }]) => algorithm);
    const isOneAlgorithm = results.contenders.filter(({ baseline }) => !baseline).length === 1;
    this.entries = [...byConfig].map(([config, cells]) => {
      const [{ label, algorithm, params, timing }] = cells;
      const baseline = results.contenders.some(({ name, baseline }) => name === algorithm && baseline);
      const level = baseline && "level" in params && !label.includes(":level=") ? `:level=${params.level}` : "";
      const family = siblings.get(algorithm) ?? [];
      return {
        config,
        label: oneLine(label + level),
        storedLabel: oneLine(label),
        algorithm,
        params,
        colour: configColour(colours(algorithm), family.indexOf(cells), family.length, isOneAlgorithm),
        algorithmColour: colours(algorithm),
        baseline,
        reference: false,
        process: timing === "process",
        compresses: cells.some((cell) => cell.compresses),
        cells: new Map(cells.map((cell) => [cell.pair, cell])),
      };
    });
    const present = new Set(results.cells.map((cell) => cell.pair));
    this.pairs = results.pairs.filter(({ name }) => present.has(name));
    const completed = this.entries.map(
      ({ cells }) => [...cells.values()].filter(({ status }) => status === "ok").length,
    );
    const most = completed.reduce((a, b) => Math.max(a, b), 1);
    this.contenders = this.entries.filter((_, i) => completed[i] >= most / 2);
    const complete = ({ name }: PairRecord): boolean =>
      this.contenders.every(({ cells }) => cells.get(name)?.status === "ok");
    this.common = this.contenders.length > 0 ? this.pairs.filter(complete) : [];
    this.singleHistory = this.common.length > 1 && new Set(this.common.map((pair) => this.groupOf(pair))).size === 1;
    this.reference = this.findReference(options.reference);
    if (this.reference) this.reference.reference = true;
  }

  private findReference(wanted: string | undefined): ConfigResults | undefined {
    if (wanted !== undefined) {
      const stored = this.entries.map((entry) => ({ entry, config: entry.config, label: entry.storedLabel }));
      return this.entries.find(({ label }) => label === wanted) ?? chooseReference(stored, wanted)?.entry;
    }
    const planned = this.results.reference;
    if (planned !== undefined) return this.entries.find(({ config }) => config === planned);
    return chooseReference(this.contenders);
  }

  /** Returns a cell's time divided by the reference's on the same pair. */
  ratio(cell: Cell, phase: Phase): Estimate | undefined {
    const reference = this.reference?.cells.get(cell.pair);
    return reference && ratioOf([cell], [reference], `${phase}_ms`);
  }

  /**
   * Like `ratio`, but undefined for the reference itself if no other config has a ratio to it. Tables then show its
   * time in place of a lone "1×".
   */
  shownRatio(cell: Cell, phase: Phase): Estimate | undefined {
    const hasRatio = ({ cells }: ConfigResults): boolean => {
      const other = cells.get(cell.pair);
      return other !== undefined && other !== cell && this.ratio(other, phase) !== undefined;
    };
    const alone = cell.config === this.reference?.config && !this.contenders.some(hasRatio);
    return alone ? undefined : this.ratio(cell, phase);
  }

  /** The number of groups among the common pairs. */
  get groups(): number {
    return new Set(this.common.map((pair) => this.groupOf(pair))).size;
  }

  /** Whether there are enough groups to say anything about other files. If not, reports only describe these pairs. */
  get generalises(): boolean {
    return this.groups >= MIN_GROUPS;
  }

  groupOf({ name, group }: PairRecord): string {
    return group ?? name;
  }

  /**
   * Names the unit of evidence that a pair belongs to. That is its group, unless there is only one group, and then it
   * is the pair itself.
   */
  unitOf(pair: PairRecord): string {
    return this.singleHistory ? pair.name : this.groupOf(pair);
  }

  /** The columns to use wherever a size is set against a time: as sent, unless the compressor was not timed. */
  get matching(): MatchingColumns {
    const isUntimed = (cell: Cell): boolean =>
      METRICS.encode_ms.of(cell) !== undefined && METRICS.sent_encode_ms.of(cell) === undefined;
    return this.cells.some(isUntimed) ? AS_WRITTEN : AS_SENT;
  }

  /** The size of a pair's new version under the run's compressor, with no delta. Older results lack it. */
  fullBytesOf({ name }: Pick<PairRecord, "name">): number | undefined {
    return this.fullBytes.get(name);
  }

  /** Sending the new version without a delta, in the form of a config that has only sizes. Older results lack it. */
  get noDelta(): ConfigResults | undefined {
    const [first] = this.contenders;
    if (!first || !this.common.every((pair) => this.fullBytes.has(pair.name))) return undefined;
    const cells = this.common.map((pair): [string, Cell] => {
      const { machine, timing } = first.cells.get(pair.name) as Cell;
      const sizes = { patchBytes: pair.new.bytes, compressedBytes: this.fullBytesOf(pair) };
      return [pair.name, { ...NO_DELTA, ...sizes, pair: pair.name, status: "ok", machine, timing }];
    });
    const traits = { baseline: true, reference: false, process: false, compresses: false };
    const colours = { colour: "#888888", algorithmColour: "#888888" };
    return { ...NO_DELTA, ...traits, ...colours, storedLabel: NO_DELTA.label, cells: new Map(cells) };
  }

  has(column: Column): boolean {
    return this.cells.some((cell) => METRICS[column].of(cell) !== undefined);
  }

  /** Each contender's geometric mean over the common pairs. The ratio of two such means is the mean of their ratios. */
  meansOf(column: Column): Map<ConfigResults, number> {
    const means = this.means.get(column) ?? new Map<ConfigResults, number>();
    if (this.means.has(column) || this.common.length === 0) return means;
    for (const entry of this.contenders) {
      const mean = meanOfAll(this.commonCells(entry).map((cell) => rankedValue(column, cell)));
      if (mean !== undefined) means.set(entry, mean);
    }
    this.means.set(column, means);
    return means;
  }

  commonCells(entry: ConfigResults): Cell[] {
    return this.common.flatMap(({ name }) => entry.cells.get(name) ?? []);
  }

  /** The pairs whose times were not all taken on one machine. */
  mixedMachinePairs(): string[] {
    const timed = groupBy(
      this.results.cells.filter((cell) => cell.encode?.rounds.length),
      (cell) => cell.pair,
    );
    return [...timed]
      .filter(([, cells]) => cells.some((cell) => cell.machine !== cells[0].machine))
      .map(([pair]) => pair);
  }

  /**
   * Chooses at most `limit` configs to show, and returns them in their original order. It takes each algorithm's config
   * with the smallest patches, then each one's second smallest, and so on.
   */
  featured(limit: number): ConfigResults[] {
    if (this.entries.length <= limit) return this.entries;
    const sizes = this.meansOf("sent_bytes");
    const bySize = this.entries.toSorted(
      (a, b) => (sizes.get(a) ?? Number.MAX_VALUE) - (sizes.get(b) ?? Number.MAX_VALUE),
    );
    const chosen = new Set(takeInTurn(bySize, ({ algorithm }) => algorithm, limit));
    return this.entries.filter((entry) => chosen.has(entry));
  }
}
