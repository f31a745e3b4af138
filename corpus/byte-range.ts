import { fstatSync, readSync } from "node:fs";
import { withDescriptor } from "../files/read.js";

/** Part of an open file, such as one member of a tar. */
export class ByteRange {
  constructor(
    private readonly descriptor: number,
    private readonly start: number,
    readonly size: number,
  ) {}

  /** Returns fewer bytes where the range ends. */
  read(at: number, length: number): Buffer {
    const buffer = Buffer.alloc(this.fit(at, length));
    return buffer.subarray(0, readSync(this.descriptor, buffer, 0, buffer.length, this.start + at));
  }

  part(at: number, length: number): ByteRange {
    return new ByteRange(this.descriptor, this.start + at, this.fit(at, length));
  }

  private fit(at: number, length: number): number {
    return Math.max(0, Math.min(length, this.size - at));
  }
}

/** A file in an archive. */
export interface Member {
  name: string;
  data: ByteRange;
}

export function withWholeFile<T>(path: string, use: (file: ByteRange) => T): T {
  return withDescriptor(path, (descriptor) => use(new ByteRange(descriptor, 0, fstatSync(descriptor).size)));
}
