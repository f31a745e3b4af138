/** Finds the cheapest literals and copies for each gap under the model's current prices, as a shortest path, and codes them. */
import { get, newLength, oldLength, set } from "../files.as";
import {
  addresses,
  at,
  codeStep,
  copyPrice,
  end,
  FROM_NEW,
  home,
  LENGTH_CONTEXTS,
  LITERAL,
  lengthContext,
  lengths,
  literalPrice,
  openGap,
  promote,
  RECENT,
  REPEATS,
  SOURCE_BITS,
  STATES,
  STORED,
  sources,
  startGaps,
  state,
  stateAfter,
} from "../gap-coder.as";
import { BIT, fillPrices } from "../logistic.as";
import { WIDTHS, widthOf } from "../numbers.as";
import { regionCount } from "../regions.as";
import { gatherMatches, lengthAt, lookAround, MATCHES, matchCount, startFinder } from "./finder.as";
import { noiseAhead } from "./noise.as";

/** A path is settled after at most this many bytes, so that the prices follow the model. */
const HORIZON: i32 = 512;
/** A copy this long is taken at once. */
const LONG_COPY: i32 = 64;
const COPIES_PER_PRICING: i32 = 200;
const UNREACHED: i32 = 1 << 30;
/** After this many bytes, a path is settled at the first place that no copy spans. */
const SETTLE: i32 = 32;

/** The best way to a place: its price, its last step, and the state and recent distances after that. */
class Node {
  price: i32 = 0;
  source: i32 = 0;
  distance: i32 = 0;
  length: i32 = 0;
  state: i32 = 0;
  /** Once the path is chosen, the node after this one. */
  next: i32 = 0;
}
const NODE_BYTES: i32 = 48;
const RECENT_AT: i32 = 32;
const NODES = memory.data(NODE_BYTES * (HORIZON + LONG_COPY + 1), 16);

const SOURCE_PRICES = memory.data(4 * 8 * STATES, 16);
const LENGTH_PRICES = memory.data(4 * LENGTH_CONTEXTS * LONG_COPY, 16);
/** By the file, the width and the two lowest bits. */
const ADDRESS_PRICES = memory.data(4 * 2 * WIDTHS * 4, 16);

let gapFirst: i32 = 0;
let reached: i32 = 0;
let copies: i32 = 0;
let nextPricing: i32 = 0;
/** The longest copy from the node that was last expanded. */
let longSource: i32 = 0;
let longDistance: i32 = 0;
let longLength: i32 = 0;

function nodeAt(index: i32): Node {
  return changetype<Node>(NODES + usize(index) * NODE_BYTES);
}

function recentOf(node: Node): usize {
  return changetype<usize>(node) + RECENT_AT;
}

function takePrices(): void {
  nextPricing = copies + min(COPIES_PER_PRICING, 2 + (copies >> 3));
  for (let i = 0; i < 8 * STATES; i++) set(SOURCE_PRICES, i, sources.price(i >> 3, SOURCE_BITS, i & 7));
  for (let i = 0; i < LENGTH_CONTEXTS * LONG_COPY; i++)
    set(LENGTH_PRICES, i, lengths.price(i / LONG_COPY, max(0, (i % LONG_COPY) - 1)));
  for (let isOld = 0; isOld < 2; isOld++)
    for (let i = 0; i < 4 * widthOf(oldLength + newLength) + 4; i++) {
      const typical = (((5 << (i >> 2)) >> 3) & -4) | (i & 3);
      set(ADDRESS_PRICES, 4 * WIDTHS * isOld + i, addresses.price(isOld, typical) + isOld * BIT);
    }
}

function extend(index: i32): void {
  while (reached < index) nodeAt(++reached).price = UNREACHED;
}

function offer(index: i32, price: i32, source: i32, distance: i32, length: i32): void {
  const node = nodeAt(index);
  if (price >= node.price) return;
  node.price = price;
  node.source = source;
  node.distance = distance;
  node.length = length;
}

