/** How far two places agree, for the WebAssembly kernels. Each may read up to 16 bytes past its limit. */

export function matchForward(a: usize, b: usize, limit: i32): i32 {
  for (let n = 0; n < limit; n += 16) {
    const different = i8x16.bitmask(i8x16.eq(v128.load(a + n), v128.load(b + n))) ^ 0xffff;
    if (different) return min(n + ctz(different), limit);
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
