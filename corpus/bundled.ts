import { fileURLToPath } from "node:url";

/** The corpora that have a manifest in the package. */
export const BUNDLED: Record<string, string> = {
  licenses: "GPL-2 to GPL-3, LGPL-2 to 2.1, GFDL-1.2 to 1.3; needs no network",
  standard: "licenses and six pairs from npm, up to 9 MB; fetched once, then cached",
  wide: "over 100 pairs from npm, of eight kinds of data, to base a claim on; never tune on it",
  native: "Windows and macOS executables and microcontroller firmware, from npm; never tune on it",
  large: "four pairs of Node's own executables, of about 120 MB a file",
};

export function bundledManifest(name: string): string {
  // This file runs from dist/corpus, and the data is not copied there.
  return fileURLToPath(new URL(`../../corpus/data/${name}.json`, import.meta.url));
}
