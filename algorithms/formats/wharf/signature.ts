/** wharf's .pws signature: a container, then a weak and an MD5 sum for each block of each file. */
import { DEFAULT_MAX_OUTPUT_BYTES } from "../../algorithm.js";
import { BlockSums } from "../../hashes/block-sums.js";
import { Rollsum } from "../../hashes/rollsum.js";
import { md5 } from "../../hashes/strong.js";
import { type Listing, listingOf, type Tree } from "../../tree.js";
import { Reader } from "../reader.js";
import { readContainer, writeContainer } from "./container.js";
import { seal, unseal, type WharfOptions } from "./envelope.js";
import { Message, writeMessage } from "./message.js";

export const SIGNATURE_MAGIC = Uint8Array.of(0x01, 0x5f, 0xef, 0x0f);
const BLOCK_HASH = { weak: 1, strong: 2 };
const MD5_BYTES = 16;

/** An empty file has one hash too. */
const hashCount = (size: number, blockSize: number): number => Math.max(1, Math.ceil(size / blockSize));

export function writeWharfSignature(old: Tree, options: WharfOptions): Uint8Array {
  const { blockSize } = options;
  const weak = new Rollsum();
  const messages = [writeContainer(listingOf(old))];
  for (const { data } of old.files) {
    for (let index = 0; index < hashCount(data.length, blockSize); index++) {
      const block = data.subarray(index * blockSize, (index + 1) * blockSize);
      messages.push(
        writeMessage([
          [BLOCK_HASH.weak, weak.start(block, 0, block.length) >>> 0],
          [BLOCK_HASH.strong, md5(block)],
        ]),
      );
    }
  }
  return seal(SIGNATURE_MAGIC, messages, options);
}

export function readWharfSignature(signature: Uint8Array): { listing: Listing; sums: BlockSums } {
  return unseal(
    Reader.of("wharf signature", signature),
    SIGNATURE_MAGIC,
    DEFAULT_MAX_OUTPUT_BYTES,
    ({ body, blockSize }) => {
      const listing = readContainer(body);
      const sums = new BlockSums(blockSize, new Rollsum(), md5, MD5_BYTES);
      for (const [file, { size }] of listing.files.entries()) {
        for (let index = 0; index < hashCount(size, blockSize); index++) {
          const hash = Message.read(body);
          if (size > 0) sums.add(hash.number(BLOCK_HASH.weak), hash.bytes(BLOCK_HASH.strong), file, index);
        }
      }
      return { listing, sums };
    },
  );
}
