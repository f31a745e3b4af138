/** The ways in which an input gets into a program's scratch folder. */
import { chmodSync, constants, copyFileSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { type Digest, digestFile } from "../../../files/read.js";

export interface CommandInput {
  bytes: number;
  placeAt(path: string): void;
  isUnchanged(path: string): boolean;
}

export function inputOfBytes(data: Uint8Array): CommandInput {
  return {
    bytes: data.length,
    placeAt: (path) => writeFileSync(path, data),
    isUnchanged: (path) => statSync(path).size === data.length && readFileSync(path).equals(data),
  };
}

/** For a user's command, which might change or delete its input, as `gzip FILE` does. Some file systems copy for free. */
export function copiedInput(original: string, { bytes, sha256 }: Digest): CommandInput {
  return {
    bytes,
    placeAt(path) {
      copyFileSync(original, path, constants.COPYFILE_FICLONE);
      chmodSync(path, 0o644);
    },
    isUnchanged: (path) => digestFile(path).sha256 === sha256,
  };
}

/** For the programs that we know, which only read their inputs. Windows needs privileges for a link, so it gets a copy. */
export function linkedInput(original: string, digest: Digest): CommandInput {
  if (process.platform === "win32") return copiedInput(original, digest);
  const { mtimeMs } = statSync(original);
  return {
    bytes: digest.bytes,
    placeAt: (path) => symlinkSync(original, path),
    isUnchanged: (path) => statSync(path).mtimeMs === mtimeMs,
  };
}
