/** Files that people bring in place of a patch that deltabench reads, known by their first bytes. */
import { startsWith } from "../bytes.js";

type Magics = [name: string, magic: string][];

const WRAPPERS: Magics = [
  ["gzip", "\x1f\x8b"],
  ["xz", "\xfd7zXZ\0"],
  ["bzip2", "BZh"],
  ["zstd", "\x28\xb5\x2f\xfd"],
  ["zip", "PK\x03\x04"],
  ["7z", "7z\xbc\xaf\x27\x1c"],
  ["lz4", "\x04\x22\x4d\x18"],
  ["lzip", "LZIP"],
  ["lzma", "\x5d\0\0"],
  ["compress", "\x1f\x9d"],
];

const PATCHES: Magics = [
  ["HDiffPatch", "HDIFF13&"],
  ["HDiffPatch", "HDIFF19&"],
  ["HDiffPatch", "HDIFFSF20&"],
  ["xdelta 1", "%XDZ00"],
];

const nameIn = (magics: Magics, bytes: Uint8Array): string | undefined =>
  magics.find(([, magic]) => startsWith(bytes, Buffer.from(magic, "latin1")))?.[0];

/** The compressor or archiver that made a file. */
export const wrapperOf = (bytes: Uint8Array): string | undefined => nameIn(WRAPPERS, bytes);

/** The program that made a patch which only that program reads. */
export const foreignPatchOf = (bytes: Uint8Array): string | undefined => nameIn(PATCHES, bytes);
