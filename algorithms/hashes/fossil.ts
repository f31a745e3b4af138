/**
 * Fossil's Adler-style hash: the sum of the window's bytes, and above it their sum weighted from the window's length
 * down to 1, both in 16 bits. Fossil reads bytes as signed, and that decides which blocks share a bucket.
 */

const SIGNS = 0x80808080 | 0;
const LANES = 0x00ff00ff;

export function hashWindow(view: DataView, at: number, length: number): number {
  const end = at + length;
  let a = 0;
  let b = 0;
  // Sixteen bytes a step. Flipping their top bits adds 128 to each. They are then summed in 16-bit lanes, two to a
  // word, and one product weighs and adds a word's two lanes.
  for (; at + 16 <= end; at += 16) {
    const w0 = view.getInt32(at, true) ^ SIGNS;
    const w1 = view.getInt32(at + 4, true) ^ SIGNS;
    const w2 = view.getInt32(at + 8, true) ^ SIGNS;
    const w3 = view.getInt32(at + 12, true) ^ SIGNS;
    const odd = ((w0 >> 8) & LANES) + ((w1 >> 8) & LANES) + ((w2 >> 8) & LANES) + ((w3 >> 8) & LANES);
    const first = (w0 & LANES) + ((w0 >> 8) & LANES);
    const second = first + (w1 & LANES) + ((w1 >> 8) & LANES);
    const third = second + (w2 & LANES) + ((w2 >> 8) & LANES);
    const all = third + (w3 & LANES) + ((w3 >> 8) & LANES);
    const weighted = Math.imul(first + second + third, 0x40004) + Math.imul(all, 0x40002) - Math.imul(odd, 0x10001);
    b = (b + (a << 4) + (weighted >>> 16) - 128 * 136) | 0;
    a = (a + (Math.imul(all, 0x10001) >>> 16) - 128 * 16) | 0;
  }
  for (; at < end; at++) {
    a = (a + view.getInt8(at)) | 0;
    b = (b + a) | 0;
  }
  return (b << 16) | (a & 0xffff);
}

export function slideHash(hash: number, leaving: number, entering: number, length: number): number {
  const a = (hash - leaving + entering) & 0xffff;
  return (((hash >>> 16) - Math.imul(length, leaving) + a) << 16) | a;
}
