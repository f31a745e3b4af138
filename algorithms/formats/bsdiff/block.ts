/** Bytes that are made where their compressor wants them, which saves a copy as large as the new file. */
export interface Block {
  length: number;
  /** `room` has the block's length, and may hold anything. */
  fill(room: Uint8Array): void;
}

export function blockOf(bytes: Uint8Array): Block {
  return { length: bytes.length, fill: (room) => room.set(bytes) };
}

export function bytesOf(block: Block): Uint8Array {
  const bytes = new Uint8Array(block.length);
  block.fill(bytes);
  return bytes;
}
