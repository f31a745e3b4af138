/** Map.groupBy, which Node 20 lacks. Groups keep the order in which they first appear. */
export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Takes the first item of each group, then the second of each, and so on, until it has `limit` items. */
export function takeInTurn<T>(items: T[], keyOf: (item: T) => unknown, limit: number): T[] {
  return [...groupBy(items, keyOf).values()]
    .flatMap((group) => group.map((item, rank) => ({ item, rank })))
    .sort((a, b) => a.rank - b.rank)
    .slice(0, limit)
    .map(({ item }) => item);
}
