/** For a longer run: FUZZ_RUNS=300000 npm test -- test/algorithms */
import { expect, onTestFinished, test } from "vitest";
import { blockOf } from "../../dist/algorithms/formats/bsdiff/block.js";
import { bzip2 } from "../../dist/algorithms/formats/bsdiff/bzip2.js";
import {
  brotli,
  dez,
  fossil,
  gzip,
  inspectPatch,
  PatchError,
  rsyncDelta,
  rsyncSignature,
  treeCodec,
  vcdiff,
  wharf,
  wharfDelta,
} from "../../dist/algorithms/index.js";
import { Random } from "../../dist/statistics/random.js";
import { bsdf2, bsdiff43, numbers } from "../bsdiff-patches.js";
import { bytes, concat, EMPTY, FORMAT_NAMES, hex, LICENSES, latin1, noise } from "../data.js";
import { fields } from "../detools-patches.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 3000);
const LIMIT = { maxOutputBytes: 2 ** 20 };
const old = LICENSES.gpl[0].subarray(0, 900);
const next = concat(old.subarray(300), new Uint8Array(40), bytes("fresh text, fresh text"), old.subarray(0, 400));
const tree = (data) => ({
  files: [
    { path: "d/a", mode: 0o644, data },
    { path: "e", mode: 0o755, data: EMPTY },
  ],
  dirs: [{ path: "d", mode: 0o755 }],
  symlinks: [{ path: "l", target: "e" }],
});

function mutate(patch, random) {
  const at = random.below(patch.length);
  const kind = random.below(5);
  if (kind === 0) return patch.subarray(0, at);
  const added = [
    EMPTY,
    random.bytes(1),
    new Uint8Array(1 + random.below(9)).fill(0xff),
    Uint8Array.of(patch[at] ^ (1 << random.below(8))),
  ][kind - 1];
  const mutant = concat(patch.subarray(0, at), added, patch.subarray(at + random.below(2)));
  return random.below(3) === 0 && mutant.length > 0 ? mutate(mutant, random) : mutant;
}

const file = (name, algorithm, params, format) => [
  name,
  () => algorithm.encode(old, next, params),
  (patch) => algorithm.decode(old, patch, params, LIMIT),
  format,
];
const folder = (name, codec, params, format) => [
  name,
  () => codec.encode(tree(old), tree(next), params),
  (patch) => codec.decode(tree(old), patch, params, LIMIT),
  format,
];
const detools = (name, patch, format = "detools") => [
  `${format} with ${name}`,
  () => patch,
  (mutant) => vcdiff.decode(old, mutant, { format }, LIMIT),
  format,
];
const DETOOLS_BODY = fields(0, 4, hex("00000100"), 12, bytes("abcabcabcabc"), 5, 3, hex("000000"), 0, 0);
/** That body, from xz --format=lzma. */
const DETOOLS_LZMA = hex("5d00008000ffffffffffffffff0000013407346e2668fe0572281e552156b4ec49ffffacf80000");

