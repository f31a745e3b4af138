/** Holm's method: which of some findings stand, so that the chance of any false one among them is at most `alpha`. */
export function holmSignificant<T>(items: T[], pOf: (item: T) => number, alpha: number): Set<T> {
  const sorted = items.toSorted((a, b) => pOf(a) - pOf(b));
  const firstFallen = sorted.findIndex((item, i) => pOf(item) > alpha / (sorted.length - i));
  return new Set(firstFallen < 0 ? sorted : sorted.slice(0, firstFallen));
}
