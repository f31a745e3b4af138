/** The ways in which an instruction or a pointer holds its target. */

/** References of one kind are modelled together. */
export enum Kind {
  Call = 0,
  Data = 1,
  Branch = 2,
  Page = 3,
  PageOffset = 4,
  Pointer = 5,
  TableEntry = 6,
  Outside = 7,
}
export const KINDS: i32 = 8;

function maskOf(bits: i32): i32 {
  return i32((u64(1) << bits) - 1);
}

/** A field is some bits of a little-endian word. Its target is its origin plus its value, which is signed unless said otherwise. */
export class Field {
  kind: Kind;
  bytes: i32;
  bits: i32;
  /** Keeps as many bits as the field has. */
  mask: i32;
  /** The value is shifted left by this. */
  scale: i32;
  private lowAt: i32;
  private lowBits: i32;
  private lowMask: i32;
  private highAt: i32 = 0;
  private highMask: i32 = 0;
  private signBit: i32;
  private above: i32 = 0;
  private ahead: i32 = 0;
  private alignMask: i32 = -1;

  constructor(kind: Kind, bytes: i32, at: i32, bits: i32, scale: i32) {
    this.kind = kind;
    this.bytes = bytes;
    this.scale = scale;
    this.lowAt = at;
    this.bits = bits;
    this.lowBits = bits;
    this.mask = maskOf(bits);
    this.lowMask = maskOf(bits);
    this.signBit = 1 << (bits - 1);
  }

  /** The value has more bits elsewhere in the word. */
  withHigh(at: i32, bits: i32): Field {
    this.highAt = at;
    this.highMask = maskOf(bits);
    this.bits += bits;
    this.mask = maskOf(this.bits);
    this.signBit <<= bits;
    return this;
  }

  /** The origin is the word's address plus `ahead`, rounded down to a multiple of `align`. */
  withOrigin(ahead: i32, align: i32): Field {
    this.ahead = ahead;
    this.alignMask = -align;
    return this;
  }

  /** The value has no sign, and the bits above it are all 0 or all 1. */
  withBitsAbove(bit: i32): Field {
    this.signBit = 0;
    this.above = -bit & ~this.mask;
    return this;
  }

  read(word: i32): i32 {
    return ((word >> this.lowAt) & this.lowMask) | (((word >> this.highAt) & this.highMask) << this.lowBits);
  }

  /** Returns the word with another value in the field. */
  write(word: i32, value: i32): i32 {
    const change = inline.always(this.read(word)) ^ value;
    return word ^ ((change & this.lowMask) << this.lowAt) ^ (((change >> this.lowBits) & this.highMask) << this.highAt);
  }

  originAt(address: i32): i32 {
    return (address + this.ahead) & this.alignMask;
  }

  targetOf(value: i32, origin: i32): i32 {
    return origin + ((((value ^ this.signBit) - this.signBit) | this.above) << this.scale);
  }

  valueFor(target: i32, origin: i32): i32 {
    return ((target - origin) >> this.scale) & this.mask;
  }
}

export const POINTER = new Field(Kind.Pointer, 4, 0, 32, 0);
export const OUTSIDE_POINTER = new Field(Kind.Outside, 4, 0, 32, 0);
export const TABLE_ENTRY = new Field(Kind.TableEntry, 4, 0, 32, 0);

export const X86_CALL = new Field(Kind.Call, 4, 0, 32, 0).withOrigin(4, 1);
export const X86_DATA = new Field(Kind.Data, 4, 0, 32, 0).withOrigin(4, 1);
export const X86_SHORT = new Field(Kind.Branch, 1, 0, 8, 0).withOrigin(1, 1);

export const ARM64_CALL = new Field(Kind.Call, 4, 0, 26, 2);
export const ARM64_BRANCH = new Field(Kind.Branch, 4, 5, 19, 2);
export const ARM64_TEST = new Field(Kind.Branch, 4, 5, 14, 2);
export const ARM64_ADR = new Field(Kind.Data, 4, 29, 2, 0).withHigh(5, 19);
export const ARM64_ADRP = new Field(Kind.Page, 4, 29, 2, 12).withHigh(5, 19).withOrigin(0, 4096);
/** The `add`, load or store that completes an `adrp`, by the log of its operand's size. */
export const ARM64_OFFSETS = new StaticArray<Field>(5);
for (let scale = 0; scale < 5; scale++)
  ARM64_OFFSETS[scale] = new Field(Kind.PageOffset, 4, 10, 12 - scale, scale).withBitsAbove(0);

export const THUMB_CALL = new Field(Kind.Call, 4, 16, 11, 1).withHigh(0, 11).withOrigin(4, 1);
export const THUMB_JUMP = new Field(Kind.Branch, 2, 0, 11, 1).withOrigin(4, 1);
export const THUMB_BRANCH = new Field(Kind.Branch, 2, 0, 8, 1).withOrigin(4, 1);
export const THUMB_LOAD = new Field(Kind.Data, 2, 0, 8, 2).withOrigin(4, 4).withBitsAbove(0);

export const XTENSA_CALL = new Field(Kind.Call, 3, 6, 18, 2).withOrigin(4, 4);
export const XTENSA_JUMP = new Field(Kind.Branch, 3, 6, 18, 0).withOrigin(4, 1);
export const XTENSA_LOAD = new Field(Kind.Data, 3, 8, 16, 2).withOrigin(3, 4).withBitsAbove(1);
