/** What a patch says of the program: its processor, and how places in the files become addresses. */
import type { Kernel } from "./instance.js";

/** With `none` there are no references at all. With `data` there are only pointers. */
export const PROCESSORS = ["none", "data", "x86-64", "x86", "arm64", "thumb", "xtensa"] as const;
export type Processor = (typeof PROCESSORS)[number];

export const MAX_SEGMENTS = 15;
export const MAX_BANKS = 7;

/** From `start` in old on, an address is the place in the file plus a bias. */
export interface Segment {
  start: number;
  oldBias: number;
  newBias: number;
}

export interface Layout {
  processor: Processor;
  /** In order. The first starts at 0, and has no bias. */
  segments: Segment[];
  /** Where the instructions start and end in each file. An empty range means that code and data are mixed throughout. */
  oldCode: [number, number];
  newCode: [number, number];
  /** The load address, which a pointer holds on top of its target's address. */
  base: number;
  /** Whether words also hold addresses without the load address, as in a Windows executable. */
  hasOffsets: boolean;
  /** The high halves of pointers to places outside the file, such as RAM. */
  banks: number[];
}

export const NO_LAYOUT: Layout = {
  processor: "none",
  segments: [{ start: 0, oldBias: 0, newBias: 0 }],
  oldCode: [0, 0],
  newCode: [0, 0],
  base: 0,
  hasOffsets: false,
  banks: [],
};

/** The decoder passes `NO_LAYOUT`. */
export function codeLayout(kernel: Kernel, known: Layout): Layout {
  const processor = PROCESSORS[kernel.codePlain(3, PROCESSORS.indexOf(known.processor))];
  if (!processor) kernel.fail("the processor is unknown");
  if (processor === "none") return NO_LAYOUT;
  const numbers = kernel.makeNumbers(1);
  const after = (previous: number, value: number): number =>
    (previous + kernel.codeSigned(numbers, 0, value - previous)) | 0;
  const segments = [...NO_LAYOUT.segments];
  for (let i = 1, count = kernel.codePlain(4, known.segments.length - 1); i <= count; i++) {
    const [last, given] = [segments[i - 1], known.segments[i] ?? segments[0]];
    const start = after(last.start, given.start);
    const oldBias = after(last.oldBias, given.oldBias);
    segments.push({ start, oldBias, newBias: after(oldBias, given.newBias) });
  }
  const oldCode: [number, number] = [after(0, known.oldCode[0]), after(0, known.oldCode[1])];
  const newCode: [number, number] = [after(oldCode[0], known.newCode[0]), after(oldCode[1], known.newCode[1])];
  const base = kernel.codePlain(1, +(known.base !== 0)) ? kernel.codePlain(32, known.base) : 0;
  const hasOffsets = kernel.codePlain(1, +known.hasOffsets) === 1;
  const banks = Array.from({ length: kernel.codePlain(3, known.banks.length) }, (_, i) =>
    kernel.codePlain(16, known.banks[i] ?? 0),
  );
  return { processor, segments, oldCode, newCode, base, hasOffsets, banks };
}

export function loadLayout(
  kernel: Kernel,
  { processor, segments, oldCode, newCode, base, hasOffsets, banks }: Layout,
): void {
  kernel.clearLayout();
  for (const { start, oldBias, newBias } of segments) kernel.addSegment(start, oldBias, newBias);
  kernel.setCode(...oldCode, ...newCode);
  kernel.setProcessor(PROCESSORS.indexOf(processor), base, hasOffsets);
  for (const bank of banks) kernel.addBank(bank);
}
