import type { Reader } from "../reader.js";
import { varintSize, type Writer } from "../writer.js";

const SELF = 0;
const HERE = 1;
const FIRST_NEAR_MODE = 2;
export const NEAR_SLOTS = 4;
export const SAME_SLOTS = 768;
export const FIRST_SAME_MODE = FIRST_NEAR_MODE + NEAR_SLOTS;

/** The near and same caches (RFC 3284, section 5.1), which writer and reader keep in step. Each window starts afresh. */
export class AddressCache {
  private readonly near: Int32Array | Float64Array;
  private readonly same: Int32Array | Float64Array;
  private cursor = 0;

  /** `addressLimit` is above every address of the window. */
  constructor(addressLimit: number, nearSlots = NEAR_SLOTS, sameSlots = SAME_SLOTS) {
    const Slots = addressLimit < 2 ** 31 ? Int32Array : Float64Array;
    this.near = new Slots(nearSlots);
    this.same = new Slots(sameSlots);
  }

  /** Writes an address in its shortest form, and returns the mode. */
  write(out: Writer, address: number, here: number): number {
    let mode = here - address < address ? HERE : SELF;
    let value = mode === HERE ? here - address : address;
    for (let slot = 0; slot < NEAR_SLOTS; slot++) {
      const distance = address - this.near[slot];
      if (distance >= 0 && distance < value) {
        value = distance;
        mode = FIRST_NEAR_MODE + slot;
      }
    }
    // On a tie the same cache loses, because fewer paired opcodes have its modes.
    const slot = address % SAME_SLOTS;
    if (varintSize(value) > 1 && this.same[slot] === address) {
      mode = FIRST_SAME_MODE + (slot >> 8);
      out.byte(slot & 255);
    } else {
      out.varint(value);
    }
    this.remember(address);
    return mode;
  }

  read(input: Reader, mode: number, here: number): number {
    const sameRow = mode - FIRST_NEAR_MODE - this.near.length;
    let address: number;
    if (mode === SELF) address = input.varint();
    else if (mode === HERE) address = here - input.varint();
    else if (sameRow < 0) address = this.near[mode - FIRST_NEAR_MODE] + input.varint();
    else if (sameRow * 256 < this.same.length) address = this.same[sameRow * 256 + input.byte()];
    else return input.fail(`address mode ${mode} has no cache slot`);
    if (address < 0 || address >= here) input.fail(`copy address ${address} is outside the ${here} bytes known so far`);
    this.remember(address);
    return address;
  }

  private remember(address: number): void {
    if (this.near.length > 0) {
      this.near[this.cursor] = address;
      if (++this.cursor === this.near.length) this.cursor = 0;
    }
    if (this.same.length > 0) this.same[address % this.same.length] = address;
  }
}
