import { EditScript, INSERT } from "../../edit-script.js";
import type { Format } from "../../formats/format.js";
import { NEAR_SLOTS } from "../../formats/vcdiff/address-cache.js";
import { Finder, MIN_MATCH } from "./finder.js";
import { ADDRESS_CLASSES, afterCopy, afterLiteral, Paths, RUN_ADDRESS, UNREACHED } from "./paths.js";

/** Positions parsed before the best path is settled. The same cache is known only for settled edits, so it is short. */
const STRETCH = 512;
/** The end of a stretch is parsed again with the next, since what follows may change the best path through it. */
const OVERLAP = 32;
/** A match this long is taken whole, with no path kept to the positions inside it. */
const LONG_MATCH = 256;
/** How many more positions may offer a better long match. */
const LONG_PATIENCE = 8;
/** Recent alignments that are tried again, and the length from which a copy counts as one. */
const ALIGNMENTS = 4;
const ALIGNED_LENGTH = 24;
/** How far a long match may reach back over settled edits. */
const MAX_RETRACT = 4096;
/** After this many literals in a row, and how often the full search is then made. */
const BARREN = 2048;
const BARREN_STRIDE = 17;
/** Candidates tried in each place, by effort. */
const DEPTHS = [1, 2, 4, 8, 16, 32, 64, 128, 256];

interface LongMatch {
  node: number;
  address: number;
  end: number;
  cost: number;
}

/** A shortest-path search over new, one stretch at a time. */
export class Parser {
  private readonly script = new EditScript();
  private readonly finder: Finder;
  private readonly paths: Paths;
  private readonly depth: number;
  private readonly oldLength: number;
  private readonly window: number;
  /** As of the settled edits: the near cache, newest first, and how far back recent long copies reached. */
  private readonly near = new Int32Array(NEAR_SLOTS);
  private readonly distances = new Int32Array(ALIGNMENTS);
  /** The longest match in each class of address. */
  private readonly classLength = new Int32Array(ADDRESS_CLASSES);
  private readonly classAddress = new Int32Array(ADDRESS_CLASSES);
  private long: LongMatch | undefined;

  constructor(
    old: Uint8Array,
    next: Uint8Array,
    private readonly effort: number,
    private readonly format: Format,
  ) {
    this.oldLength = old.length;
    this.window = format.window ?? Math.max(next.length, 1);
    this.depth = DEPTHS[effort - 1];
    this.finder = new Finder(old.length, Buffer.concat([old, next]), format.expresses.copyNew);
    this.paths = new Paths(STRETCH + LONG_PATIENCE + LONG_MATCH + 1, format.costs, this.finder.same);
    this.distances[0] = old.length;
  }

  parse(): EditScript {
    const { finder, script, oldLength } = this;
    for (let start = oldLength; start < finder.all.length; start += this.window) {
      finder.windowStart = start;
      finder.windowEnd = Math.min(finder.all.length, start + this.window);
      finder.same.fill(0);
      this.near.fill(0);
      while (oldLength + script.covered < finder.windowEnd) this.parseStretch();
    }
    return script;
  }

  private parseStretch(): void {
    const { paths, script } = this;
    const start = this.oldLength + script.covered;
    const left = this.finder.windowEnd - start;
    const last = script.count - 1;
    paths.reset(script.kinds[last] === INSERT ? script.lengths[last] : 0, this.near);
    let end = Math.min(left, STRETCH);
    for (let offset = 0; offset < end; offset++) {
      const hadLong = this.long !== undefined;
      this.extend(offset, start + offset);
      if (this.long && !hadLong) end = Math.min(left, offset + LONG_PATIENCE);
    }
    const { long } = this;
    this.long = undefined;
    if (long) {
      this.settle(long.node, long.node >> 1);
      this.settleLong(long);
    } else {
      const best = paths.cost[afterCopy(end)] < paths.cost[afterLiteral(end)] ? afterCopy(end) : afterLiteral(end);
      this.settle(best, end === left ? end : end - OVERLAP);
    }
  }

  /** Extends the paths that reach an offset, by a literal and by each match there. */
  private extend(offset: number, here: number): void {
    const { paths, finder } = this;
    const { cost } = paths;
    const best = paths.bestAt(offset);
    // Ending in the other way saves at most one opcode later, so a path that is further behind is dropped.
    const other = cost[best ^ 1] <= cost[best] + 1 && cost[best ^ 1] < UNREACHED ? best ^ 1 : -1;
    if (offset > 0) paths.visit(best);
    if (offset > 0 && other >= 0) paths.visit(other);
    paths.addLiteral(best);
    if (other >= 0) paths.addLiteral(other);
    if (here + MIN_MATCH > finder.windowEnd) return;

    finder.begin(here);
    if (this.format.costs.vcdiff) finder.gatherCached();
    // Deep inside a copy, any match can as well be taken up where that copy ends.
    const lookahead = Math.min(this.effort, MIN_MATCH) + Math.max(0, this.effort - 6) * 4;
    if (cost[afterCopy(offset + lookahead)] > cost[best]) this.gather(best, here);
    const run = this.format.costs.run ? finder.runLength() : 0;
    this.addMatches(best, here, run);
    if (other >= 0) this.addMatches(other, here, run);
    for (let i = 0; i < finder.count; i++) this.addEarlierStart(offset, here, finder.addresses[i], finder.lengths[i]);
  }

