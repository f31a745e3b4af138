const MODULUS = 65521;
/** The most bytes that can be summed before the second sum could pass 2^31. */
const CHUNK = 3800;

/** Adler-32. The standard starts from 1; open-vcdiff starts from 0. */
export function adler32(bytes: Uint8Array, start: number): number {
  let a = start;
  let b = 0;
  for (let at = 0; at < bytes.length; ) {
    for (const end = Math.min(bytes.length, at + CHUNK); at < end; at++) {
      a = (a + bytes[at]) | 0;
      b = (b + a) | 0;
    }
    a %= MODULUS;
    b %= MODULUS;
  }
  return b * 65536 + a;
}
