/** The checksum of Fossil's format: the sum of the big-endian words modulo 2^32, with the last one padded with zeros. */

function bigEndianWords(at: usize): v128 {
  const bytes = v128.load(at);
  return i8x16.shuffle(bytes, bytes, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

export function checksum(start: usize, length: i32): u32 {
  let sums = i32x4.splat(0);
  let done = 0;
  for (; done + 64 <= length; done += 64) {
    const at = start + done;
    const first = i32x4.add(bigEndianWords(at), bigEndianWords(at + 16));
    sums = i32x4.add(sums, i32x4.add(first, i32x4.add(bigEndianWords(at + 32), bigEndianWords(at + 48))));
  }
  sums = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  let sum: u32 = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
  for (; done < length; done++) sum += u32(load<u8>(start + done)) << (24 - 8 * (done & 3));
  return sum;
}
