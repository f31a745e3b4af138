/** Adds up a footprint from what loading and two calls were seen to do, and says how far it can be trusted. */
import type { Memory } from "../../../record/results.js";
import type { CallUsage } from "./calls.js";
import { COMPILER_ALLOWANCE, PADDING_BYTES, type Usage } from "./heap.js";

/** An amount that is at most `bytes`, and may be up to `doubt` less, for the reason `why`. */
export interface Part {
  bytes: number;
  doubt?: number;
  why?: string;
}

/** What stays allocated after some work. */
export interface Kept {
  buffers: number;
  /** The growth of the whole heap, with the compiler's records. */
  heap: number;
}

export interface SecondCall extends CallUsage {
  /** As in LiveBuffers. */
  mostBuffers: number;
  seenBuffers: number;
}

export type Footprint = Pick<Memory, "footprintBy" | "footprintCaveat"> & { footprintBytes: number };

/** A footprint is a count if its doubts add up to no more than the larger of these. */
const PRECISION = { bytes: 4096, share: 0.02 };
const GARBAGE = "the count may include objects that were no longer in use";
const FIRST_CALL = "the first call allocates differently from later ones";

/** The objects that some work keeps, without the compiler's records. */
export function keptObjects({ left }: Usage, { heap }: Kept, allowance = COMPILER_ALLOWANCE): Part {
  const young = Math.max(0, Math.min(left, heap));
  if (heap <= young + allowance) return { bytes: young };
  return { bytes: heap, doubt: heap - young, why: "its data cannot be told from its compiled code" };
}

/** The first call's peak is the second's, on top of whatever only the first one made. It cannot exceed all that it made. */
export function buffersOfCall(first: CallUsage, kept: Kept, second: SecondCall): Part {
  const firstOnly = Math.max(0, first.buffers - second.buffers);
  const bytes = Math.min(first.buffers, Math.max(kept.buffers, firstOnly) + second.mostBuffers);
  const certain = Math.max(0, Math.min(kept.buffers, firstOnly)) + second.seenBuffers;
  const isCoarse = second.mostBuffers - second.seenBuffers > Math.abs(kept.buffers - firstOnly);
  const why = isCoarse ? "the count may include buffers that were no longer in use" : FIRST_CALL;
  return { bytes: Math.max(0, bytes), doubt: Math.max(0, bytes - certain), why };
}

export function objectsOfCall(first: CallUsage, kept: Kept, second: SecondCall): Part[] {
  const stays = keptObjects(first, kept);
  const most = Math.min(second.most, first.most);
  const parts = [
    stays,
    { bytes: most, doubt: Math.max(0, most - Math.max(0, second.seen - PADDING_BYTES)), why: GARBAGE },
  ];
  // Compiling makes garbage too, so only a large difference between the calls is taken for the contender's.
  const firstOnly = Math.min(first.objects - second.objects, first.most - most) - stays.bytes;
  if (firstOnly > COMPILER_ALLOWANCE) parts.push({ bytes: firstOnly, doubt: firstOnly, why: FIRST_CALL });
  const bornOld = Math.min(first.bornOld, second.bornOld);
  if (bornOld > COMPILER_ALLOWANCE) parts.push({ bytes: bornOld, doubt: bornOld, why: GARBAGE });
  return parts;
}

export const sumOf = (parts: Part[]): number => parts.reduce((sum, { bytes }) => sum + bytes, 0);

export function footprintOf(parts: Part[]): Footprint {
  const footprintBytes = sumOf(parts);
  const doubts = parts.map(({ doubt = 0 }) => doubt);
  const doubt = doubts.reduce((sum, each) => sum + each, 0);
  if (doubt <= Math.max(PRECISION.bytes, PRECISION.share * footprintBytes))
    return { footprintBytes, footprintBy: "count" };
  return { footprintBytes, footprintBy: "bound", footprintCaveat: parts[doubts.indexOf(Math.max(...doubts))].why };
}
