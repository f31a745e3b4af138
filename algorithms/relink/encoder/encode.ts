/** Chooses a layout and regions, and writes the body of a patch. */
import { Bytes } from "../../bytes.js";
import { LEAST_ROW_BITS } from "../decode.js";
import { type Kernel, startKernel } from "../instance.js";
import { codeLayout, type Layout, loadLayout, NO_LAYOUT } from "../layout.js";
import { codeRegionList, loadRegions, type Region } from "../regions.js";
import { candidateRegions, chooseRegions } from "./choose-regions.js";
import { layoutFromHeaders } from "./executables.js";
import { guessLayout } from "./guess-layout.js";

const PRICES = { region: 56, gapByte: 3.4 };
const TEXT_PRICES = { region: 70, gapByte: 2.5 };
const TRAINING_BLOCK = 64;
/** Above this many bytes, the references in an executable are sure to repay its layout. */
const SURE_GAIN = 2000;

/** The decoder's table may take 512 KiB, or a thirty-second of old. */
const mostRowBits = ({ oldLength }: Kernel): number => Math.min(17, Math.max(14, 21 - Math.clz32(oldLength)));

function restart(kernel: Kernel, rowBits: number): number {
  kernel.forgetFlags();
  kernel.startBytes(rowBits);
  return kernel.startWriting(kernel.newLength);
}

/** Codes the kernel's regions for nothing but their cost: in all, and for each byte of new. */
function rehearse(kernel: Kernel, layout: Layout): { bytes: number; costsAt: number } {
  restart(kernel, mostRowBits(kernel));
  loadLayout(kernel, codeLayout(kernel, layout));
  const costsAt = kernel.rehearseRegions();
  return { bytes: kernel.bytesCoded(), costsAt };
}

interface Gap {
  /** Where the region before it ends in old. */
  home: number;
  length: number;
}

function gapsBetween(regions: Region[], newLength: number): Gap[] {
  const edge = { start: 0, from: 0, length: 0 };
  return [edge, ...regions]
    .map(({ start, from, length }, i) => ({
      home: from + length,
      length: (regions.at(i)?.start ?? newLength) - start - length,
    }))
    .filter(({ length }) => length > 0);
}

/** The highest level of training that learns from at most `budget` bytes of old, and how many that is. */
function chooseTraining(gaps: Gap[], oldLength: number, budget: number): { level: number; bytes: number } {
  const homes = Int32Array.from(gaps, ({ home }) => home).sort();
  for (let level = 15; level > 0 && gaps.length > 0; level--) {
    const reach = TRAINING_BLOCK << (level - 1);
    let [bytes, end] = [0, 0];
    for (const home of homes) {
      bytes += Math.max(0, Math.min(oldLength, home + reach) - Math.max(end, home - reach));
      end = Math.min(oldLength, home + reach);
    }
    if (bytes <= budget) return { level, bytes };
  }
  return { level: 0, bytes: 0 };
}

/** Undefined if the body would be no shorter than new. */
export function encodeBody(oldFile: Uint8Array, newFile: Uint8Array): Uint8Array | undefined {
  const [old, next] = [new Bytes(oldFile), new Bytes(newFile)];
  const candidates = candidateRegions(oldFile, newFile);
  const kernel = startKernel(old.array, next.length);
  kernel.holdOld();
  kernel.bytesAt(kernel.newAt, next.length).set(newFile);
  loadRegions(kernel, candidates);

  const declared = layoutFromHeaders(oldFile, newFile);
  let layout = declared ?? guessLayout(kernel, old, next, candidates);
  const { bytes, costsAt } = rehearse(kernel, layout);
  // A layout also serves the gaps, so it is dropped only where those are few or it was a guess.
  const uncovered = candidates.reduce((left, { length }) => left - length, next.length);
  if (layout !== NO_LAYOUT && (!declared || bytes + uncovered < SURE_GAIN)) {
    if (rehearse(kernel, NO_LAYOUT).bytes <= bytes * 1.02) layout = NO_LAYOUT;
    else rehearse(kernel, layout);
  }
  const isCode = layout !== NO_LAYOUT || declared !== undefined;
  const regions = chooseRegions(
    old,
    next,
    candidates,
    kernel.bytesAt(costsAt, next.length),
    isCode ? PRICES : TEXT_PRICES,
  );
  loadRegions(kernel, regions);
  const regionBytes = rehearse(kernel, layout).bytes;

  const gaps = gapsBetween(regions, next.length);
  const gapBytes = gaps.reduce((sum, { length }) => sum + length, 0);
  // To train on a byte takes as long as to decode a literal. Executables are meant to decode quickly, so they get less.
  const budget = isCode ? Math.min(next.length / 80, 16 * gapBytes) : Math.min(65536, 64 * gapBytes);
  const training = chooseTraining(gaps, old.length, budget);
  const work = Math.max(gapBytes + training.bytes, 2 * regionBytes);
  const rowBits = Math.max(LEAST_ROW_BITS, Math.min(mostRowBits(kernel), 34 - Math.clz32(work)));

  const bodyAt = restart(kernel, rowBits);
  kernel.codePlain(3, rowBits - LEAST_ROW_BITS);
  codeLayout(kernel, layout);
  codeRegionList(kernel, regions);
  kernel.codeRegions();
  kernel.filterGaps(1);
  kernel.encodeGaps(kernel.codePlain(4, training.level));
  const length = kernel.finishWriting();
  return length < next.length ? kernel.bytesAt(bodyAt, length) : undefined;
}
