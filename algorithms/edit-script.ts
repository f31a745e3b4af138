/** Literal bytes, taken from new at the edit's own position. */
export const INSERT = 0;
/** Bytes from old, starting at `from`. */
export const COPY = 1;
/** Bytes from earlier output, starting at `from`. It may overlap the bytes that it writes. */
export const COPY_NEW = 2;
/** One byte repeated: the byte of new at the edit's own position. */
export const RUN = 3;
/** Bytes that are mostly those of old from `from` on. A format stores their differences, or is given exact copies instead. */
export const COPY_DIFF = 4;

/** What a matcher hands to a format: edits that, in order, rebuild the new file. */
export class EditScript {
  kinds = new Uint8Array(16);
  lengths = new Int32Array(16);
  froms = new Int32Array(16);
  count = 0;
  /** How many bytes of new the edits produce. */
  covered = 0;
  /** @internal Memory that the search has finished with. It cannot be given back, so a format may overwrite it. */
  spare: WebAssembly.Memory | undefined;
  /** @internal Fossil's checksum of new, from a matcher that can sum it faster than the format can. */
  fossilChecksum: number | undefined = undefined;

  /** Adds literals, joining them to an insert just before. */
  insert(length: number): void {
    if (this.count > 0 && this.kinds[this.count - 1] === INSERT) this.lengthen(length);
    else this.push(INSERT, 0, length);
  }

  copy(from: number, length: number): void {
    this.push(COPY, from, length);
  }

  /** As `copy`, but joins it to the copy just before if the two touch in old. */
  copyMerged(from: number, length: number): void {
    const last = this.count - 1;
    if (last >= 0 && this.kinds[last] === COPY && this.froms[last] + this.lengths[last] === from) this.lengthen(length);
    else this.push(COPY, from, length);
  }

  copyNew(from: number, length: number): void {
    this.push(COPY_NEW, from, length);
  }

  /** An empty one is kept. It is a seek, which bsdiff writes, and which lowering drops for every other format. */
  copyDiff(from: number, length: number): void {
    this.append(COPY_DIFF, from, length);
  }

  run(length: number): void {
    this.push(RUN, 0, length);
  }

  /** Adds as literals whatever lies between the last edit and `position` in new. */
  insertUpTo(position: number): void {
    this.insert(position - this.covered);
  }

  /** Takes back the edits that lie wholly at or after `position`, and any literals after it. */
  retract(position: number): void {
    while (this.count > 0 && this.covered - this.lengths[this.count - 1] >= position) {
      this.covered -= this.lengths[--this.count];
    }
    if (this.covered > position && this.kinds[this.count - 1] === INSERT) this.lengthen(position - this.covered);
  }

  /** Adds an edit of any kind. An empty one is dropped, since some formats cannot express it. */
  push(kind: number, from: number, length: number): void {
    if (length !== 0) this.append(kind, from, length);
  }

  literalBytes(): number {
    let total = 0;
    for (let i = 0; i < this.count; i++) if (this.kinds[i] === INSERT) total += this.lengths[i];
    return total;
  }

  private append(kind: number, from: number, length: number): void {
    if (this.count === this.kinds.length) this.grow();
    this.kinds[this.count] = kind;
    this.froms[this.count] = from;
    this.lengths[this.count++] = length;
    this.covered += length;
  }

  private lengthen(length: number): void {
    this.lengths[this.count - 1] += length;
    this.covered += length;
  }

  private grow(): void {
    const { kinds, lengths, froms } = this;
    // Making a buffer takes microseconds, which shows on small files, so the three arrays share one.
    const capacity = Math.max(1024, kinds.length * 2);
    const memory = new ArrayBuffer(capacity * 9);
    this.lengths = new Int32Array(memory, 0, capacity);
    this.froms = new Int32Array(memory, capacity * 4, capacity);
    this.kinds = new Uint8Array(memory, capacity * 8);
    this.kinds.set(kinds);
    this.lengths.set(lengths);
    this.froms.set(froms);
  }
}
