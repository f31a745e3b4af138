import type { Phase } from "../../record/results.js";
import type { Config } from "../runtimes/contender.js";

/** What to measure beyond sizes. */
export interface MeasureOptions {
  rounds: number;
  memory: boolean;
  instructions?: boolean;
  /** Time a first call for every cell. Otherwise only the cells that a fresh worker happens to start with get one. */
  firstCalls?: boolean;
  /** Default: both. */
  phases?: readonly Phase[];
  /** Also time compressing and decompressing each patch that is sent compressed. */
  compressorTimes?: boolean;
  /** Also compress each pair's new version by itself. */
  fullBytes?: boolean;
  copyMap?: boolean;
  /** The config that is timed beside all the others, even if its own cells are not wanted. Default: the first. */
  reference?: Config;
  /** The number of pairs in the whole run, if these cases are only a part of it. */
  pairs?: number;
}

export const SIZES_ONLY: MeasureOptions = { rounds: 0, memory: false };
