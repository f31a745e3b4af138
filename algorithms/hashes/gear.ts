import { md5 } from "./strong.js";

let table: Int32Array | undefined;

/**
 * The 256 random 64-bit words of a Gear hash, each as its low and then its high half. They are FastCDC's: word i is the
 * first eight bytes of the MD5 of 64 bytes that all equal i.
 */
export function gearTable(): Int32Array {
  if (table) return table;
  table = new Int32Array(512);
  for (let byte = 0; byte < 256; byte++) {
    const digest = md5(new Uint8Array(64).fill(byte));
    const view = new DataView(digest.buffer, digest.byteOffset);
    table.set([view.getInt32(4), view.getInt32(0)], 2 * byte);
  }
  return table;
}
