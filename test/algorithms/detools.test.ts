import { describe, expect, test } from "vitest";
import { blockOf } from "../../dist/algorithms/formats/bsdiff/block.js";
import { bzip2 } from "../../dist/algorithms/formats/bsdiff/bzip2.js";
import { packHeatshrink } from "../../dist/algorithms/formats/detools/heatshrink.js";
import * as codecs from "../../dist/algorithms/index.js";
import { decodeFile, run } from "../../dist/harness/index.js";
import { bytes, concat, EMPTY, hex, LICENSES, latin1, noise, SMALL, same, samplePairs } from "../data.js";
import { cursorOver, fields, unshrink } from "../detools-patches.js";
import { sandbox } from "../sandbox.js";

const { applyPatch, compose, EditScript, findFormat, inspectPatch, LimitError, recogniseFormat, vcdiff } = codecs;
const IN_PLACE = "detools-in-place";

/** NOR flash: a byte can be written once after its segment is erased. Reading an erased byte is a fault too. */
class Flash {
  constructor(size, segment, image) {
    this.segment = segment;
    this.cells = noise(size, 9);
    this.cells.set(image);
    this.erased = new Uint8Array(size);
  }

  check(address, length, erased) {
    if (address < 0 || address + length > this.cells.length) throw new Error(`${address} is outside the flash`);
    if (this.erased.subarray(address, address + length).includes(1 - erased))
      throw new Error(erased ? `wrote to unerased bytes at ${address}` : `read erased bytes at ${address}`);
  }

  erase(address) {
    if (address % this.segment !== 0 || address >= this.cells.length) throw new Error(`no segment is at ${address}`);
    this.cells.fill(0xff, address, address + this.segment);
    this.erased.fill(1, address, address + this.segment);
  }

  read(address, length) {
    this.check(address, length, 0);
    return this.cells.slice(address, address + length);
  }

  write(address, data) {
    this.check(address, data.length, 1);
    this.cells.set(data, address);
    this.erased.fill(0, address, address + data.length);
  }
}

/** Does what a device does. `flashFor` gets the sizes that the patch declares. */
function update(patch, flashFor) {
  const header = cursorOver(patch.subarray(1));
  const [memory, segment, shift, oldLength, newLength] = Array.from({ length: 5 }, header.number);
  const flash = flashFor(memory, segment);
  if (newLength === 0) return EMPTY;
  for (let i = Math.ceil(Math.min(oldLength, memory - shift) / segment) - 1; i >= 0; i--) {
    flash.erase(i * segment + shift);
    flash.write(i * segment + shift, flash.read(i * segment, segment));
  }
  const body = cursorOver(unshrink(header.rest()));
  for (let at = 0; at < newLength; ) {
    flash.erase(at);
    if (body.number() !== 0) throw new Error("a body names a data format");
    for (let end = Math.min(at + segment, newLength), cursor = Math.max(at + segment, shift); at < end; ) {
      const differences = body.take(body.number());
      const copied = flash.read(cursor, differences.length).map((byte, i) => byte + differences[i]);
      const data = concat(copied, body.take(body.number()));
      flash.write(at, data);
      at += data.length;
      cursor += copied.length + body.number();
    }
  }
  if (body.rest().length > 0) throw new Error("data is left over");
  return flash.read(0, newLength);
}

