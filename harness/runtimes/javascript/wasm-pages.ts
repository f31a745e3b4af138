/** Counts the pages of WebAssembly memories that have been written to. The others take no memory. */
import { readFileSync } from "node:fs";

const PAGE = 4096;
/** V8 follows each memory with gigabytes of addresses that cannot be used. */
const LEAST_GUARD = 2 ** 30;
const MAPPING = /^([\da-f]+)-([\da-f]+) (\S+).*\n(?:.*\n)*?Rss: +(\d+).*\n(?:.*\n)*?AnonHugePages: +(\d+)/gm;

/** Asks Linux, which also knows of pages that hold only zeros. Undefined if it cannot say, or used huge pages. */
export function writtenBytes(memories: WebAssembly.Memory[]): number | undefined {
  const sizes = memories.map(({ buffer }) => buffer.byteLength).filter((bytes) => bytes > 0);
  if (sizes.length === 0) return 0;
  let text: string;
  try {
    text = readFileSync("/proc/self/smaps", "latin1");
  } catch {
    return undefined;
  }
  const mappings = [...text.matchAll(MAPPING)].map(([, from, to, access, resident, huge]) => ({
    bytes: Number.parseInt(to, 16) - Number.parseInt(from, 16),
    access,
    resident: 1024 * Number(resident),
    isHuge: huge !== "0",
  }));
  const found = mappings.filter(({ bytes, access }, i) => {
    const next = mappings[i + 1];
    return access === "rw-p" && sizes.includes(bytes) && next?.access === "---p" && next.bytes >= LEAST_GUARD;
  });
  if (found.length < sizes.length || found.some(({ isHuge }) => isHuge)) return undefined;
  return found.reduce((sum, { resident }) => sum + resident, 0);
}

export function nonZeroBytes(memories: WebAssembly.Memory[]): number {
  const zeros = Buffer.alloc(PAGE);
  let bytes = 0;
  for (const { buffer } of memories) {
    const all = Buffer.from(buffer);
    for (let at = 0; at < all.length; at += PAGE) if (zeros.compare(all, at, at + PAGE) !== 0) bytes += PAGE;
  }
  return bytes;
}
