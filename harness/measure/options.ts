import type { Phase } from "../../record/results.js";
import type { Config } from "../runtimes/contender.js";

/** What to measure beyond sizes. */
export interface MeasureOptions {
  rounds: number;
  memory: boolean;
  instructions?: boolean;
  /** Time a first call of every cell, also of those that no round happens to start with. */
  firstCalls?: boolean;
  /** Default: both. */
  phases?: readonly Phase[];
  copyMap?: boolean;
  /** The config that takes turns with all the others, whether or not its own cells are wanted. Default: the first. */
  reference?: Config;
  /** How many pairs the whole run has, where these cases are only a part of it. */
  pairs?: number;
}

export const SIZES_ONLY: MeasureOptions = { rounds: 0, memory: false };
