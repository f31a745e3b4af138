/**
 * Returns the items that are significant after Holm's correction. The chance that any of them is a false positive is at
 * most `alpha`.
 */
export function holmSignificant<T>(items: T[], pOf: (item: T) => number, alpha: number): Set<T> {
  const sorted = items.toSorted((a, b) => pOf(a) - pOf(b));
  const firstNotSignificant = sorted.findIndex((item, i) => pOf(item) > alpha / (sorted.length - i));
  return new Set(firstNotSignificant < 0 ? sorted : sorted.slice(0, firstNotSignificant));
}