describe("in place", () => {
  const [front, back] = [noise(1500), noise(1700, 2)];
  const cases = [[concat(front, back), concat(back, front)], [front, concat(back, front)], ...samplePairs(6)];

  test.each([codecs.percival, vcdiff, codecs.fossil, codecs.dez, codecs.optimal])(
    "$name updates a simulated flash",
    (algorithm) => {
      for (const [old, next] of cases) {
        for (const segment of [50, 512, 4096]) {
          const least = Math.ceil(Math.max(old.length, next.length, 1) / segment) * segment;
          for (const memory of [0, least, least + segment, 3 * least]) {
            const params = { format: IN_PLACE, memory, segment };
            const patch = algorithm.encode(old, next, params);
            expect(patch[0]).toBe(0x14);
            const updated = update(patch, (declared) => new Flash(memory || declared, segment, old));
            expect(same(updated, next), JSON.stringify(params)).toBe(true);
            expect(same(algorithm.decode(old, patch, params), next)).toBe(true);
          }
        }
      }
    },
  );

  test("just the copied bytes that are lost become literals", () => {
    const copies = (memory) => {
      const patch = vcdiff.encode(...cases[0], { format: IN_PLACE, memory, segment: 100 });
      return inspectPatch(patch, IN_PLACE).copiedBytes;
    };
    // With no room, old loses its last 200 bytes, and its front is overwritten before it is wanted.
    // Moved up by 1,700, each segment of the front is erased just as it is wanted.
    expect([3200, 3400, 4900, 5000].map(copies)).toEqual([1500, 1700, 1700, 3200]);
  });

  test("the default memory is the larger file and two segments", () => {
    const patch = vcdiff.encode(noise(5000), noise(9000), { format: IN_PLACE });
    const header = cursorOver(patch.subarray(1));
    expect(Array.from({ length: 5 }, header.number)).toEqual([5 * 4096, 4096, 3 * 4096, 5000, 9000]);
  });

  const neverSearches = (params = {}) => compose({ name: "mine", params, match: () => expect.unreachable() });

  test.each([
    [{ memory: 5000 }, /memory=5000 must be a multiple of segment=4096/],
    [{ segment: 0 }, /segment must be a whole number/],
    [
      { memory: 4096 },
      new LimitError("new has 9000 bytes, and does not fit in memory=4096; it must be at least 20480"),
    ],
    [{ memory: 16384 }, /old has 20000 bytes/],
    [{ format: "detools", segment: 512 }, /segment needs format=detools-in-place/],
  ])("%j is refused before the search", (params, error) => {
    expect(() => neverSearches().encode(noise(20000), noise(9000), { format: IN_PLACE, ...params })).toThrow(error);
  });

  test("a matcher keeps a parameter of its own that is called memory", () => {
    const mine = neverSearches({ memory: { default: 3 } });
    expect(mine.validate({ format: "detools", memory: 3 })).toBeUndefined();
    expect(mine.validate({ format: IN_PLACE, memory: 3 })).toMatch(/rename it/);
  });

  test("run sweeps the parameters, and other formats' configs do not carry them", async () => {
    const algorithms = ["fossil", `fossil:format=${IN_PLACE}:memory=4KiB,64KiB`];
    const { cells } = await run({ pairs: ["gfdl"], sizesOnly: true, algorithms, jobs: 1 });
    expect(cells.map(({ params, status }) => [params.memory, status])).toEqual([
      [undefined, "ok"],
      [4096, "unavailable"],
      [65536, "ok"],
    ]);
  });
});

