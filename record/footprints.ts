/** Results from before footprints were measured hold only peaks, from which a footprint is derived on reading. */
import { type Cell, type PairRecord, PHASES, type Phase, type Results } from "./results.js";

export function lacksFootprint(cell: Cell): boolean {
  return PHASES.some((phase) => {
    const memory = cell[phase]?.memory;
    return memory?.peakBytes !== undefined && memory.footprintBytes === undefined;
  });
}

/** A call's peak leaves out the inputs that it is handed. A program's peak holds whatever it read. */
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