function offerCopy(index: i32, price: i32, source: i32, distance: i32, shortest: i32, length: i32): void {
  if (length > longLength) {
    longSource = source;
    longDistance = distance;
    longLength = length;
  }
  if (length >= LONG_COPY) return;
  extend(index + length);
  const base = price + get(SOURCE_PRICES, 8 * nodeAt(index).state + source);
  const row = lengthContext(source) * LONG_COPY;
  for (let n = shortest; n < length; n++)
    inline.always(offer(index + n, base + get(LENGTH_PRICES, row + n), source, distance, n));
  const endsGap = at + index + length === end;
  offer(index + length, base + get(LENGTH_PRICES, row + (endsGap ? 1 : length)), source, distance, length);
}

function offerMatches(index: i32, price: i32): void {
  const here = at + index;
  gatherMatches(here, end - here, home + here - gapFirst);
  for (let i = 0, shortest = 3; i < matchCount; i++) {
    const place = get(MATCHES, 2 * i);
    const length = get(MATCHES, 2 * i + 1);
    const isOld = i32(place < 0);
    const address = isOld ? abs(oldLength + place - home) : here - place;
    const addressPrice = get(ADDRESS_PRICES, 4 * (WIDTHS * isOld + widthOf(address)) + (address & 3));
    offerCopy(index, price + addressPrice, FROM_NEW + isOld, here - place, length < shortest ? 3 : shortest, length);
    shortest = length + 1;
  }
}

function arrive(index: i32): void {
  const node = nodeAt(index);
  const before = nodeAt(index - node.length);
  node.state = stateAfter(before.state, node.source);
  v128.store(recentOf(node), v128.load(recentOf(before)));
  if (node.source !== LITERAL) promote(recentOf(node), node.source, node.distance);
}

function expand(index: i32): void {
  const node = nodeAt(index);
  const here = at + index;
  const price = node.price + copyPrice(here, node.state);
  for (let rank = 0; rank < REPEATS; rank++) {
    const distance = get(recentOf(node), rank);
    const length = inline.always(lengthAt(here, distance, end - here));
    if (length >= 2) offerCopy(index, price, rank, distance, 2, length);
  }
  if (longLength < LONG_COPY && here + 4 <= end) offerMatches(index, price);
  extend(index + 1);
  if (nodeAt(index + 1).price > node.price + BIT / 2)
    offer(index + 1, node.price + literalPrice(here, node.state, get(recentOf(node), 0)), LITERAL, 0, 1);
}

/** Returns the length of the path. A long copy may follow it. */
function search(): i32 {
  const limit = min(HORIZON, end - at);
  const first = nodeAt(0);
  first.price = reached = 0;
  first.state = state;
  v128.store(recentOf(first), v128.load(RECENT));
  for (let index = 0; index < limit; index++) {
    longLength = 0;
    if (index === reached && index >= SETTLE) return index;
    if (index > 0) arrive(index);
    expand(index);
    if (longLength >= LONG_COPY) return index;
  }
  return limit;
}

function codePath(last: i32): void {
  for (let index = last; index > 0; index -= nodeAt(index).length) nodeAt(index - nodeAt(index).length).next = index;
  for (let index = 0; index < last; ) {
    index = nodeAt(index).next;
    const node = nodeAt(index);
    codeStep(node.source, node.distance, node.length);
    copies += i32(node.source !== LITERAL);
  }
}

export function encodeGaps(trainingLevel: i32): void {
  startGaps(trainingLevel);
  let hasStarted = false;
  for (let gap = 0; gap <= regionCount; gap++) {
    if (!openGap(gap)) continue;
    if (!hasStarted) {
      fillPrices();
      startFinder();
      hasStarted = true;
    }
    gapFirst = at;
    lookAround(home);
    while (at < end) {
      const noise = noiseAhead(home - gapFirst);
      if (noise > 0) codeStep(noise > 1 ? STORED : LITERAL, 0, noise);
      if (copies >= nextPricing) takePrices();
      longLength = 0;
      codePath(search());
      if (longLength >= LONG_COPY) codeStep(longSource, longDistance, longLength);
    }
  }
}
