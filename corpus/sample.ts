/** `--sample`: a few pairs that still show the variety of the corpus. */
import { groupBy } from "../statistics/group.js";
import { Random } from "../statistics/random.js";
import type { PairSource } from "./pair.js";

const groupOf = ({ name, group }: PairSource): string => group ?? name;

/**
 * The kinds take turns, and each gives a pair from its least used group. With the same seed, a larger sample contains a
 * smaller one. The pairs keep their order.
 */
export function samplePairs(pairs: PairSource[], size: number, seed: number): PairSource[] {
  const random = new Random(seed);
  const groupsOf = (ofKind: PairSource[]): PairSource[][] =>
    random.shuffled([...groupBy(random.shuffled(ofKind), groupOf).values()]);
  const kinds = random.shuffled([...groupBy(pairs, ({ kind }) => kind ?? "").values()]).map(groupsOf);
  const uses = new Map<string, number>();
  const usesOf = ([pair]: PairSource[]): number => uses.get(groupOf(pair)) ?? 0;
  const taken = new Set<PairSource>();
  for (let turn = 0; taken.size < Math.min(size, pairs.length); turn++) {
    const groups = kinds[turn % kinds.length].filter((group) => group.length > 0);
    if (groups.length === 0) continue;
    const group = groups.reduce((least, each) => (usesOf(each) < usesOf(least) ? each : least));
    uses.set(groupOf(group[0]), usesOf(group) + 1);
    taken.add(group.pop() as PairSource);
  }
  return pairs.filter((pair) => taken.has(pair));
}
