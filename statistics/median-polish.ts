import { trimmedMean } from "./log-means.js";
import { median } from "./means.js";

/** A config's times in one round, by the number of the turn. */
export type Turns = Map<number, number>;

/**
 * Each config's time with the machine's moods taken out. How slow a turn was is the median, over those who took it, of
 * how far each was from its own usual time: one sweep of Tukey's median polish. The ratio of any two of the results is
 * their paired ratio, so the reference can be chosen later.
 */
export function medianPolish(configs: Turns[]): number[] {
  const usual = configs.map((turns) => median([...turns.values()]));
  const slowness = (turn: number): number =>
    median(configs.flatMap((turns, i) => (turns.has(turn) ? Math.log((turns.get(turn) ?? 0) / usual[i]) : [])));
  return configs.map((turns) =>
    Math.exp(trimmedMean([...turns].map(([turn, ms]) => Math.log(ms) - slowness(turn))).mean),
  );
}
