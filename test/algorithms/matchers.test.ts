import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  dez,
  FORMATS,
  fossil,
  inspectPatch,
  LimitError,
  myers,
  optimal,
  ParamError,
  rsync,
  rsyncDelta,
  rsyncSignature,
  vcdiff,
  webrun,
} from "../../dist/algorithms/index.js";
import { PUBLISHED } from "../../scripts/article/published.js";
import { bytes, concat, EMPTY, hex, LICENSES, latin1, MATCHERS, noise, same, samplePairs } from "../data.js";
import { vectors } from "../sandbox.js";

const FOX = "The quick brown fox jumps over the lazy dog.";

describe("fossil", () => {
  test.each([
    ["", "", "0\n0:0;"],
    [FOX, "", "0\n0;"],
    ["", "abc", "3\n3:abc1XObC0;"],
    [FOX, `A ${FOX}`, "j\n2:A h@0,1MRNWt;"],
    [FOX, FOX.slice(0, 16), "G\nG:The quick brown 2WTPxL;"],
    [FOX, FOX.slice(0, 17), "H\nH@0,6TPxL;"],
    ["", "\xff".repeat(8), `8\n8:${"\xff".repeat(8)}3~~~~z;`],
    ["0123456789abcdef!", "0123456789.......", "H\nA@0,7:.......3toSJ6;"],
    ["\0".repeat(4801), "\0".repeat(4200), "11d\nzX@CW,37@17l,0;"],
  ])("writes Fossil's bytes, case %#", (old, next, patch) => {
    expect(latin1(fossil.encode(bytes(old), bytes(next)))).toBe(patch);
  });

  test("gives 28,661 bytes on gpl", () => expect(fossil.encode(...LICENSES.gpl).length).toBe(28661));

  test.each([2, 3, 16, 17])("with nhash=%i, what an earlier call left in memory changes nothing", (nhash) => {
    for (const [old, next] of samplePairs(60)) {
      const [afterZeros, afterNoise] = [new Uint8Array(2 ** 17), noise(2 ** 17)].map((filler) => {
        fossil.encode(filler, EMPTY);
        return fossil.encode(old, next, { nhash });
      });
      expect(same(afterZeros, afterNoise) && same(fossil.decode(old, afterNoise), next)).toBe(true);
    }
  });

  test("passes the fossil-delta-js vectors", (context) => {
    const folder = vectors(context, "fossil-delta-js");
    for (const name of "12345") {
      const [old, next, patch] = ["origin", "target", "delta"].map((file) => readFileSync(join(folder, name, file)));
      expect(same(fossil.encode(old, next), patch)).toBe(true);
      expect(same(fossil.decode(old, patch), next)).toBe(true);
    }
  });
});

describe("dez", () => {
  test.each(PUBLISHED)(
    "with skip=1, hsize=%i and hstep=%i is within 1%% of the post's %i",
    (hsize, hstep, published) => {
      expect(Math.abs(dez.encode(...LICENSES.gpl, { hsize, hstep, skip: 1 }).length / published - 1)).toBeLessThan(
        0.01,
      );
    },
  );

  test("copies from earlier output only with selfCopy", () => {
    const next = concat(noise(1000), noise(1000));
    expect(
      [false, true].map((selfCopy) => inspectPatch(dez.encode(EMPTY, next, { selfCopy }), "dez").copiedBytes),
    ).toEqual([0, 1000]);
  });
});

describe("bounds leave the licence texts unchanged", () => {
  test.each([
    [dez, { probes: 2 ** 20 }],
    [webrun, { candidates: 2 ** 20 }],
  ])("case %#", (algorithm, unbounded) => {
    for (const pair of Object.values(LICENSES))
      expect(same(algorithm.encode(...pair), algorithm.encode(...pair, unbounded))).toBe(true);
  });
});

describe("rsync", () => {
  test("makes its delta from the signature alone", async () => {
    const patch = await rsyncDelta(await rsyncSignature(bytes("abcdefghij"), { blockSize: 4 }), bytes("abcdXYefghij"));
    expect(patch).toEqual(hex("72 73 02 36 | 45 00 04 | 02 58 59 | 45 04 06 | 00"));
  });

  test.each([
    ["rollsum", "md4", "72730136", "03040183 a448017aaf21d852"],
    ["rollsum", "blake2", "72730137", "03040183 bddd813c63423972"],
    ["rabinkarp", "md4", "72730146", "66298923 a448017aaf21d852"],
    ["rabinkarp", "blake2", "72730147", "66298923 bddd813c63423972"],
  ])("signs abc with %s and %s", async (rolling, hash, magic, record) => {
    expect(await rsync.signature(bytes("abc"), { rolling, hash, sumSize: 8 })).toEqual(
      hex(`${magic} 00000100 00000008 ${record}`),
    );
  });
});

