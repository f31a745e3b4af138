/**
 * Returns the items that no other item dominates. One dominates another if it is no higher in any cost, and lower in at
 * least one.
 */
export function paretoFront<T>(items: T[], costsOf: (item: T) => number[]): T[] {
  const costs = items.map(costsOf);
  const beats = (a: number[], b: number[]): boolean =>
    a.every((cost, i) => cost <= b[i]) && a.some((cost, i) => cost < b[i]);
  return items.filter((_, i) => !costs.some((other) => beats(other, costs[i])));
}
