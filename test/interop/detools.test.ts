/** Patches that detools wrote, and LZMA streams that xz wrote. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { applyPatch, findFormat, inspectPatch, PatchError, percival } from "../../dist/algorithms/index.js";
import { decodeFile } from "../../dist/harness/index.js";
import { concat, EMPTY, hex, LICENSES, noise, same } from "../data.js";
import { cursorOver, fields, unshrink } from "../detools-patches.js";
import { need, sandbox, vectors } from "../sandbox.js";

const UNSUPPORTED = { "foo/zstd.patch": /zstd is not supported/, "foo/lz4.patch": /LZ4 is not supported/ };

test("detools' own patches are applied or refused", async (context) => {
  const folder = vectors(context, "detools");
  const read = (name) => readFileSync(join(folder, name));
  const box = sandbox();
  const cases = parse(read("cases.csv"), { columns: true });
  expect(cases.length).toBeGreaterThan(30);
  for (const { patch, old, new: next, expect: outcome } of cases) {
    const decode = (format) => decodeFile(join(folder, old), join(folder, patch), box.path("out"), { format });
    if (outcome === "refused") {
      await expect(decode(patch.includes("in-place") ? "detools-in-place" : "detools"), patch).rejects.toThrow(
        PatchError,
      );
    } else if (patch in UNSUPPORTED) {
      await expect(decode(undefined)).rejects.toThrow(UNSUPPORTED[patch]);
    } else {
      await decode(undefined);
      expect(same(box.read("out"), read(next)), patch).toBe(true);
    }
  }
});

function percivalsBody(old, next) {
  const patch = cursorOver(percival.encode(old, next, { format: "detools" }));
  expect([patch.take(1)[0], patch.number()]).toEqual([4, next.length]);
  const stream = patch.rest();
  return { stream, body: unshrink(stream) };
}

test("percival's body is that of detools' uncompressed patch", (context) => {
  const [old, next, patch] = ["old", "new", "none.patch"].map((name) =>
    readFileSync(join(vectors(context, "detools"), "foo", name)),
  );
  expect(same(percivalsBody(old, next).body, patch.subarray(3))).toBe(true);
});

test("on the ESP8266 firmware, percival's body holds bsdiff's triples", (context) => {
  need(context, "bsdiff");
  const paths = ["old", "new"].map((side) => join(vectors(context, "detools"), `firmware/esp8266.${side}`));
  const [old, next] = paths.map((path) => readFileSync(path));
  const box = sandbox();
  box.exec("bsdiff", [...paths, "p"]);
  const { stream, body } = percivalsBody(old, next);
  const plain = fields(hex("00"), next.length, body);
  const instructions = (patch, format) => {
    const all = [];
    inspectPatch(patch, format, ({ kind, from, length }) => all.push(`${kind} ${from} ${length}`));
    return all;
  };
  expect(instructions(plain, "detools")).toEqual(instructions(box.read("p"), "bsdiff40"));
  expect(same(applyPatch(findFormat("detools"), old, plain), next)).toBe(true);
  // The shortest parse, after the byte that gives the window. detools' own patch has 96,957 bytes.
  expect(stream.length - 1).toBe(94_416);
});

test.for(["preset=6", "lc=0,lp=2,pb=0", "lc=4,lp=0,pb=4,mode=fast"])(
  "xz's LZMA with %s is read",
  (options, context) => {
    need(context, "xz");
    const lzma = (body) => sandbox().exec("xz", ["--format=lzma", `--lzma1=${options}`], body);
    const next = concat(...LICENSES.gpl, noise(3000), new Uint8Array(5000), ...LICENSES.lgpl, noise(3000));
    const apply = (stream, length = next.length) =>
      applyPatch(findFormat("detools"), EMPTY, fields(hex("01"), length, stream));
    const body = fields(0, 0, next.length, next, 0);
    const stream = lzma(body);
    expect(same(apply(stream), next)).toBe(true);
    expect(() => apply(stream.subarray(0, -1))).toThrow(/ends too soon/);
    expect(() => apply(concat(stream, hex("00")))).toThrow(/data after the LZMA stream/);
    expect(() => apply(lzma(new Uint8Array(2 ** 20)), 7)).toThrow(/LZMA stream holds more than 7 bytes/);
    stream.writeBigUInt64LE(BigInt(body.length), 5);
    expect(same(apply(stream), next)).toBe(true);
    stream.writeBigUInt64LE(BigInt(body.length + 1), 5);
    expect(() => apply(stream)).toThrow(/damaged/);
  },
);
