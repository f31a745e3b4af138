/** What `choose` takes and returns. The result is also its JSON. */
import type { Selection } from "../../plan/selection.js";
import type { Choice } from "./assess.js";
import type { Skipped } from "./candidates.js";

export interface ChooseOptions
  extends Pick<Selection, "files" | "corpus" | "algorithms" | "timeout" | "maxMemory" | "jobs" | "observer"> {
  /** The most bytes that applying a patch may need. */
  memory?: number;
  /** The download speed in bit/s. Default: 10,000,000. */
  link?: number;
  /** False patches archives as they are. By default they are unpacked. */
  unpack?: boolean;
  /** A folder for choice.json, and for a run's outputs. */
  out?: string;
}

export interface Chaining {
  advice: "direct" | "chain";
  /** What is downloaded each way, summed over the old releases. */
  direct_bytes: number;
  chain_bytes: number;
}

export interface ChooseResult {
  formatVersion: 1;
  /** Oldest first. */
  releases: string[];
  link_bits_per_second: number;
  memory_limit_bytes?: number;
  /** What Node needs with deltabench loaded. It is part of `memory_bytes` where `needs_node` is true. */
  node_bytes: number;
  unpacked: boolean;
  /** Whether the releases are folders, once unpacked. */
  folders: boolean;
  /** The quickest that fits the limit and notices a wrong old file. Null if there is none. */
  best: Choice | null;
  /** The rest of those that were sized on every release, quickest first. */
  others: Choice[];
  /** For `best`. Absent with only one old release, or where a full download is best. */
  chaining?: Chaining;
  skipped: Skipped[];
}
