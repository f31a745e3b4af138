/**
 * A byte array with a DataView beside it, so that hot loops can compare and copy a word at a time.
 * Every array becomes a plain Uint8Array here, which keeps those loops monomorphic.
 */
export class Bytes {
  readonly array: Uint8Array;
  readonly view: DataView;
  readonly length: number;

  constructor(bytes: Uint8Array) {
    this.array = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.length = bytes.length;
  }

  /** A buffer that is not zeroed: the caller writes every byte that it hands on. */
  static allocate(length: number): Bytes {
    return new Bytes(Buffer.allocUnsafeSlow(length));
  }
}

/** @internal Left out of the published types, which must not need Node's. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function startsWith(bytes: Uint8Array, prefix: ArrayLike<number>, at = 0): boolean {
  for (let i = 0; i < prefix.length; i++) if (bytes[at + i] !== prefix[i]) return false;
  return true;
}

/** From this many equal bytes on, a native memcmp repays the cost of calling it. */
const NATIVE_COMPARE = 1024;
/** Likewise for memcpy. */
const NATIVE_COPY = 96;

function equalWords(a: DataView, i: number, b: DataView, j: number, limit: number): number {
  let n = 0;
  for (; n + 4 <= limit; n += 4) {
    const difference = a.getInt32(i + n, true) ^ b.getInt32(j + n, true);
    if (difference !== 0) return n + ((31 - Math.clz32(difference & -difference)) >> 3);
  }
  while (n < limit && a.getUint8(i + n) === b.getUint8(j + n)) n++;
  return n;
}

function equalChunks(a: Bytes, i: number, b: Bytes, j: number, limit: number): number {
  const size = NATIVE_COMPARE * 4;
  let n = 0;
  while (n + size <= limit) {
    if (Buffer.compare(a.array.subarray(i + n, i + n + size), b.array.subarray(j + n, j + n + size)) !== 0) break;
    n += size;
  }
  return n + equalWords(a.view, i + n, b.view, j + n, limit - n);
}

/** How many bytes are equal going forward from a[i] and b[j], up to `limit`. */
export function matchForward(a: Bytes, i: number, b: Bytes, j: number, limit: number): number {
  const n = equalWords(a.view, i, b.view, j, Math.min(limit, NATIVE_COMPARE));
  return n < NATIVE_COMPARE ? n : n + equalChunks(a, i + n, b, j + n, limit - n);
}

/** How many bytes are equal going backward from just before a[i] and b[j], up to `limit`. */
export function matchBackward(a: Bytes, i: number, b: Bytes, j: number, limit: number): number {
  let n = 0;
  while (n < limit && a.array[i - n - 1] === b.array[j - n - 1]) n++;
  return n;
}

/** Copies between ranges that do not overlap. */
export function copyBytes(to: Bytes, at: number, source: Bytes, from: number, length: number): void {
  if (length >= NATIVE_COPY) {
    to.array.set(source.array.subarray(from, from + length), at);
  } else if (length >= 4) {
    const last = length - 4;
    for (let n = 0; n < last; n += 4) to.view.setInt32(at + n, source.view.getInt32(from + n, true), true);
    to.view.setInt32(at + last, source.view.getInt32(from + last, true), true);
  } else {
    for (let n = 0; n < length; n++) to.array[at + n] = source.array[from + n];
  }
}
