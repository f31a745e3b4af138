/** Calls C functions through koffi. That is loaded on first use, so that everything else works where koffi has no build. */

import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type * as Koffi from "koffi";

export type CFunction = (...args: unknown[]) => unknown;

/** What a program's main thread usually has. */
const STACK_BYTES = 8 * 2 ** 20;

const IS_64_BIT = /^(x64|arm64|riscv64|loong64)$/.test(process.arch);

let loaded: typeof Koffi | undefined;

export function ffi(): typeof Koffi {
  if (loaded) return loaded;
  try {
    loaded = createRequire(import.meta.url)("koffi") as typeof Koffi;
  } catch (error) {
    const [cause] = (error as Error).message.split("\n");
    throw new Error(`calling C needs the optional package koffi, which did not load (${cause}); npm install koffi`);
  }
  loaded.config({ sync_stack_size: STACK_BYTES });
  return loaded;
}

export function findFunction(library: Koffi.LibraryHandle, prototype: string): CFunction | undefined {
  try {
    return library.func(prototype);
  } catch {
    return undefined;
  }
}

const systemFunctions = new Map<string, CFunction | undefined>();

/** A function of the C library, where the system has it and koffi loads. */
export function systemFunction(prototype: string): CFunction | undefined {
  if (!systemFunctions.has(prototype)) {
    try {
      systemFunctions.set(
        prototype,
        ffi()
          .load(process.platform === "win32" ? "ucrtbase.dll" : null)
          .func(prototype),
      );
    } catch {
      systemFunctions.set(prototype, undefined);
    }
  }
  return systemFunctions.get(prototype);
}

/** Variables that Node's executable has its own copies of, with their sizes on 64-bit Linux. */
const RELOCATED = [
  { library: "libc.so.6", names: ["environ"], bytes: 8 },
  { library: "libstdc++.so.6", names: ["_ZSt4cout", "_ZSt4cerr", "_ZSt4clog"], bytes: 272 },
];

/** Initialises the originals of those variables. Node set up only its own copies, and a deeply bound library uses the originals. */
function fillOriginals(): void {
  const koffi = ffi();
  for (const { library, names, bytes } of RELOCATED) {
    try {
      const handles = [koffi.load(library), koffi.load(null)];
      for (const name of names) {
        const [original, copy] = handles.map((handle) => new Uint8Array(koffi.view(handle.symbol(name), bytes)));
        original.set(copy);
      }
    } catch {
      // Another C library, or a Node that has no such copies.
    }
  }
}

/** Binds deeply, so that a library calls the zlib, Brotli or zstd that it is linked to, and not the copy that Node exports. */
export function openLibrary(path: string): Koffi.LibraryHandle {
  if (process.platform === "linux" && IS_64_BIT) fillOriginals();
  return ffi().load(path, { deep: true });
}

const RUSAGE_CHILDREN = -1;

/** The processor time of all the children that have ended. Node has no call for it, and /proc counts in 10 ms. */
export function childrenCpuMs(): number | undefined {
  // Two timevals come first. On 64-bit systems the microseconds are, or are the low half of, their second word.
  const usage = new Int32Array(64);
  if (!IS_64_BIT) return undefined;
  if (systemFunction("int getrusage(int, void *)")?.(RUSAGE_CHILDREN, usage) !== 0) return undefined;
  return (usage[0] + usage[4]) * 1000 + (usage[2] + usage[6]) / 1000;
}

/** The paths of the shared libraries in this process. Empty on systems other than Linux. */
export function loadedLibraries(): string[] {
  const maps = existsSync("/proc/self/maps") ? readFileSync("/proc/self/maps", "utf8") : "";
  return maps.match(/\/.*\.so[.\d]*$/gm) ?? [];
}