describe("reading", () => {
  const OLD = bytes("0123456789");
  const BODY = fields(0, 3, hex("000001"), 2, bytes("ab"), 4, 2, hex("0000"), 0, 0);
  const NEW = "013ab78";
  const sequential = (code, stream, length = NEW.length) => fields(Uint8Array.of(code), length, stream);
  const apply = (patch, format = "detools", maxOutputBytes = undefined) =>
    latin1(applyPatch(findFormat(format), OLD, patch, { maxOutputBytes }));
  const inBzip2 = (body) => bzip2(blockOf(body));

  test.each([
    ["none", sequential(0, BODY)],
    ["CRLE", sequential(2, concat(hex("00 0a"), BODY.subarray(0, 10), hex("01 04 00")))],
    ["bzip2", sequential(3, inBzip2(BODY))],
    ["heatshrink", sequential(4, packHeatshrink(EMPTY, BODY))],
    ["ESP-IDF's header", concat(hex("10decdfc"), noise(32), new Uint8Array(28), sequential(0, BODY))],
  ])("%s is recognised and applied, but not if it is cut or joined", (_, patch) => {
    expect(recogniseFormat(patch)).toBe("detools");
    expect(apply(patch)).toBe(NEW);
    expect(inspectPatch(patch, "detools")).toMatchObject({ copies: 2, inserts: 1, copiedBytes: 5 });
    for (let end = 0; end < patch.length; end++) expect(() => apply(patch.subarray(0, end))).toThrow(codecs.PatchError);
    expect(() => apply(concat(patch, patch))).toThrow(codecs.PatchError);
  });

  test.each([
    [/zstd is not supported/, sequential(5, BODY)],
    [/LZ4 is not supported/, sequential(6, BODY)],
    [/hdiffpatch is not supported/, sequential(0x21, BODY)],
    [/data format xtensa-lx106 is not supported/, sequential(0, fields(9, 2))],
    [/that of the format detools-in-place/, sequential(0x10, BODY)],
    [/bytes 8 to 11 of old/, sequential(0, fields(0, 0, 0, 8, 3, noise(3), 0, 0), 3)],
    [/bytes -1 to 2 of old/, sequential(0, fields(0, 0, 0, -1, 3, noise(3), 0, 0), 3)],
    [/no such window/, sequential(4, hex("f4 00"))],
  ])("a refusal says %s", (message, patch) => expect(() => apply(patch)).toThrow(message));

  test("in place, erased bytes and an old file of another length are refused", () => {
    const patch = (oldLength, seek) =>
      fields(hex("10"), 20, 5, 5, oldLength, 6, 0, 0, 5, bytes("abcde"), 0, 0, 0, 0, seek, 1, hex("00"), 0, 0);
    expect(apply(patch(10, 0), IN_PLACE)).toBe("abcde5");
    expect(() => apply(patch(10, -1), IN_PLACE)).toThrow(/bytes 4 to 5 of old/);
    expect(() => apply(patch(11, 0), IN_PLACE)).toThrow(/old file of 11 bytes/);
  });

  test.each([
    ["CRLE", 2, () => hex("01 ffffffffff01 00")],
    ["bzip2", 3, () => inBzip2(new Uint8Array(2 ** 18))],
    ["heatshrink", 4, () => concat(hex("bb"), new Uint8Array(2 ** 18).fill(0x7f))],
  ])("a bomb in %s is stopped", (name, code, bomb) => {
    expect(() => apply(sequential(code, bomb()))).toThrow(`the ${name} stream holds more than 7 bytes`);
    expect(() => apply(sequential(code, bomb(), 1000), "detools", 1000)).toThrow(/--max-output/);
    expect(() => inspectPatch(sequential(code, bomb(), 2 ** 40), "detools")).toThrow(/--max-output/);
  });
});

test("seeks after the last byte are not written, since a decoder stops there", () => {
  const script = new EditScript();
  script.copy(0, 4);
  for (const from of [2, 1, 3]) script.copyDiff(from, 0);
  const patch = codecs.writePatch(findFormat("detools"), script, noise(4), noise(4));
  expect(same(unshrink(patch.subarray(2)), fields(0, 4, new Uint8Array(4), 0, -2))).toBe(true);
});

describe("with no magic", () => {
  const box = sandbox();
  const decode = (old, patch) => decodeFile(box.write("old", old), box.write("p", patch), box.path("out"));

  test("git's deltas for tiny old files, and Brotli streams, are not taken for detools", () => {
    // To detools, this delta starts with heatshrink, a length, the default window, and a copy.
    const next = new Uint8Array(68);
    const lookalikes = [hex("04 8401 44"), next, hex("40"), next.subarray(4)];
    expect(recogniseFormat(concat(...lookalikes))).toBeUndefined();
    expect(recogniseFormat(concat(...lookalikes.slice(0, 3)))).toBe("detools");
    for (let length = 0; length < 23; length++) {
      for (const data of [EMPTY, next, noise(length), LICENSES.gpl[0].subarray(0, 300 * length)]) {
        expect(recogniseFormat(codecs.git.encode(noise(length), data))).toBeUndefined();
        expect(recogniseFormat(codecs.brotli.encode(EMPTY, data, { level: length % 10 }))).toBeUndefined();
      }
    }
  });

  test("a file that only starts like a patch is not taken for one", async () => {
    const font = concat(hex("00010000 000f0080"), noise(200));
    await expect(decode(SMALL.old, font)).rejects.toThrow(/starts as a detools patch does.*--format/);
    await expect(decode(font, noise(50))).rejects.toThrow(/no known magic.*--format.*detools/);
    await decode(EMPTY, codecs.gzip.encode(EMPTY, font));
    expect(same(box.read("out"), font)).toBe(true);
  });

  test("inspect lists a patch", () => {
    box.write("p", vcdiff.encode(SMALL.old, SMALL.new, { format: "detools" }));
    expect(box.cli(["inspect", "p"]).stdout).toMatch(/0 {2}copy-diff +2500 from 500\n[\s\S]*Format: detools\b/);
  });
});
