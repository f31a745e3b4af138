/** librsync's signature: magic, block length and strong-sum length, then a weak and a strong sum for each block. */
import { BlockSums } from "../hashes/block-sums.js";
import { RabinKarp } from "../hashes/rabin-karp.js";
import { Rollsum } from "../hashes/rollsum.js";
import { strongHash } from "../hashes/strong.js";
import { Reader } from "./reader.js";
import { Writer } from "./writer.js";

const KINDS = [
  { magic: 0x72730136, rolling: "rollsum", hash: "md4" },
  { magic: 0x72730137, rolling: "rollsum", hash: "blake2" },
  { magic: 0x72730146, rolling: "rabinkarp", hash: "md4" },
  { magic: 0x72730147, rolling: "rabinkarp", hash: "blake2" },
] as const;
type Kind = (typeof KINDS)[number];

export const STRONG_BYTES = { md4: 16, blake2: 32 };
/** librsync adds this to each byte of its rollsum. */
const ROLLSUM_OFFSET = 31;

export interface SignatureOptions {
  /** 0 or absent: librsync's rule. */
  blockSize?: number;
  rolling?: Kind["rolling"];
  hash?: Kind["hash"];
  /** Bytes kept of each strong sum. 0 or absent: all. -1: librsync's shortest safe length. */
  sumSize?: number;
}

function defaultBlockSize(length: number): number {
  return length <= 65536 ? 256 : Math.floor(Math.sqrt(length) / 128) * 128;
}

function shortestSafeSum(length: number, blockSize: number): number {
  const lg = (value: number): number => Math.floor(Math.log2(value));
  return 2 + Math.floor((lg(length + 2 ** 24) + lg(Math.floor(length / blockSize) + 1) + 7) / 8);
}

async function sumsOf(kind: Kind, blockSize: number, sumSize: number): Promise<BlockSums> {
  const weak = kind.rolling === "rollsum" ? new Rollsum(ROLLSUM_OFFSET) : new RabinKarp();
  return new BlockSums(blockSize, weak, await strongHash(kind.hash), sumSize);
}

/** The same bytes as `rdiff signature` with the same settings. */
export async function rsyncSignature(old: Uint8Array, options: SignatureOptions = {}): Promise<Uint8Array> {
  const { rolling = "rabinkarp", hash = "blake2" } = options;
  const kind = KINDS.find((each) => each.rolling === rolling && each.hash === hash);
  if (!kind) throw new RangeError(`librsync has no signature with ${rolling} and ${hash}`);
  const blockSize = options.blockSize || defaultBlockSize(old.length);
  const sumSize =
    options.sumSize === -1 ? shortestSafeSum(old.length, blockSize) : options.sumSize || STRONG_BYTES[hash];
  const sums = await sumsOf(kind, blockSize, sumSize);
  const out = new Writer(12 + Math.ceil(old.length / blockSize) * (4 + sumSize));
  for (const field of [kind.magic, blockSize, sumSize]) out.uint(field, 4);
  for (let at = 0; at < old.length; at += blockSize) {
    const block = old.subarray(at, at + blockSize);
    out.uint(sums.weak.start(block, 0, block.length) >>> 0, 4);
    out.append(sums.strong(block));
  }
  return out.finish();
}

export async function readSignature(signature: Uint8Array): Promise<BlockSums> {
  const input: Reader = Reader.of("rdiff signature", signature);
  const magic = input.uint(4);
  const kind = KINDS.find((each) => each.magic === magic) ?? input.fail("wrong magic number", 0);
  const blockSize = input.uint(4);
  if (blockSize < 1 || blockSize >= 2 ** 31) input.fail(`a block length of ${blockSize} is impossible`, 4);
  const sumSize = input.uint(4);
  if (sumSize < 1 || sumSize > STRONG_BYTES[kind.hash]) input.fail(`${kind.hash} has no sum of ${sumSize} bytes`, 8);
  const sums = await sumsOf(kind, blockSize, sumSize);
  for (let block = 0; input.remaining > 0; block++) {
    if ((block + 1) * blockSize > 2 ** 31) input.fail("the signature describes a file of over 2 GiB");
    sums.add(input.uint(4), input.take(sumSize), 0, block);
  }
  return sums;
}
