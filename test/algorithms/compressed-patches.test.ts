import { createHash } from "node:crypto";
import { brotliCompressSync, brotliDecompressSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { dcb, dcz } from "../../dist/algorithms/dictionaries/index.js";
import { summariseDictionaryPatch } from "../../dist/algorithms/dictionaries/summary.js";
import { dictionaryAlgorithm } from "../../dist/algorithms/dictionaries/transport.js";
import {
  inspectPatch,
  LimitError,
  ParamError,
  PatchError,
  recogniseFormat,
  vcdiff,
} from "../../dist/algorithms/index.js";
import { Random } from "../../dist/statistics/random.js";
import { bytes, concat, EMPTY, hex, LICENSES, noise, same } from "../data.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 300);
const old = LICENSES.gpl[0].subarray(0, 900);
const next = concat(
  ...Array.from({ length: 40 }, (_, i) => concat(old.subarray(i * 7), bytes(`<${i * i}>`), old.subarray(0, 300 + i))),
);

function expectDamageRefused(patch, read) {
  const random = new Random(patch.length);
  let refused = 0;
  for (let run = 0; run < RUNS; run++) {
    const mutant = patch.slice(0, run % 8 === 0 ? random.below(patch.length) : undefined);
    mutant[random.below(patch.length)] ^= 1 + random.below(255);
    try {
      read(mutant);
    } catch (error) {
      if (!(error instanceof PatchError) || error.offset > mutant.length) throw error;
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(RUNS / 2);
}

describe("xdelta3's LZMA", () => {
  // From `xdelta3 -e -A= -W 16384`, version 3.0.11.
  const patch = hex(`
    d6c3c400010205870400871081800007836182018120e0539dce8416fd377a585a000000ff12d941020021010c0000008f98419ce002
    1501c05d001e0c043e349c773fa34a407b83187eec42b075541aa13a59ef5c419818f178bec71ccfb6295b47a9536ac32c7f7b25d080
    4a6f503aca720b60dae4a711d6063000c19eaae8a0b548eec00d50f909fab6d2603bee69e5463d8731d4452b0dfd96ee4fcceee13e19
    fccd358bdb6e1f959ec692f4c4f39977d4db41dd7f4881714ceede842033e02ffd6eb63e18182f3fb0fd79d8c236ad4f6f044ef4745b
    167150740887bba607f91ac9281a323e061ec2a78ec6b2c906828707ea79d9ee21bdc39b62cc0c19ec8f661274a3e202b967ce3a2e51
    74b2c0f3f901cfbd94646557e03f1b922dcd8c106fb8a327cbe108ef3744349c4ce05d57ea91c0f6ea2c0fe8e689bb7d560cd448d755
    7cdac45e0076d2a7069fa1e4e4e84193d255df340bf8760c85501079946b7a474b84577c0531231f90d3b9ff0ac2bd4877e6a4dc0cf7
    cc217b6d3ae787d46a29293b349878caeb34ef1d254c2c1536f4b9532a923a5465c6a9af29e7ec620b2f1fa54359084ac57bc48cf075
    a27913bb73f1273dac1ac1585bc982e9f5270b1fe95d1ba570adb9e432d8e465ca166ebd7ca01724321983d6abcb739863eeacea84bb
    23bcca4b6660e3aebba8a51d56e1ebde517266354f816dfd377a585a000000ff12d941020021010c0000008f98419ce000ec00e05d00
    09a2ae7c3fd088210cf0f7d37f003930e5d91f19b1ff9e9dd5075d51dba25b15a5f5a3deb685f1dac292737a94c9799e769fed9e0da4
    0b5bfe0e68e746369adcce73759a6b8a7d2c02e3f8f99d292152e6b578bef240dd3e505a5c1d4406053d8c145ecfbe032b99a78eeb46
    7536971aa3b3a1997ca8bace11e5c35a30af22601f64642e333f4da51cf90503d2750c1ef7c11d8ba77cc9ff1953a60c7577989f44cd
    b096c04f72e6ac0cd8ebd0b47e857fce6cf1da3bcadeabcaf1d06214963b0f4f29bbc3b33535977034cb38349273acc6f9c57e779ec5
    39d4764c2ba09e008103fd377a585a000000ff12d941020021010c0000008f98419c010082001b24301d8225671a49263d4e046a1a30
    0b8118472984486b6b6b1c81341a75006386148169820a760f2213853e86600f0481005a4437874c810b132b892c8509438203168219
    8920078446845a078440845b07843a845a1c89099b2a852687238c649376887c833f925d078e09a2004f00916a07886c8d5d87590788
    66b53c837d07048335818000076081428106cc43feda8415800214005800c0a32585e958be3c9bf010e95aac3a110394559108563ce4
    f21bef60485d71bcf6d75d572f4ea182b64e40405e39718eb0906879667a56d53426b44287a330593cc95982cfbd702531b8a174a54c
    7ba76678c4436be40168816d8000ec00ba0001b2b6bb559d9d22035edc2549af39bf314a22fff590b14eb337962d87ec6bdb23773ec1
    bf286392a6755fd73eb365bd4162f8e127de8180dd686a289d9a4ab2e4969f525d0a040bc54c8b301bd1c4821647b698efc272f94de9
    389558e0078aebb29177ef5e0de68a1a2bc9fe7dcad1cc8707986d218f91d88e013222d1dd6bc84253d15e83b3493aafdf1cfab26d57
    4c4df5be9942c5c5fa907d6fd9840eeae91e39f092b613bf70b1ab552ac965c23698e2d9b6ff4f60ddc08104c00083007d5d001f8bc0
    f944c3a1e781af1db92b02d84ab2df2164e773fc97ecbd76bbc5a74a9c25e11f4a8c08e26234da8662807779939e608ebbd44b92c5a7
    52a6ee381ddbeab97e551b6ba4c19813eb71c3f1453da8651cce23f11c74f7b44c2e6249ac7057007f44d090d1b307490e9c7b0356ee
    d5844b762edc1732dbfde2206444048328d37a0781038125749c13c7ba840a800209007b00e4f224ff02f4298faed531624d8330522e
    07876702b7d7e80cf11847e3978c7eb0d7a94ddf9cdcce134ac8b9c31483ff026bededf41d8d281e8275ae5682ca67cb4bfba3f94995
    4a60c6395f41b6970e3615663fd170aacbc9ba54e03a82d827b68c67f670fc789fc57f2802a9b0a4dc901823859d81ed131301f88145
    8000c4009d000474d24adaa8858d294cf6ea0662ea258cf27fd14eef022b1deeee862912173b694e26e812d8c4c449d4e63e136f7bfd
    6089db48cded55629c9bbd72d85cad18f5b3d9c7d9f4974883604b247cc71c0c7260e920e4a451cd2456aa4ff9bb3552bb137f2c29fc
    39d381de64217b83f278195ff5352a5d11132bbe1482f8d4d2e71c2f1ae5ebe29c51ba0831806b091001e58c5269ed80fedfac7a0d78
    0071800070006d0019345aeec620005449849fc01948ab140238eb4c311ea7b2194c69b0f6507c20d1f4919d1aa92093653cb1fc74a5
    d014eee0325aab45e4de18a336c28b4c1824be9f527c9b4cb80da50468b2c5c823114e8ebb6eb799be27c1eeb5bd6140be73b56fcd6e
    7d023094f88aaec320`);

  /** One window that adds `length` bytes, with a compressed data section that says it holds `plain`. */
  function adding(length, plain, chunks) {
    const data = concat(hex(`${plain} fd377a585a000000ff12d941 020021010c0000008f98419c`), chunks);
    const body = concat(Uint8Array.of(length, 1, data.length, 2, 0), data, Uint8Array.of(1, length));
    return concat(hex("d6c3c400 01 02 00"), Uint8Array.of(body.length), body);
  }

  test("runs on across windows, and every byte is accounted for", () => {
    expect(same(vcdiff.decode(old, patch, {}, { maxOutputBytes: next.length }), next)).toBe(true);
    const { header, instructions, addresses, literals, checksum, streams } = inspectPatch(patch, "vcdiff");
    expect(streams.map(({ packedBytes }) => packedBytes)).toEqual([literals, instructions, addresses]);
    expect(header + instructions + addresses + literals + checksum).toBe(patch.length);
  });

  test("the output limit holds, and a section cannot hold more than its window could use", () => {
    expect(() => vcdiff.decode(old, patch, {}, { maxOutputBytes: next.length - 1 })).toThrow("--max-output");
    expect(() => inspectPatch(patch, "vcdiff", undefined, { maxOutputBytes: 100 })).toThrow("--max-output");
    expect(same(vcdiff.decode(EMPTY, adding(3, "03", hex("010002 616263"))), bytes("abc"))).toBe(true);
    expect(() => vcdiff.decode(EMPTY, adding(3, "ff8000", hex("010002 616263")))).toThrow("more than a window");
    expect(() => vcdiff.decode(EMPTY, adding(3, "03", hex("ffffff 0000 5d 00")))).toThrow("chunks hold 2097152");
  });

  test("a chunk hidden in another's tail is not unpacked", () => {
    const zeros = (packedSize) => hex(`e00063 ${packedSize} 5d 00006ea0457800`);
    const packedSize = (length) => (length - 7).toString(16).padStart(4, "0");
    const honest = zeros(packedSize(zeros("0000").length));
    expect(same(vcdiff.decode(EMPTY, adding(100, "64", honest)), new Uint8Array(100))).toBe(true);
    const hiding = concat(zeros(packedSize(2 * honest.length)), honest);
    expect(() => vcdiff.decode(EMPTY, adding(100, "64", hiding))).toThrow("LZMA stream of data is damaged");
  });

  test("damage gives output or a PatchError", () => {
    expectDamageRefused(patch, (mutant) => vcdiff.decode(old, mutant, {}, { maxOutputBytes: 2 ** 20 }));
    expectDamageRefused(patch, (mutant) => inspectPatch(mutant, "vcdiff"));
    expect(same(vcdiff.decode(old, patch), next)).toBe(true);
  });
});

test("a compressor that ignores its dictionary gives no size", () => {
  const deaf = dictionaryAlgorithm({
    name: "deaf",
    magic: [],
    level: { default: 5, min: 5, max: 5 },
    compress: (_old, data) => [brotliCompressSync(data)],
    decompress: (_old, input) => brotliDecompressSync(input.take(input.remaining)),
  });
  expect(() => deaf.encode(old, next)).toThrow(LimitError);
  expect(deaf.unavailable()).toContain("use Node 24");
  expect(() => dcb.encode(old, next, { level: 4 })).toThrow(ParamError);
});

describe.each([
  ["dcb", dcb, "ff444342", 7669],
  ["dcz", dcz, "5e2a4d1820000000", 8497],
])("%s", (name, algorithm, magic, gplBytes) => {
  const reason = algorithm.unavailable();
  const whereAvailable = (title, body) => test(title, (context) => (reason ? context.skip(reason) : body()));

  test("any Node knows the magic, and notices a wrong old file", () => {
    const digest = createHash("sha256").update(old).digest("hex");
    const patch = hex(`${magic} ${digest} 00`);
    expect(recogniseFormat(patch)).toBe(name);
    expect(summariseDictionaryPatch(patch, name)).toMatchObject({ oldSha256: digest, body: 1 });
    expect(() => algorithm.decode(next, patch)).toThrow("another SHA-256");
  });

  test("it is available from Node 24.21, and is a LimitError where it is not", () => {
    const [major, minor] = process.versions.node.split(".").map(Number);
    if (major > 24 || (major === 24 && minor >= 21)) expect(reason).toBeUndefined();
    if (major === 20) expect(() => algorithm.encode(old, next)).toThrow(LimitError);
  });

  whereAvailable("it has its known size on gpl", () => {
    expect(Math.abs(algorithm.encode(...LICENSES.gpl).length / gplBytes - 1)).toBeLessThan(0.01);
  });

  whereAvailable("empty files, and an old file with zstd's dictionary magic, make the round trip", () => {
    const trained = concat(hex("37a430ec"), noise(2000));
    for (const [from, to] of [
      [EMPTY, EMPTY],
      [EMPTY, old],
      [old, EMPTY],
      [trained, trained],
    ])
      expect(same(algorithm.decode(from, algorithm.encode(from, to)), to)).toBe(true);
    expect(algorithm.encode(trained, trained).length).toBeLessThan(100);
  });

  whereAvailable("old stays in reach to the end of a new file that is longer than the window", () => {
    const block = noise(2 ** 16);
    const long = concat(new Uint8Array(2 ** 24 + 1), block);
    const patch = algorithm.encode(block, long, { level: 5 });
    expect(patch.length).toBeLessThan(2000);
    expect(same(algorithm.decode(block, patch), long)).toBe(true);
    expect(() => algorithm.decode(block, patch, {}, { maxOutputBytes: long.length - 1 })).toThrow("--max-output");
  });

  whereAvailable("an old file that is out of reach is refused", () => {
    const { min } = algorithm.params.level;
    expect(() => algorithm.encode(new Uint8Array(2 ** 26), old, { level: min })).toThrow(/reaches only/);
  });

  whereAvailable("a cut, extended or damaged patch gives a PatchError", () => {
    const patch = algorithm.encode(old, next);
    for (let end = 0; end < patch.length; end++)
      expect(() => algorithm.decode(old, patch.subarray(0, end))).toThrow(PatchError);
    expect(() => algorithm.decode(old, concat(patch, hex("00")))).toThrow(PatchError);
    expectDamageRefused(patch, (mutant) => algorithm.decode(old, mutant, {}, { maxOutputBytes: 2 ** 20 }));
  });
});
