/** Inputs for tests. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { BUILT_INS, FORMATS } from "../dist/algorithms/index.js";
import { Random } from "../dist/statistics/random.js";

export const hex = (text) => new Uint8Array(Buffer.from(text.replace(/[\s|]/g, ""), "hex"));
export const bytes = (text) => new Uint8Array(Buffer.from(text, "latin1"));
export const latin1 = (data) => Buffer.from(data).toString("latin1");
export const same = (a, b) => Buffer.compare(a, b) === 0;
export const noise = (length, seed = 1) => new Random(seed).bytes(length);
export const concat = (...parts) => new Uint8Array(Buffer.concat(parts));
export const EMPTY = new Uint8Array(0);

const licence = (name) => readFileSync(new URL(`../corpus/data/licenses/${name}.txt`, import.meta.url));
export const LICENSES = {
  gpl: [licence("GPL-2"), licence("GPL-3")],
  lgpl: [licence("LGPL-2"), licence("LGPL-2.1")],
  gfdl: [licence("GFDL-1.2"), licence("GFDL-1.3")],
};

export const MATCHERS = BUILT_INS.filter(({ params }) => params.format);
export const FORMAT_NAMES = FORMATS.map(({ name }) => name);

/** New is pieced together from old, from itself, from runs and from noise, over an alphabet that may be tiny. */
export const pairs = fc
  .record({
    seed: fc.nat(),
    size: fc.oneof(fc.nat(40), fc.nat(6000)),
    pieces: fc.nat(30),
    mask: fc.constantFrom(0, 0x81, 0x83, 0xff, 0xff),
  })
  .map(({ seed, size, pieces, mask }) => {
    const random = new Random(seed);
    const fresh = (length) => random.bytes(length).map((byte) => byte & mask);
    const old = fresh(size);
    let next = EMPTY;
    for (let i = 0; i < pieces; i++) {
      const length = random.below([8, 40, 1200][random.below(3)]);
      const slice = (from) => from.subarray(random.below(from.length)).subarray(0, length);
      next = concat(
        next,
        [slice(old), slice(old), slice(next), new Uint8Array(length).fill(i), fresh(length)][random.below(5)],
      );
    }
    return [old, next];
  });

export const samplePairs = (numRuns, seed = 1) => fc.sample(pairs, { numRuns, seed });

/** A small pair of files, and the source of a module that copies new into its patch. */
export const SMALL = { old: noise(3000), new: concat(noise(3000).subarray(500), bytes("tail")) };

export function moduleSource({
  name = "mine",
  encode = "return next.slice();",
  decode = "return patch.slice();",
  top = "",
  extra = "",
} = {}) {
  return `${top}\nexport default { name: ${JSON.stringify(name)}, ${extra} encode(old, next, params) { ${encode} }, decode(old, patch, params) { ${decode} } };`;
}