describe("vcdiff and optimal", () => {
  test.each([
    ["gpl", 13032, 12049],
    ["lgpl", 2244, 2052],
    ["gfdl", 1831, 1648],
  ])("are smaller than xdelta3 on %s", (pair, usual, best) => {
    expect(vcdiff.encode(...LICENSES[pair]).length).toBeLessThanOrEqual(usual);
    expect(optimal.encode(...LICENSES[pair]).length).toBeLessThanOrEqual(0.9 * best);
  });

  test.each([vcdiff, optimal])("$name does not enlarge unrelated data with chance matches", (algorithm) => {
    const [old, next] = [noise(400_000, 1), noise(400_000, 2)];
    expect(algorithm.encode(old, next).length).toBe(next.length + 22);
  });

  test("the writer uses RUN, both kinds of paired opcode and all nine address modes", () => {
    const patch = optimal.encode(LICENSES.gpl[0], concat(LICENSES.gpl[1], new Uint8Array(99)));
    let at = 6;
    const int = () => {
      let value = 0;
      do value = value * 128 + (patch[at] & 127);
      while (patch[at++] & 128);
      return value;
    };
    const [, , , , , data, instructions] = Array.from({ length: 8 }, int);
    const used = new Set();
    at += data;
    for (const end = at + instructions; at < end; ) {
      const opcode = patch[at++];
      const isCopy = opcode >= 19 && opcode < 163;
      used.add(
        isCopy
          ? (opcode - 19) >> 4
          : opcode === 0
            ? "run"
            : opcode < 19
              ? "add"
              : opcode < 247
                ? "add+copy"
                : "copy+add",
      );
      if (opcode < 2 || (isCopy && (opcode - 19) % 16 === 0)) int();
    }
    expect(used).toEqual(new Set([0, 1, 2, 3, 4, 5, 6, 7, 8, "run", "add", "add+copy", "copy+add"]));
  });

  test.each(FORMATS.filter(({ compresses }) => !compresses).map(({ name }) => name))(
    "optimal beats every other matcher in %s",
    async (format) => {
      const sizes = await Promise.all(
        MATCHERS.map(async (matcher) => (await matcher.encode(...LICENSES.gpl, { format })).length),
      );
      expect(MATCHERS[sizes.indexOf(Math.min(...sizes))].name).toBe("optimal");
    },
  );
});

describe("webrun", () => {
  test("`every` finds one block anywhere, and `aligned` needs it aligned", () => {
    const old = noise(200);
    const copied = (index, from) =>
      inspectPatch(webrun.encode(old, old.subarray(from, from + 16), { index }), "fossil").copiedBytes;
    expect([copied("every", 5), copied("aligned", 5), copied("aligned", 32)]).toEqual([16, 0, 16]);
  });
});

describe("myers", () => {
  function longestCommon(a, b) {
    let row = new Array(b.length + 1).fill(0);
    for (const x of a) {
      const before = row;
      row = [0];
      for (const [j, y] of b.entries()) row.push(x === y ? before[j] + 1 : Math.max(before[j + 1], row[j]));
    }
    return row.at(-1);
  }

  test("copies a longest common subsequence, by byte and by line", () => {
    const letters = fc.array(fc.constantFrom(..."abcdef"), { maxLength: 25 });
    const property = fc.property(letters, letters, (a, b) => {
      const copied = (unit, end) =>
        inspectPatch(
          myers.encode(...[a, b].map((list) => bytes(list.map((x) => x + end).join(""))), { unit }),
          "fossil",
        ).copiedBytes;
      expect([copied("byte", ""), copied("line", "\n") / 2]).toEqual([longestCommon(a, b), longestCommon(a, b)]);
    });
    fc.assert(property, { seed: 3 });
  });

  test("stops at its bound and says so", () => {
    expect(() => myers.encode(...LICENSES.gpl, { unit: "byte", maxSteps: 1 })).toThrow(/bound of 1 million.*maxSteps/);
  });
});

test("the library checks parameters and input sizes", () => {
  expect(() => dez.encode(EMPTY, EMPTY, { hsize: 0 })).toThrow(ParamError);
  expect(() => dez.encode(EMPTY, EMPTY, { hsise: 4 })).toThrow('Did you mean "hsize"?');
  expect(() => optimal.encode(new Uint8Array(optimal.maxInputBytes + 1), EMPTY)).toThrow(LimitError);
});
