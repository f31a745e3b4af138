import type { Costs } from "../../formats/format.js";
import { FIRST_SAME_MODE, NEAR_SLOTS, SAME_SLOTS } from "../../formats/vcdiff/address-cache.js";
import { addCopyOpcode, MAX_ADD_IN_OPCODE } from "../../formats/vcdiff/code-table.js";
import { varintSize } from "../../formats/writer.js";

export const UNREACHED = 2 ** 29;
const LONG_LITERALS = 128;
/** Stands in for the address of a run. */
export const RUN_ADDRESS = -1;

/**
 * What an address costs, as a small number: twice its bytes, less one if it needs no same-cache mode. The lower class
 * is never the worse, since the same modes have fewer paired opcodes.
 */
export const ADDRESS_CLASSES = 16;

export const afterLiteral = (offset: number): number => offset * 2;
export const afterCopy = (offset: number): number => offset * 2 + 1;
export const endsInCopy = (node: number): boolean => (node & 1) === 1;

/**
 * The cheapest known ways to reach each offset of a stretch of new. An offset has two nodes, for the paths that end in
 * a literal and in a copy: the first can go on without a new opcode, so neither can stand in for the other.
 */
export class Paths {
  readonly cost: Int32Array;
  /** The node at which the last edit began. For literals that began before this stretch, the first node. */
  readonly previous: Int32Array;
  /** The last edit's length, and for a copy its address. */
  readonly length: Int32Array;
  readonly address: Int32Array;
  /** The near cache on each path, newest first. It is filled in when the node is visited. */
  readonly near: Int32Array;
  /** After a copy: its opcode can take one literal too. After literals: they began just after such a copy. */
  private readonly shares: Uint8Array;

  constructor(
    offsets: number,
    private readonly costs: Costs,
    private readonly same: Int32Array,
  ) {
    this.cost = new Int32Array(offsets * 2);
    this.previous = new Int32Array(offsets * 2);
    this.length = new Int32Array(offsets * 2);
    this.address = new Int32Array(offsets * 2);
    this.near = new Int32Array(offsets * 2 * NEAR_SLOTS);
    this.shares = new Uint8Array(offsets * 2);
  }

  /** Starts a stretch after `literals` pending literals, with this near cache. */
  reset(literals: number, near: Int32Array): void {
    const node = literals > 0 ? afterLiteral(0) : afterCopy(0);
    this.cost.fill(UNREACHED);
    this.cost[node] = 0;
    this.length[node] = literals;
    this.shares[node] = 0;
    this.near.set(near, node * NEAR_SLOTS);
  }

  bestAt(offset: number): number {
    return this.cost[afterCopy(offset)] <= this.cost[afterLiteral(offset)] ? afterCopy(offset) : afterLiteral(offset);
  }

  /** Works out the near cache of a node that is about to be extended. */
  visit(node: number): void {
    const { near } = this;
    const pushed = endsInCopy(node) && this.address[node] !== RUN_ADDRESS ? 1 : 0;
    const from = this.previous[node] * NEAR_SLOTS - pushed;
    if (pushed) near[node * NEAR_SLOTS] = this.address[node];
    for (let slot = pushed; slot < NEAR_SLOTS; slot++) near[node * NEAR_SLOTS + slot] = near[from + slot];
  }

  addLiteral(node: number): void {
    const { costs } = this;
    const before = this.literalsAt(node);
    const shares = this.shares[node];
    const paid = before === 0 ? 0 : costs.insert(before) - (before === 1 ? shares : 0);
    const cost = this.cost[node] + 1 + costs.insert(before + 1) - (before === 0 ? shares : 0) - paid;
    const to = afterLiteral((node >> 1) + 1);
    // On a tie, a row that has already paid for its length wins. Otherwise the shorter does: it may pair with a copy.
    const longer = Math.max(before + 1, this.length[to]);
    const winner = longer > MAX_ADD_IN_OPCODE ? longer : Math.min(before + 1, this.length[to]);
    if (cost > this.cost[to] || (cost === this.cost[to] && winner === this.length[to])) return;
    this.cost[to] = cost;
    this.previous[to] = before === 0 || node < 2 ? node : this.previous[node];
    this.length[to] = before + 1;
    this.shares[to] = shares;
  }

  addressClass(node: number, address: number, here: number): number {
    if (!this.costs.vcdiff) return 2 * this.costs.address(address) + 1;
    let value = Math.min(address, here - address);
    for (let slot = node * NEAR_SLOTS, end = slot + NEAR_SLOTS; slot < end; slot++) {
      const distance = address - this.near[slot];
      if (distance >= 0 && distance < value) value = distance;
    }
    return value > 127 && this.same[address % SAME_SLOTS] === address ? 2 : 2 * varintSize(value) - 1;
  }

  literalsAt(node: number): number {
    return endsInCopy(node) ? 0 : this.length[node];
  }

  /**
   * A long row of literals is likely to go on, and the part after a copy would need a long length of its own. That
   * cost falls due beyond the stretch, so it is charged here. Without it, chance matches enlarge incompressible data.
   */
  costToBreak(node: number): number {
    const literals = this.literalsAt(node);
    return this.cost[node] + (literals >= LONG_LITERALS ? this.costs.insert(literals) - 1 : 0);
  }

  /** The cost of a path that goes on from a node with a copy, not counting a paired opcode. */
  costWithCopy(node: number, addressClass: number, length: number): number {
    const addressBytes = this.costs.vcdiff ? (addressClass + 1) >> 1 : addressClass >> 1;
    return this.costToBreak(node) + addressBytes + this.costs.copy(length);
  }

  /** Offers copies of each length from `shortest` to `longest`. */
  addCopies(node: number, address: number, addressClass: number, shortest: number, longest: number): void {
    const { vcdiff } = this.costs;
    const literals = endsInCopy(node) || (this.length[node] === 1 && this.shares[node]) ? 0 : this.length[node];
    const mode = addressClass === 2 ? FIRST_SAME_MODE : 0;
    for (let length = shortest; length <= longest; length++) {
      const paired = vcdiff && length <= 6 && addCopyOpcode(literals, length, mode) > 0;
      const cost = this.costWithCopy(node, addressClass, length) - (paired ? 1 : 0);
      this.offer(node, address, length, cost, vcdiff && !paired && length === 4 ? 1 : 0);
    }
  }

  offer(node: number, address: number, length: number, cost: number, shares: number): void {
    const to = afterCopy((node >> 1) + length);
    if (cost > this.cost[to] || (cost === this.cost[to] && shares < this.shares[to])) return;
    this.cost[to] = cost;
    this.previous[to] = node;
    this.length[to] = length;
    this.address[to] = address;
    this.shares[to] = shares;
  }

  /** The nodes that end in a copy or run on the path to a node, in order. */
  copiesUpTo(node: number): number[] {
    const nodes: number[] = [];
    for (; node >= 2; node = this.previous[node]) if (endsInCopy(node)) nodes.push(node);
    return nodes.reverse();
  }
}
