// A matcher alone. deltabench supplies the formats: try -a ./greedy.ts:format=vcdiff,fossil,git
import type { UserMatcher } from "deltabench";

export default {
  name: "greedy",
  params: { block: { default: 8, min: 4, max: 64, description: "bytes that must be equal to start a match" } },

  *match(old, next, { block }) {
    const key = (bytes: Uint8Array, at: number): string => String.fromCharCode(...bytes.subarray(at, at + block));

    // Going backward leaves the first place of each block in the map.
    const places = new Map<string, number>();
    for (let at = old.length - block; at >= 0; at--) places.set(key(old, at), at);

    for (let at = 0; at + block <= next.length; ) {
      const from = places.get(key(next, at));
      if (from === undefined) {
        at++;
        continue;
      }
      let length = block;
      while (at + length < next.length && next[at + length] === old[from + length]) length++;
      // Whatever lies between two matches becomes literals.
      yield { at, from, length };
      at += length;
    }
  },
} satisfies UserMatcher<{ block: number }>;
