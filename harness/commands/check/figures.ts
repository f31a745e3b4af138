/** What `check` gates: each figure, how far it may move, and what besides the contender decides it. */
import { MiB } from "../../../algorithms/algorithm.js";
import { METRICS } from "../../../record/metrics.js";
import type { Cell } from "../../../record/results.js";
import type { Contender } from "../../runtimes/contender.js";

export interface Tolerances {
  /** Percent by which a patch may grow. Default: 0. */
  sizeTolerance?: number;
  /** Percent by which memory may grow, on top of a fixed slack. Default: 20. */
  memoryTolerance?: number;
  /** Percent by which a count of instructions may grow. Default: 1. */
  instructionTolerance?: number;
}
export const DEFAULT_TOLERANCES = { sizeTolerance: 0, memoryTolerance: 20, instructionTolerance: 1 };

/** Figures of one kind come from one pass, and depend on the same things. */
export const KINDS = ["size", "compressed", "memory", "instruction"] as const;
export type Kind = (typeof KINDS)[number];
/** For each kind, what it was measured with. Figures are comparable where these texts are equal. */
export type Setup = Partial<Record<Kind, string>>;

interface Figure {
  kind: Kind;
  /** What a verdict calls it. */
  title: string;
  /** Bytes by which it moves with the allocator, whatever its size. */
  slack: number;
  of(cell: Cell): number | undefined;
}

const call = (slack: number, { of }: Pick<Figure, "of">): Figure => ({
  kind: "memory",
  title: "memory of calls",
  slack,
  of,
});

const count = ({ of }: Pick<Figure, "of">): Figure => ({ kind: "instruction", title: "instructions", slack: 0, of });

/** Each phase's process loads the contender. The smaller reading is the less disturbed. */
function load(field: "loadBytes" | "loadAllocBytes"): Figure {
  const of = ({ encode, decode }: Cell): number | undefined => {
    const readings = [encode, decode].flatMap((phase) => phase?.memory?.[field] ?? []);
    return readings.length > 0 ? Math.min(...readings) : undefined;
  };
  return { kind: "memory", title: "memory at import", slack: 2 * MiB, of };
}

export const FIGURES = {
  patch_bytes: { kind: "size", title: "patch size", slack: 0, of: METRICS.patch_bytes.of },
  compressed_bytes: { kind: "compressed", title: "compressed size", slack: 0, of: METRICS.compressed_bytes.of },
  encode_peak_bytes: call(2 * MiB, METRICS.encode_peak_bytes),
  encode_alloc_bytes: call(MiB / 8, METRICS.encode_alloc_bytes),
  decode_peak_bytes: call(2 * MiB, METRICS.decode_peak_bytes),
  decode_alloc_bytes: call(MiB / 8, METRICS.decode_alloc_bytes),
  load_bytes: load("loadBytes"),
  load_alloc_bytes: load("loadAllocBytes"),
  encode_instructions: count(METRICS.encode_instructions),
  decode_instructions: count(METRICS.decode_instructions),
} satisfies Record<string, Figure>;
export type Gated = keyof typeof FIGURES;
export const GATED = Object.keys(FIGURES) as Gated[];
export const figuresOfKind = (kind: Kind): Gated[] => GATED.filter((column) => FIGURES[column].kind === kind);

/** A JavaScript call's count moves by about a thousand with the state of the allocator, which is 1% of a very short call. */
export const NODE_COUNT_SLACK = 2000;

export const runsInNode = ({ source }: Contender): boolean => source.kind === "built-in" || source.kind === "module";

/** 1 if a figure has grown past its tolerance, -1 if it has shrunk as far, and 0 otherwise. */
export function drift(column: Gated, was: number, is: number, tolerances: Tolerances, inNode = false): number {
  const { kind } = FIGURES[column];
  const slack = kind === "instruction" && inNode ? NODE_COUNT_SLACK : FIGURES[column].slack;
  const option = kind === "compressed" ? "sizeTolerance" : (`${kind}Tolerance` as const);
  const percent = tolerances[option] ?? DEFAULT_TOLERANCES[option];
  const ceiling = (value: number): number => value * (1 + percent / 100) + slack;
  return is > ceiling(was) ? 1 : was > ceiling(is) ? -1 : 0;
}
