/** Keeps a library from borrowing functions of Node's, whose executable exports its own zlib, OpenSSL and more. */
import { spawnSync } from "node:child_process";

const IS_LINUX = process.platform === "linux";

/** Only Linux needs these. The linkers of macOS and Windows refuse undefined symbols by default, and have no separate libm. */
export const STRICT_LINK = IS_LINUX ? ["-Wl,--no-undefined"] : [];
export const SYSTEM_LIBRARIES = IS_LINUX ? ["-lm", "-lpthread", "-ldl"] : [];
/** Node takes these from the system, so a library that leaves them out still gets the right code. */
const RUNTIMES = ["libm.so.6", "libpthread.so.0", "libdl.so.2", "librt.so.1", "libgcc_s.so.1", "libstdc++.so.6"];

const MOST_NAMED = 5;

export const LDLIBS_HINT = "Name the libraries and C files that it needs in LDLIBS, such as LDLIBS=-lz for zlib.";

/** Knows the words of GNU ld, gold, LLD, mold and Apple's linker. */
export function isLinkFailure(output: string): boolean {
  return /undefined (reference|symbol)/i.test(output);
}

/** The symbols that neither a library nor its dependencies define. Empty where the system cannot say. */
function undefinedSymbols(path: string): string[] {
  if (process.platform === "darwin") {
    const { stdout } = spawnSync("nm", ["-m", "-u", path], { encoding: "utf8" });
    return stdout?.match(/(?<=\) external _)\S+(?= \(dynamically looked up)/g) ?? [];
  }
  if (!IS_LINUX) return [];
  const env = { ...process.env, LC_ALL: "C", LD_PRELOAD: [process.env.LD_PRELOAD ?? "", ...RUNTIMES].join(" ") };
  const { stdout, stderr } = spawnSync("ldd", ["-r", path], { encoding: "utf8", env });
  const output = `${stdout}${stderr}`;
  // If a dependency is missing, loading the library names it, and that is the real cause.
  return output.includes("=> not found") ? [] : (output.match(/(?<=^undefined symbol: )[^\s,]+/gm) ?? []);
}

/** What is wrong with a library that is not linked to all that it calls. */
export function missingLinks(path: string): string | undefined {
  const symbols = [...new Set(undefinedSymbols(path))].sort();
  if (symbols.length === 0) return undefined;
  const named = [...symbols.slice(0, MOST_NAMED), ...(symbols.length > MOST_NAMED ? ["..."] : [])].join(", ");
  return `it uses symbols that none of its libraries defines (${named}); link it again with the missing library in LDLIBS, such as -lz for zlib`;
}
