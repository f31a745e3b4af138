import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { DEFAULT_TABLE } from "../../dist/algorithms/formats/vcdiff/code-table.js";
import { PatchError, vcdiff } from "../../dist/algorithms/index.js";
import { bytes, EMPTY, hex, latin1, noise, same } from "../data.js";
import { filesUnder, need, sandbox, vectors } from "../sandbox.js";

const int = (value) => (value < 128 ? [value] : [...int(value >> 7).map((byte) => byte | 128), value & 127]);
const sized = (list) => [...int(list.length), ...list];
const HEADER = [0xd6, 0xc3, 0xc4, 0, 0];

function body(length, data, instructions, addresses) {
  return [
    ...int(length),
    0,
    ...[data, instructions, addresses].flatMap((section) => int(section.length)),
    ...data,
    ...instructions,
    ...addresses,
  ];
}
const window = (start, ...rest) => [...start, ...sized(body(...rest))];
const decode = (old, ...parts) => latin1(vcdiff.decode(bytes(old), Uint8Array.from(parts.flat())));

/** A patch with every opcode, and its output, worked out from the RFC's table with none of the product's code. */
function everyOpcode() {
  const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
  const table = [
    [["run", 0]],
    ...range(0, 17).map((size) => [["add", size]]),
    ...range(0, 8).flatMap((mode) => [0, ...range(4, 18)].map((size) => [["copy", size, mode]])),
    ...range(0, 8).flatMap((mode) =>
      range(1, 4).flatMap((add) =>
        range(4, mode < 6 ? 6 : 4).map((size) => [
          ["add", add],
          ["copy", size, mode],
        ]),
      ),
    ),
    ...range(0, 8).map((mode) => [
      ["copy", 4, mode],
      ["add", 1],
    ]),
  ];
  const file = noise(5000);
  const space = [...file.subarray(100, 4100)];
  const [data, instructions, addresses, near, cache] = [[], [], [], [0, 0, 0, 0], new Array(768).fill(0)];
  let copies = 0;
  for (const [opcode, parts] of table.entries()) {
    instructions.push(opcode);
    for (const [type, fixed, mode] of parts) {
      const size = fixed || 21;
      if (!fixed) instructions.push(size);
      if (type !== "copy") {
        const fresh = [...noise(type === "run" ? 1 : size, opcode)];
        data.push(...fresh);
        space.push(...(type === "run" ? new Array(size).fill(fresh[0]) : fresh));
        continue;
      }
      const cached = cache.findLast((address, slot) => slot >> 8 === mode - 6 && address >= 768 && address < 3900);
      const address =
        mode === 0
          ? 800 + ((opcode * 131) % 3000)
          : mode === 1
            ? space.length - 3 - (opcode % 9)
            : mode < 6
              ? near[mode - 2] + 1
              : cached;
      addresses.push(...(mode >= 6 ? [address % 256] : int([address, space.length - address][mode] ?? 1)));
      for (let i = 0; i < size; i++) space.push(space[address + i]);
      near[copies++ % 4] = address;
      cache[address % 768] = address;
    }
  }
  const next = Uint8Array.from(space.slice(4000));
  const patch = Uint8Array.from([
    ...HEADER,
    ...window([1, ...int(4000), 100], next.length, data, instructions, addresses),
  ]);
  return { opcodes: table.length, old: file, next, patch };
}

describe("all 256 opcodes and nine modes, with a segment shorter than old and cached addresses over 768", () => {
  const { opcodes, old, next, patch } = everyOpcode();
  test("decode", () => {
    expect(opcodes).toBe(256);
    expect(same(vcdiff.decode(old, patch), next)).toBe(true);
  });
  test("mean the same to xdelta3", (context) => {
    need(context, "xdelta3");
    expect(same(sandbox({ old, patch }).exec("xdelta3", ["-d", "-c", "-s", "old", "patch"]), next)).toBe(true);
  });
});

