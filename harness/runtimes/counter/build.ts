/** Compiles the counter: a library that counts the memory of each process into which it is preloaded. */
import { join } from "node:path";
import { compileOwn } from "../../platform/compiler.js";
import type { Source } from "../contender.js";
import { shippedFile } from "../shipped-file.js";

/** The counter's path, or why there is none, as a footprint's caveat. */
export type CounterBuild = { library: string } | { missing: string };
export type WithCounter<S extends Source> = S & { counter?: CounterBuild };

const FILES = ["heap", "stacks", "statics", "process"].map((name) => shippedFile(`counter/${name}.c`));
/** -fno-builtin stops the compiler from turning the code of one allocator into a call of another. */
const FLAGS = ["-shared", "-fPIC", "-O1", "-fno-builtin", "-fvisibility=hidden", "-pthread"];

function build(scratch: string): CounterBuild {
  if (process.platform !== "linux" || !/^(x64|arm64|riscv64)$/.test(process.arch))
    return { missing: "counting needs 64-bit Linux with glibc" };
  const library = join(scratch, "deltabench-counter.so");
  if (/[ :]/.test(library)) return { missing: "counting needs a TMPDIR with no space or colon in its path" };
  try {
    // -z defs makes the link fail where the C library is not glibc.
    compileOwn(library, [...FLAGS, ...FILES, "-Wl,-z,defs"]);
    return { library };
  } catch {
    return { missing: "counting needs a C compiler and glibc" };
  }
}

const builds = new Map<string, CounterBuild>();

/** Compiles once for each run's `scratch`. */
export function buildCounter(scratch: string): CounterBuild {
  const built = builds.get(scratch) ?? build(scratch);
  builds.set(scratch, built);
  return built;
}
