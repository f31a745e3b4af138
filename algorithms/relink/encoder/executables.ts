/** Reads the layout from the headers of ELF, PE and Mach-O files. Only the encoder knows these formats. */
import { type Layout, MAX_SEGMENTS, NO_LAYOUT, type Processor } from "../layout.js";

interface Section {
  offset: number;
  /** Without the load address. */
  address: number;
  size: number;
  isCode: boolean;
}

interface Executable {
  processor: Processor | undefined;
  base: number;
  hasOffsets: boolean;
  sections: Section[];
}

const ELF_MACHINES: Record<number, Processor> = { 3: "x86", 40: "thumb", 62: "x86-64", 94: "xtensa", 183: "arm64" };
const PE_MACHINES: Record<number, Processor> = { 332: "x86", 452: "thumb", 34404: "x86-64", 43620: "arm64" };
const MACH_O_CPUS: Record<number, Processor> = { 16777223: "x86-64", 16777228: "arm64" };
const MOST_SECTIONS = 256;

const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: Math.min(count, MOST_SECTIONS) }, (_, i) => make(i));

function readElf(view: DataView): Executable {
  const [u16, u32] = [(at: number) => view.getUint16(at, true), (at: number) => view.getInt32(at, true)];
  const wide = view.getUint8(4) === 2 ? 8 : 4;
  const table = u32(24 + 2 * wide);
  const sections = times(u16(36 + 3 * wide), (i) => table + i * u16(34 + 3 * wide))
    .filter((at) => u32(at + 4) !== 8 && u32(at + 8) & 2)
    .map((at) => ({
      address: u32(at + 8 + wide),
      offset: u32(at + 8 + 2 * wide),
      size: u32(at + 8 + 3 * wide),
      isCode: (u32(at + 8) & 4) !== 0,
    }));
  const base = sections.length > 0 ? sections[0].address - sections[0].offset : 0;
  for (const section of sections) section.address -= base;
  return { processor: ELF_MACHINES[u16(18)], base, hasOffsets: false, sections };
}

function readPe(view: DataView): Executable | undefined {
  const [u16, u32] = [(at: number) => view.getUint16(at, true), (at: number) => view.getInt32(at, true)];
  const header = u32(0x3c);
  if (u32(header) !== 0x4550) return undefined;
  const sections = times(u16(header + 6), (i) => header + 24 + u16(header + 20) + 40 * i).map((at) => ({
    address: u32(at + 12),
    size: u32(at + 16),
    offset: u32(at + 20),
    isCode: (u32(at + 36) & 0x20) !== 0,
  }));
  const base = u32(header + (u16(header + 24) === 0x20b ? 48 : 52));
  return { processor: PE_MACHINES[u16(header + 4)], base, hasOffsets: true, sections };
}

/** The low half of an address is enough, since a program's load address there is 0. */
function readMachO(view: DataView): Executable {
  const u32 = (at: number): number => view.getInt32(at, true);
  const sections: Section[] = [];
  for (let i = 0, command = 32; i < Math.min(u32(16), MOST_SECTIONS); i++, command += u32(command + 4)) {
    const count = u32(command) === 0x19 ? u32(command + 64) : 0;
    for (const at of times(count, (section) => command + 72 + 80 * section))
      sections.push({
        address: u32(at + 32),
        size: u32(at + 40),
        offset: u32(at + 48),
        isCode: (u32(at + 64) & 0x80000400) !== 0,
      });
  }
  return { processor: MACH_O_CPUS[u32(4)], base: 0, hasOffsets: false, sections };
}

/** Undefined for any other file, and for one whose headers make no sense. */
function readExecutable(file: Uint8Array): Executable | undefined {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  try {
    const magic = view.getUint32(0);
    const read =
      magic === 0x7f454c46 ? readElf : magic === 0xcffaedfe ? readMachO : magic >>> 16 === 0x4d5a ? readPe : undefined;
    const found = read?.(view);
    const sections = found?.sections
      .filter(
        ({ offset, size, address }) =>
          offset > 0 && size > 0 && offset + size <= file.length && address >>> 0 < 2 ** 28,
      )
      .sort((a, b) => a.offset - b.offset);
    return found && sections?.some(({ isCode }) => isCode) ? { ...found, sections } : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function codeOf({ sections }: Executable): [number, number] {
  const code = sections.filter(({ isCode }) => isCode);
  return [code[0].offset, Math.max(...code.map(({ offset, size }) => offset + size))];
}

/** Sections are paired by their order if both files have as many, and otherwise by their place in the file. */
export function layoutFromHeaders(oldFile: Uint8Array, newFile: Uint8Array): Layout | undefined {
  const [old, next] = [readExecutable(oldFile), readExecutable(newFile)];
  if (!old || !next) return undefined;
  const segments = [...NO_LAYOUT.segments];
  for (const [i, { offset, address }] of old.sections.entries()) {
    const distance = (section: Section): number => Math.abs(section.offset / newFile.length - offset / oldFile.length);
    const twin =
      old.sections.length === next.sections.length
        ? next.sections[i]
        : next.sections.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    const [oldBias, newBias] = [address - offset, twin.address - twin.offset];
    const last = segments[segments.length - 1];
    if ((oldBias !== last.oldBias || newBias !== last.newBias) && segments.length <= MAX_SEGMENTS)
      segments.push({ start: offset, oldBias, newBias });
  }
  const { processor = "data", base, hasOffsets } = old;
  return { processor, segments, oldCode: codeOf(old), newCode: codeOf(next), base: base | 0, hasOffsets, banks: [] };
}
