/** Older results hold peaks but no footprints. This derives the footprints when such results are read. */
import { type Cell, type PairRecord, PHASES, type Phase, type Results } from "./results.js";

export function lacksFootprint(cell: Cell): boolean {
  return PHASES.some((phase) => {
    const memory = cell[phase]?.memory;
    return memory?.peakBytes !== undefined && memory.footprintBytes === undefined;
  });
}

/**
 * Returns the input bytes to add to a peak. A call's peak leaves out its inputs, while a program's already includes
 * them.
 */
function heldBytes(cell: Cell, pair: PairRecord, phase: Phase): number {
  if (cell.timing === "process") return 0;
  return pair.old.bytes + (phase === "encode" ? pair.new.bytes : (cell.patchBytes ?? 0));
}

function withFootprint(cell: Cell, pair: PairRecord): Cell {
  const filled = { ...cell };
  for (const phase of PHASES) {
    const measured = cell[phase];
    if (measured?.memory?.peakBytes === undefined) continue;
    const footprintBytes = measured.memory.footprintBytes ?? heldBytes(cell, pair, phase) + measured.memory.peakBytes;
    filled[phase] = { ...measured, memory: { ...measured.memory, footprintBytes } };
  }
  return filled;
}

export function cellsWithFootprints({ cells, pairs }: Results): Cell[] {
  const pairOf = new Map(pairs.map((pair) => [pair.name, pair]));
  return cells.map((cell) => {
    const pair = pairOf.get(cell.pair);
    return pair && lacksFootprint(cell) ? withFootprint(cell, pair) : cell;
  });
}

/** Undefined if the cell has no footprint. */
export function isFootprintExact(cell: Cell, phase: Phase): boolean | undefined {
  const memory = cell[phase]?.memory;
  return memory?.footprintBytes === undefined ? undefined : memory.footprintBy === "count";
}
