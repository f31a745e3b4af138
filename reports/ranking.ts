import { groupBy } from "./group.js";
import { type Column, METRICS, PEAK_FLOOR, rankable } from "./metrics.js";
import type { Cell } from "./results.js";
import { acrossPairs, geometricMean, withinNoise } from "./statistics.js";
import type { Entry } from "./view.js";

export interface Ranking {
  /** Lowest first, with the geometric mean over the pairs. */
  ranked: { entry: Entry; value: number }[];
  /** The first, and those that cannot be told from it. */
  best: Entry[];
}

/**
 * Ranks entries over some pairs. Calls and whole processes are ranked apart in time and memory, so there may be two
 * rankings. Baselines are ranked only if there is nothing else.
 */
export function rank(entries: Entry[], column: Column, cellsOf: (entry: Entry) => Cell[]): Ranking[] {
  const { pass, phase = "encode" } = METRICS[column];
  const scored = entries.flatMap((entry) => {
    const values = cellsOf(entry).map((cell) => rankable(column, cell));
    return values.length > 0 && values.every((value) => value !== undefined)
      ? [{ entry, value: geometricMean(values) }]
      : [];
  });
  const deltas = scored.filter(({ entry }) => !entry.baseline);
  const time = (entry: Entry): ReturnType<typeof acrossPairs> =>
    acrossPairs(cellsOf(entry).map((cell) => cell[phase]?.rounds ?? []));
  const kinds = groupBy(deltas.length > 0 ? deltas : scored, ({ entry }) => pass !== "size" && entry.process);
  return [...kinds.values()].map((kind) => {
    const ranked = kind.sort((a, b) => a.value - b.value);
    const [first] = ranked;
    const ties = ({ entry, value }: Ranking["ranked"][number]): boolean => {
      if (pass === "time") return withinNoise(time(first.entry), time(entry));
      return value - first.value <= (column.endsWith("peak_bytes") ? PEAK_FLOOR / 4 : first.value * 1e-12);
    };
    return { ranked, best: ranked.filter(ties).map(({ entry }) => entry) };
  });
}
