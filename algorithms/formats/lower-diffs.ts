/** Rewrites copies with differences for a format that has only exact copies. */
import { Bytes, matchForward } from "../bytes.js";
import { COPY, COPY_DIFF, EditScript, INSERT } from "../edit-script.js";
import type { Costs } from "./format.js";

/** Each stretch of equal bytes becomes a copy if that costs less than its bytes do, and the rest become literals. */
export function lowerDiffs(script: EditScript, costs: Costs, old: Uint8Array, next: Uint8Array): EditScript {
  if (!hasDiffs(script)) return script;
  const exact = new ExactEdits(costs, new Bytes(old), new Bytes(next));
  for (let i = 0, at = 0; i < script.count; at += script.lengths[i++]) {
    if (script.kinds[i] === COPY_DIFF) exact.addStretches(at, script.froms[i], script.lengths[i]);
    else exact.add(at, script.kinds[i], script.froms[i], script.lengths[i]);
  }
  exact.script.insertUpTo(script.covered);
  return exact.script;
}

function hasDiffs({ kinds, count }: EditScript): boolean {
  return count > 0 && kinds.lastIndexOf(COPY_DIFF, count - 1) >= 0;
}

/** VCDIFF has single opcodes for an insert of up to 4 bytes and then a copy of 4 to 6. */
const sharesOpcode = (literals: number, length: number): boolean => literals <= 4 && length >= 4 && length <= 6;

/** Literals stay pending, past the end of `script`, until an edit follows them. */
class ExactEdits {
  readonly script = new EditScript();
  private lastFrom = 0;

  constructor(
    private readonly costs: Costs,
    private readonly old: Bytes,
    private readonly next: Bytes,
  ) {}

  add(at: number, kind: number, from: number, length: number): void {
    if (kind === INSERT) return;
    this.script.insertUpTo(at);
    this.script.push(kind, from, length);
    if (kind === COPY) this.lastFrom = from;
  }

  addStretches(at: number, from: number, length: number): void {
    for (let done = 0; done < length; done++) {
      const equal = matchForward(this.old, from + done, this.next, at + done, length - done);
      if (equal > 0 && equal > this.price(at + done, from + done, equal)) this.add(at + done, COPY, from + done, equal);
      done += equal;
    }
  }

  /** A copy amid literals also pays for cutting their insert in two. */
  private price(at: number, from: number, length: number): number {
    const { costs, lastFrom } = this;
    const literals = at - this.script.covered;
    const cuts = literals > 0 && at + length < this.next.length && !(costs.vcdiff && sharesOpcode(literals, length));
    // VCDIFF can count an address from that of a recent copy.
    const address = costs.vcdiff && from >= lastFrom ? from - lastFrom : from;
    return costs.copy(length) + costs.address(address) + (cuts ? costs.insert(literals) : 0);
  }
}
