/** The contenders that come with deltabench as C files, and are compiled where their library is installed. */
import type { Source } from "../contender.js";
import type { Declared } from "../hosted.js";
import { shippedFile } from "../shipped-file.js";

/** A C file or a shared library. `binary` is what a C file was compiled to. */
export type LibrarySource = Source & { binary?: string };

export const pathOf = ({ path, shipped }: LibrarySource): string => path ?? shippedFile(`c/${shipped}.c`);
export const binaryOf = (source: LibrarySource): string => source.binary ?? pathOf(source);

interface ShippedLibrary {
  /** Kept here and not in the C file, so that a spec can be checked where the library is not installed. */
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
      params: {
        blockSize: { default: 0, min: 0, max: 2 ** 24, description: "bytes in a block; 0 is librsync's rule" },
      },
      format: "rdiff",
    },
    link: "-lrsync",
    install: "apt install gcc librsync-dev, or brew install librsync",
  },
};
