import { createHash } from "node:crypto";
import type { IHasher } from "hash-wasm";
import blake2b from "hash-wasm/dist/blake2b.umd.min.js";
import md4 from "hash-wasm/dist/md4.umd.min.js";

export type StrongHash = (bytes: Uint8Array) => Uint8Array;

export const md5: StrongHash = (bytes) => createHash("md5").update(bytes).digest();

const instances: Partial<Record<"blake2" | "md4", Promise<IHasher>>> = {};

/**
 * Node has neither MD4 nor BLAKE2b with a 32-byte digest, so these are WebAssembly. An instance is made on first use
 * and not on import, so that its memory counts in the first call's.
 */
export async function strongHash(name: "blake2" | "md4"): Promise<StrongHash> {
  instances[name] ??= name === "md4" ? md4.createMD4() : blake2b.createBLAKE2b(256);
  const hasher = await instances[name];
  return (bytes) => hasher.init().update(bytes).digest("binary");
}
