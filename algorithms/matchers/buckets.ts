/** A hash table that is built once: bucket b holds entries[starts[b]] up to entries[starts[b + 1]], in rising order. */
export interface Buckets {
  starts: Int32Array;
  entries: Int32Array;
}

/**
 * Sorts the numbers 0..n by their bucket; one with a negative bucket is left out. Unlike a chain, a bucket then lies
 * in one piece of memory, and can be walked in either direction or searched by halves.
 */
export function sortIntoBuckets(bucketOf: Int32Array, bucketCount: number): Buckets {
  const starts = new Int32Array(bucketCount + 1);
  for (let i = 0; i < bucketOf.length; i++) if (bucketOf[i] >= 0) starts[bucketOf[i]]++;
  for (let bucket = 1; bucket <= bucketCount; bucket++) starts[bucket] += starts[bucket - 1];
  const entries = new Int32Array(starts[bucketCount]);
  for (let i = bucketOf.length - 1; i >= 0; i--) if (bucketOf[i] >= 0) entries[--starts[bucketOf[i]]] = i;
  return { starts, entries };
}

/** The exponent of the smallest power of two that is at least `count`, within bounds. */
export function bitsFor(count: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, 32 - Math.clz32(Math.max(count, 1) - 1)));
}

/** 2^32 over the golden ratio. A product with it has every input bit mixed into its top bits. */
export const GOLDEN = 0x9e3779b1 | 0;
