/** How far two places agree, for the WebAssembly kernels. Each may read up to 16 bytes past its limit. */

/** How many of the 16 bytes from `a` and `b` on are equal before one differs. It has no branch. */
export function equalAfter(a: usize, b: usize): i32 {
  return ctz(~i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b))));
}

/** Likewise, going back through the 16 bytes before them. */
export function equalBefore(a: usize, b: usize): i32 {
  return clz(~(i8x16.bitmask(i8x16.eq(v128.load(a - 16), v128.load(b - 16))) << 16));
}

function differIn64(a: usize, b: usize): bool {
  return v128.any_true(
    v128.or(
      v128.or(v128.xor(v128.load(a), v128.load(b)), v128.xor(v128.load(a, 16), v128.load(b, 16))),
      v128.or(v128.xor(v128.load(a, 32), v128.load(b, 32)), v128.xor(v128.load(a, 48), v128.load(b, 48))),
    ),
  );
}

export function matchForward(a: usize, b: usize, limit: i32): i32 {
  for (let n = 0; n < limit; n += 16) {
    // A match that has come this far is likely to be long.
    if (n === 64) while (n + 64 < limit && !differIn64(a + n, b + n)) n += 64;
    const equal = equalAfter(a + n, b + n);
    if (equal < 16) return min(n + equal, limit);
  }
  return limit;
}

export function matchBackward(a: usize, b: usize, limit: i32): i32 {
  for (let n = 0; n < limit; n += 8) {
    const different = load<u64>(a - n - 8) ^ load<u64>(b - n - 8);
    if (different) return min(n + (i32(clz(different)) >> 3), limit);
  }
  return limit;
}