test.each([
  ...FORMAT_NAMES.map((format) => file(format, vcdiff, { format }, format)),
  file("vcdiff with windows and checksums", vcdiff, { window: 200, checksum: true }, "vcdiff"),
  [
    "vcdiff with a code table",
    () =>
      hex("d6c3c400 02 14 0403 11 8c00 00 01 07 03 03 138402 02 13877d 008403 | 00 0b 07 00 03 02 01 616263 0214 00"),
    (patch) => vcdiff.decode(old, patch, {}, LIMIT),
    "vcdiff",
  ],
  [
    "open-vcdiff",
    () => hex("d6c3c453 00 04 0d 03 00 00 04 00 92a88226 04 616263"),
    (patch) => vcdiff.decode(old, patch, {}, LIMIT),
    "vcdiff",
  ],
  // A compressor stops nearly all damage, so only stored blocks let it reach the triples.
  [
    "bsdf2 with stored blocks",
    () => bsdf2(14, [numbers(0, 1, 895, 8, 2, -905, 3, 0, 0), noise(11), noise(3)]),
    (patch) => vcdiff.decode(old, patch, { format: "bsdf2" }, LIMIT),
    "bsdf2",
  ],
  [
    "BSDIFF43",
    () => bsdiff43(9, bzip2(blockOf(concat(numbers(4, 2, -9), noise(6), numbers(3, 0, 0), noise(3))))),
    (patch) => vcdiff.decode(old, patch, { format: "bsdiff40" }, LIMIT),
    "bsdiff40",
  ],
  detools("no compression", fields(hex("00"), 19, DETOOLS_BODY)),
  detools("LZMA", fields(hex("01"), 19, DETOOLS_LZMA)),
  detools("CRLE", fields(hex("02"), 19, hex("00 15"), DETOOLS_BODY.subarray(0, 21), hex("01 05 00"))),
  detools("bzip2", fields(hex("03"), 19, bzip2(blockOf(DETOOLS_BODY)))),
  detools("no compression", fields(hex("10"), 950, 19, 38, 900, 38, DETOOLS_BODY, DETOOLS_BODY), "detools-in-place"),
  file("gzip", gzip, {}),
  file("brotli", brotli, {}),
  folder("wharf", wharf.trees, { blockSize: 64 }, "wharf"),
  folder("wharf with Brotli", wharf.trees, { blockSize: 64, compression: "brotli" }, "wharf"),
  folder("a tree, path by path", treeCodec(dez), {}, "dez"),
  ["a librsync signature", () => rsyncSignature(old, { sumSize: 4 }), (signature) => rsyncDelta(signature, next)],
  [
    "a wharf signature",
    () => wharf.trees.signature(tree(old), { blockSize: 256 }),
    (signature) => wharfDelta(signature, tree(next)),
  ],
])("%s: damage gives output or a PatchError", async (_, make, read, format = undefined) => {
  const patch = await make();
  await read(patch);
  const random = new Random(patch.length);
  let refused = 0;
  // Capturing a stack for each refusal costs more than the decoding.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  onTestFinished(() => {
    Error.stackTraceLimit = stackTraceLimit;
  });
  // A short patch has few cuts and flips, so the same mutant comes up again and again.
  const tried = new Set();
  for (let run = 0; run < RUNS; run++) {
    const mutant = mutate(patch, random);
    if (tried.size === tried.add(latin1(mutant)).size) continue;
    for (const attempt of [() => read(mutant), () => format && inspectPatch(mutant, format)]) {
      try {
        const result = attempt();
        if (result instanceof Promise) await result;
      } catch (error) {
        if (!(error instanceof PatchError && error.offset >= 0 && error.offset <= mutant.length))
          throw new Error(Buffer.from(mutant).toString("hex"), { cause: error });
        refused++;
      }
    }
  }
  expect(refused).toBeGreaterThan(tried.size / 4);
});

test("the formats that can notice a wrong old file do", () => {
  const wrong = Uint8Array.from(old, (byte, i) => (i === 500 ? byte ^ 1 : byte));
  for (const params of [{ format: "fossil" }, { format: "git-binary" }, { checksum: true }]) {
    expect(() => vcdiff.decode(wrong, vcdiff.encode(old, next, params), params)).toThrow(/old file/);
  }
  for (const params of [{ format: "dez" }, { format: "git" }]) {
    expect(() => vcdiff.decode(concat(old, noise(1)), vcdiff.encode(old, next, params), params)).toThrow(
      /old file of 900 bytes/,
    );
  }
});

test("a header's word alone allocates nothing, and the limit holds for every format", () => {
  const before = process.memoryUsage().arrayBuffers;
  expect(() => fossil.decode(EMPTY, bytes("~~~~~\n0;"))).toThrow(/0 bytes, but 1073741823 are declared/);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 20);
  const cases = [...FORMAT_NAMES.map((format) => [vcdiff, { format }]), [wharf, {}], [gzip, {}], [brotli, {}]];
  for (const [algorithm, params] of cases) {
    const patch = algorithm.encode(old, next, params);
    expect(() => algorithm.decode(old, patch, params, { maxOutputBytes: next.length - 1 })).toThrow(/--max-output/);
    expect(algorithm.decode(old, patch, params, { maxOutputBytes: next.length }).length).toBe(next.length);
  }
});
