/** A pair like two builds of one program. Stored patches are made from it, so it must never change. */
import { Random } from "../dist/statistics/random.js";

/** Functions that call each other, by x86's displacements or ARM64's, and a table of their addresses. Some grow in new. */
export function movedCode(functions: number, arm = false) {
  const build = (grows) => {
    const random = new Random(5);
    const sizes = Array.from({ length: functions }, (_, i) => 64 + (grows && i % 50 === 7 ? 16 : 0));
    const starts = sizes.map((_, i) => sizes.slice(0, i).reduce((sum, size) => sum + size, 0));
    const end = starts.at(-1) + sizes.at(-1);
    const image = Buffer.alloc(end + 4 * functions);
    for (const [i, start] of starts.entries()) {
      image.set(random.bytes(64), start);
      for (const at of [start + 16, start + 40]) {
        const target = starts[random.below(20) * Math.floor(functions / 20)];
        if (arm) image.writeUInt32LE((0x94000000 | (((target - at) >> 2) & 0x3ffffff)) >>> 0, at);
        else image.writeInt32LE(target - at - 4, image.writeUInt8(0xe8, at - 1));
      }
      image.writeUInt32LE(0x400000 + start, end + 4 * i);
    }
    return new Uint8Array(image);
  };
  return [build(false), build(true)];
}
