/** Turns bsdiff's regions into those that are worth their cost. What is left out is coded as a gap. */
import { type Bytes, matchForward } from "../../bytes.js";
import { COPY_DIFF } from "../../edit-script.js";
import { Scan } from "../../matchers/percival/scan.js";
import { maxRegions, type Region } from "../regions.js";

/** Costs are in this many parts of a bit. */
const COST_UNIT = 8;
/** An unchanged stretch this long becomes an exact region, which the decoder only copies. */
const LONG_EXACT = 4096;
const MIN_CANDIDATE = 16;
/** The extra bits that a region costs to list if no recent one has a shift like its own. */
const FAR_BITS = 16;
/** A dip that loses fewer bits than this stays within its region. */
const BRIDGE_BITS = 45;
/** In a gap, a byte that repeats the one before costs this share of another. */
const RUN_SHARE = 0.3;

export interface Prices {
  /** The bits that a region costs to list, and that a byte costs in a gap. */
  region: number;
  gapByte: number;
}

export function candidateRegions(old: Uint8Array, next: Uint8Array): Region[] {
  const { kinds, froms, lengths, count } = new Scan(old, next).run();
  const regions: Region[] = [];
  for (let i = 0, start = 0; i < count; start += lengths[i++])
    if (kinds[i] === COPY_DIFF && lengths[i] >= MIN_CANDIDATE)
      regions.push({ start, from: froms[i], length: lengths[i], exact: 0 });
  return regions;
}

/** Keeps each stretch of a candidate that saves more than a region costs, and bridges any dip that costs less than a new one. */
function worthwhile(candidates: Region[], next: Uint8Array, costs: Uint8Array, prices: Prices): Region[] {
  const pieces: Region[] = [];
  const [entry, gapByte] = [prices.region * COST_UNIT, Math.round(prices.gapByte * COST_UNIT)];
  const runByte = Math.round(gapByte * RUN_SHARE);
  const bridge = BRIDGE_BITS * COST_UNIT;
  for (const candidate of candidates) {
    const shift = candidate.from - candidate.start;
    const last = candidate.start + candidate.length;
    let [start, end, saved, most] = [candidate.start, 0, 0, 0];
    for (let at = start; at < last; at++) {
      saved += (at > 0 && next[at] === next[at - 1] ? runByte : gapByte) - costs[at];
      if (saved > most) {
        most = saved;
        end = at + 1;
      }
      if (saved > 0 && saved > most - bridge && at + 1 < last) continue;
      const isNear = pieces.slice(-4).some((piece) => Math.abs(piece.from - piece.start - shift) < 256);
      if (most > entry + (isNear ? 0 : FAR_BITS * COST_UNIT))
        pieces.push({ start, from: start + shift, length: end - start, exact: 0 });
      start = at + 1;
      saved = most = 0;
    }
  }
  return pieces;
}

function splitExact(piece: Region, old: Bytes, next: Bytes): Region[] {
  const parts: Region[] = [];
  const add = (first: number, end: number, exact: number): void => {
    if (end > first) parts.push({ start: piece.start + first, from: piece.from + first, length: end - first, exact });
  };
  let open = 0;
  for (let at = 0; at < piece.length; at++) {
    const equal = matchForward(old, piece.from + at, next, piece.start + at, piece.length - at);
    if (equal >= LONG_EXACT || equal === piece.length) {
      // A margin keeps a reference whole if only its first or last bytes changed.
      const [first, end] = [at > 0 ? at + 4 : 0, at + equal < piece.length ? at + equal - 4 : piece.length];
      add(open, first, 0);
      add(first, end, 1);
      open = end;
    }
    at += equal;
  }
  add(open, piece.length, 0);
  return parts;
}

/** `costs` has what each byte of new cost as part of its candidate. */
export function chooseRegions(
  old: Bytes,
  next: Bytes,
  candidates: Region[],
  costs: Uint8Array,
  prices: Prices,
): Region[] {
  const pieces = worthwhile(candidates, next.array, costs, prices).flatMap((piece) => splitExact(piece, old, next));
  if (pieces.length <= maxRegions(old.length)) return pieces;
  return pieces
    .sort((a, b) => b.length - a.length)
    .slice(0, maxRegions(old.length))
    .sort((a, b) => a.start - b.start);
}
