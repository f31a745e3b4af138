/** What `tune` takes, and what it returns. */
import type { Column } from "../../../record/metrics.js";
import type { Selection } from "../../plan/selection.js";
import type { Figures } from "./candidate.js";
import type { Aggregate, Limit } from "./goal.js";
import type { HeldOut } from "./holdout.js";

export interface TuneOptions extends Selection {
  /** A column of results.csv. Default: `patch_bytes`. */
  minimize?: string;
  /** Constraints, such as `encode_peak_bytes<=8MiB`. Each must hold on every pair. */
  where?: string[];
  /** Minimise the geometric mean over the pairs, or their sum. Default: `mean`. */
  aggregate?: Aggregate;
  /** The most configs to try, of all specs together. Default: 100. */
  budget?: number;
  /** Leave a third of the pairs out of the search, to test the winner on. Default: true, except for a total. */
  holdout?: boolean;
  /** A folder for the outputs of a run of the configs tried and the defaults. Without one, nothing is written. */
  out?: string;
}

export interface TuneResult {
  formatVersion: 1;
  minimize: Column;
  aggregate: Aggregate;
  where: string[];
  /** The same constraints, parsed. */
  limits: Limit[];
  /** The columns that the goal names. */
  columns: Column[];
  /** Null if nothing met the constraints. */
  best: Figures | null;
  /** If nothing met the constraints, the configs that came closest. */
  nearest: Figures[];
  /** The finalists that tie with the best. */
  ties: Figures[];
  /** The winner's algorithm with its default parameters. */
  defaults: Figures | null;
  /** The best config of each spec that has a working one, best first. */
  bySpec: (Figures & { meetsConstraints: boolean })[];
  /**
   * The Pareto front of the finalists in size, the matching encode time and encode memory. With several specs, it is in the goal's
   * columns instead.
   */
  front: Figures[];
  /** The columns of that front. */
  frontColumns: Column[];
  evaluated: number;
  gridSize: number;
  seed: number;
  pairs: string[];
  heldOut: HeldOut | null;
  /** Configs that failed or were rejected, with the reason. */
  failures: { config: string; reason: string }[];
  /** The folder that the outputs were written to, if any were. */
  out?: string;
}
