/** The C and Python files that come with the package, and the contenders among them. */
import { fileURLToPath } from "node:url";
import { TOOLS } from "./command/tools.js";
import type { Declared } from "./hosted.js";

export function shippedFile(name: string): string {
  return fileURLToPath(new URL(`../../../harness/runtimes/${name}`, import.meta.url));
}

interface ShippedLibrary {
  /** Kept here and not in the C, so that a spec can be read where the library is absent. */
  about: Declared & { name: string };
  link: string;
  install: string;
}

export const LIBRARIES: Record<string, ShippedLibrary> = {
  libzstd: {
    about: {
      name: "libzstd",
      description: "zstd's library, set up as for --patch-from",
      params: { level: { default: 19, min: 1, max: 22, description: "compression level" } },
      compresses: true,
      maxInputBytes: 2 ** 31 - 1,
    },
    link: "-lzstd",
    install: "apt install gcc libzstd-dev, or brew install zstd",
  },
  librsync: {
    about: {
      name: "librsync",
      description: "librsync: signature, then delta",
      params: TOOLS.rdiff({}).params,
      format: "rdiff",
    },
    link: "-lrsync",
    install: "apt install gcc librsync-dev, or brew install librsync",
  },
};