test("a window with no source, and then a VCD_TARGET window", () => {
  expect(decode("", HEADER, window([0], 6, [...bytes("abcdef")], [7], []), window([2, 4, 2], 4, [], [20], [0]))).toBe(
    "abcdefcdef",
  );
  expect(() => decode("", HEADER, window([2, 4, 0], 4, [], [20], [0]))).toThrow(/not yet written/);
});

test("xdelta3's application header and Adler-32", () => {
  const patch = (sum) => [...hex(`d6c3c400 04 03 612f2f | 04 0d 03 00 03 01 00 ${sum} 616263 04`)];
  expect(decode("", patch("024d0127"))).toBe("abc");
  expect(() => decode("", patch("024a0126"))).toThrow(/checksum/);
});

test("open-vcdiff's interleaving, and its checksum that starts from 0", () => {
  expect(decode("", [...hex("d6c3c453 00 04 0d 03 00 00 04 00 92a88226 04 616263")])).toBe("abc");
  expect(() => decode("", [...hex("d6c3c453 00 04 0d 03 00 00 04 00 92b48227 04 616263")])).toThrow(/checksum/);
  expect(decode("abcd", [0xd6, 0xc3, 0xc4, 0x53, 0], window([1, 4, 0], 7, [], [2, 120, 22, 0], []))).toBe("xabcdxa");
});

test("a copy may cross the segment's end only in an open-vcdiff file", () => {
  expect(() => decode("abcd", HEADER, window([1, 4, 0], 7, [120], [2, 22], [0]))).toThrow(/crosses/);
});

describe("a custom code table", () => {
  // Opcode 2 becomes an ADD of 3, where the default has an ADD of 1.
  const change = body(1536, [3], [19, ...int(514), 2, 19, ...int(1021)], [0, ...int(515)]);
  const file = [...HEADER, 1, ...int(1536), 0, ...sized(change)];
  test.each([
    ["draft", sized([4, 3, ...change])],
    ["RFC", sized([4, 3, ...sized(change)])],
    ["open-vcdiff", [4, 3, ...file]],
    ["no caches", sized([0, 0, ...file])],
  ])("in the %s wrapping", (_, table) => {
    expect(DEFAULT_TABLE[514]).toBe(1);
    expect(decode("", [0xd6, 0xc3, 0xc4, 0, 2], table, window([0], 7, [...bytes("abc")], [2, 20], [0]))).toBe(
      "abcabca",
    );
  });
});

test("DJW and FGK are named, with the command that applies them", () => {
  const packedWith = (id) => () => vcdiff.decode(EMPTY, hex(`d6c3c400 01 ${id} | 00 07 01 01 01 01 00 61 02`));
  expect(packedWith("01")).toThrow(/DJW.*xdelta3 -d -s OLD PATCH NEW/);
  expect(packedWith("10")).toThrow(/FGK.*xdelta3 -d -s OLD PATCH NEW/);
  expect(packedWith("07")).toThrow("unknown secondary compressor 7");
  expect(decode("", [...hex("d6c3c400 01 02 | 00 07 01 00 01 01 00 61 02")])).toBe("a");
});

test("Ably's 49 valid cases decode, and its 33 invalid ones are refused", (context) => {
  const root = vectors(context, "ably-vcdiff-tests");
  const counts = { valid: 0, invalid: 0 };
  for (const file of filesUnder(root).filter((name) => name.endsWith("delta.vcdiff"))) {
    const [old, next, patch] = ["source", "target", "delta.vcdiff"].map((name) =>
      readFileSync(join(root, dirname(file), name)),
    );
    if (file.includes("negative")) expect(() => vcdiff.decode(old, patch), file).toThrow(PatchError);
    else expect(same(vcdiff.decode(old, patch), next), file).toBe(true);
    counts[file.includes("negative") ? "invalid" : "valid"]++;
  }
  expect(counts).toEqual({ valid: 49, invalid: 33 });
});