  /** A match that starts with a common string is lost among its rivals there, and only turns up further in. */
  private addEarlierStart(offset: number, here: number, address: number, length: number): void {
    const { finder, paths } = this;
    const back = finder.lengthBefore(address, here, Math.min(offset, LONG_MATCH - 1 - length));
    if (back === 0) return;
    const node = paths.bestAt(offset - back);
    const addressClass = paths.addressClass(node, address - back, here - back);
    if (paths.costWithCopy(node, addressClass, back + length) >= paths.cost[afterCopy(offset + length)]) return;
    paths.addCopies(node, address - back, addressClass, Math.max(back + 1, MIN_MATCH), back + length);
  }

  private gather(node: number, here: number): void {
    const { finder, depth } = this;
    for (let i = 0; i < ALIGNMENTS; i++) finder.probe(here - this.distances[i], MIN_MATCH - 1);
    // Where nothing has matched for a long time, short matches are only sampled, until one turns up.
    if (this.paths.literalsAt(node) < BARREN || here % BARREN_STRIDE === 0) {
      const seen = finder.gatherBehind(depth);
      if (seen > 0) this.gatherNear(node);
      // With every earlier copy of these four bytes tried, there is no longer match to find.
      if (seen < depth) return;
    }
    finder.gatherLong(depth * 2);
  }

  private gatherNear(node: number): void {
    const { finder, depth } = this;
    for (let slot = 0; this.format.costs.vcdiff && slot < NEAR_SLOTS; slot++) {
      finder.gatherAfter(this.paths.near[node * NEAR_SLOTS + slot], depth);
    }
    // The start of old has short addresses in every format.
    finder.gatherAfter(0, depth);
  }

  private addMatches(node: number, here: number, run: number): void {
    const { finder, paths, classLength, classAddress } = this;
    if (run > 0) {
      const cost = paths.costToBreak(node) + (this.format.costs.run?.(run) ?? 0);
      if (run >= LONG_MATCH) this.offerLong({ node, address: RUN_ADDRESS, end: here + run, cost });
      else paths.offer(node, RUN_ADDRESS, run, cost, 0);
    }
    if (finder.count === 0) return;
    for (let i = 0; i < ADDRESS_CLASSES; i++) classLength[i] = 0;
    for (let i = 0; i < finder.count; i++) {
      const addressClass = paths.addressClass(node, finder.addresses[i], here);
      const gain = finder.lengths[i] - classLength[addressClass];
      // A tie goes to the lower address, so that a string keeps coming from one place, which the same cache then holds.
      if (gain < 0 || (gain === 0 && finder.addresses[i] >= classAddress[addressClass])) continue;
      classLength[addressClass] = finder.lengths[i];
      classAddress[addressClass] = finder.addresses[i];
    }
    // Each length is offered once, from the cheapest class that reaches it.
    for (let addressClass = 0, done = MIN_MATCH - 1; done < finder.longest; addressClass++) {
      const length = classLength[addressClass];
      const address = classAddress[addressClass];
      if (length <= done) continue;
      if (length < LONG_MATCH) paths.addCopies(node, address, addressClass, done + 1, length);
      else this.offerLong({ node, address, end: here + length, cost: paths.costWithCopy(node, addressClass, length) });
      done = length;
    }
  }

  /** Going further is worth a byte for each byte, up to about what another copy would cost. */
  private offerLong(match: LongMatch): void {
    const { long } = this;
    const lead = long ? Math.max(-4, Math.min(4, match.end - long.end)) : 0;
    if (!long || match.cost - lead < long.cost || (match.cost - lead === long.cost && lead > 0)) this.long = match;
  }

  /** Moves the path to a node into the script, up to offset `cut` or the start of the copy that spans it. */
  private settle(node: number, cut: number): void {
    const { paths, script } = this;
    const base = script.covered;
    for (const copy of paths.copiesUpTo(node)) {
      const start = (copy >> 1) - paths.length[copy];
      if (copy >> 1 > cut) {
        cut = Math.min(cut, start);
        break;
      }
      script.insertUpTo(base + start);
      this.emit(paths.address[copy], paths.length[copy]);
    }
    script.insertUpTo(base + cut);
  }

  /** A long match can turn up late. If it also covers whole copies before it, they are taken back. */
  private settleLong({ address, end }: LongMatch): void {
    const { script, finder, oldLength } = this;
    const start = script.covered;
    if (address !== RUN_ADDRESS) {
      const back = finder.lengthBefore(address, oldLength + start, MAX_RETRACT);
      if (back > 0 && back >= script.lengths[script.count - 1]) script.retract(start - back);
    }
    this.emit(address - (start - script.covered), end - oldLength - script.covered);
  }

  private emit(address: number, length: number): void {
    const { script, oldLength, distances } = this;
    if (address === RUN_ADDRESS) {
      script.run(length);
      return;
    }
    const distance = oldLength + script.covered - address;
    if (length >= ALIGNED_LENGTH && !distances.includes(distance)) distances.copyWithin(1, 0)[0] = distance;
    this.near.copyWithin(1, 0)[0] = address;
    this.finder.remember(address);
    if (address < oldLength) script.copy(address, length);
    else script.copyNew(address - oldLength, length);
  }
}
