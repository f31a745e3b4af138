/** A hash of a window that can move one byte at a time. Each method returns the new hash as a signed 32-bit number. */
export interface RollingHash {
  /** Hashes bytes[at, at + length), and takes that as the window. */
  start(bytes: Uint8Array, at: number, length: number): number;
  slide(leaving: number, entering: number): number;
}

/** A rolling hash whose window can also get shorter, as it must at the end of a file to find a short last block. */
export interface ShrinkingHash extends RollingHash {
  shrink(leaving: number): number;
}
