/** What a reader must know about some footprints: which are not exact, and what they leave out. */
import { isFootprintExact } from "../../record/footprints.js";
import { type Cell, PHASES, type Phase } from "../../record/results.js";
import { binarySize, listed } from "../../record/units.js";
import { groupBy } from "../../statistics/group.js";

const algorithmsOf = (cells: Cell[]): string => listed([...new Set(cells.map(({ algorithm }) => algorithm))], 4);

/** Names the algorithms whose footprints are approximate, with the reasons. */
export function approximateNotes(cells: Cell[], phases: readonly Phase[] = PHASES): string[] {
  const approximate = phases.flatMap((phase) =>
    cells
      .filter((cell) => isFootprintExact(cell, phase) === false)
      .map((cell) => ({ cell, why: cell[phase]?.memory?.footprintCaveat })),
  );
  return [...groupBy(approximate, ({ why }) => why)].map(
    ([why = "it was read from resident memory", group]) =>
      `Memory is approximate for ${algorithmsOf(group.map(({ cell }) => cell))}: ${why}.`,
  );
}

/** The most memory that the runtime of any of these cells needs. */
export function runtimeBytesOf(cells: Cell[], phases: readonly Phase[] = PHASES): number | undefined {
  const all = cells.flatMap((cell) => phases.flatMap((phase) => cell[phase]?.memory?.runtimeBytes ?? []));
  return all.length > 0 ? all.reduce((a, b) => Math.max(a, b)) : undefined;
}

export function runtimeNote(cells: Cell[], phases: readonly Phase[] = PHASES): string {
  const bytes = runtimeBytesOf(cells, phases);
  return bytes === undefined
    ? ""
    : `The runtime, such as Node or a program's own code, needs up to ${binarySize(bytes)} more.`;
}

export function memoryNotes(cells: Cell[], phases: readonly Phase[] = PHASES): string[] {
  return [runtimeNote(cells, phases), ...approximateNotes(cells, phases)].filter(Boolean);
}
