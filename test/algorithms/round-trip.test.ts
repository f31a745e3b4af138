import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { lower } from "../../dist/algorithms/formats/lower.js";
import * as codecs from "../../dist/algorithms/index.js";
import { bytes, concat, EMPTY, FORMAT_NAMES, LICENSES, MATCHERS, noise, pairs, same } from "../data.js";

const { BUILT_INS, EditScript, inspectPatch } = codecs;

/** Every parameter but a format's own, with numbers kept small enough to matter on small files. */
function paramsOf({ params }) {
  const arbitrary = ({ values, min, max, default: value }) => {
    if (values) return fc.constantFrom(...values);
    return typeof value === "boolean" ? fc.boolean() : fc.integer({ min, max: Math.min(max, min + 300) });
  };
  const entries = Object.entries(params).filter(([key, spec]) => key !== "maxSteps" && !spec.format);
  return fc.record(
    Object.fromEntries(entries.map(([key, spec]) => [key, fc.oneof(fc.constant(spec.default), arbitrary(spec))])),
  );
}

describe.each(BUILT_INS.filter(({ unavailable }) => !unavailable?.()))("$name", (algorithm) => {
  test("round-trips with any parameters, repeatably, and leaves its inputs alone", async () => {
    const property = fc.asyncProperty(pairs, paramsOf(algorithm), async ([old, next], params) => {
      fc.pre(!algorithm.validate?.(params) && (params.unit !== "byte" || old.length + next.length < 2000));
      const before = concat(old, next);
      const patch = await algorithm.encode(old, next, params);
      expect(same(algorithm.decode(old, patch, params), next)).toBe(true);
      expect(same(await algorithm.encode(old, next, params), patch)).toBe(true);
      expect(same(concat(old, next), before)).toBe(true);
    });
    await fc.assert(property, { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 3000) / 25 });
  });
});

/** On the plainest cases many matchers write the same bytes, which need reading only once. */
const read = new Set();

describe.each(MATCHERS)("$name in every format", (algorithm) => {
  const equal = noise(65537);
  const cases = [
    [EMPTY, EMPTY],
    [bytes("a"), EMPTY],
    [EMPTY, new Uint8Array(2 ** 20).fill(7)],
    [equal, equal],
    LICENSES.gfdl,
  ];
  test.each(FORMAT_NAMES)("%s", async (format) => {
    for (const [i, [old, next]] of cases.entries()) {
      const patch = await algorithm.encode(old, next, { format });
      const key = `${format} ${i} ${createHash("sha1").update(patch).digest("hex")}`;
      if (read.has(key)) continue;
      expect(same(algorithm.decode(old, patch, { format }), next)).toBe(true);
      let covered = 0;
      const anatomy = inspectPatch(patch, format, ({ length }) => (covered += length));
      expect(covered).toBe(next.length);
      expect(anatomy.instructions).toBeGreaterThanOrEqual(0);
      expect(codecs.recogniseFormat(patch)).toBe(format === "git" ? undefined : format);
      read.add(key);
    }
  });
});

describe("lowering", () => {
  const edits = ({ count, kinds, froms, lengths }) =>
    Array.from({ length: count }, (_, i) => [kinds[i], kinds[i] ? froms[i] : 0, lengths[i]]);
  const script = new EditScript();
  script.copy(100, 20);
  script.insert(5);
  script.copyNew(10, 15);
  script.run(9);

  test("traces a copy from output back to old, and spells out the rest", () => {
    expect(edits(lower(script, { copyNew: false, run: false }))).toEqual([
      [1, 100, 20],
      [0, 0, 5],
      [1, 110, 10],
      [0, 0, 14],
    ]);
  });

  test("keeps edits inside their windows", () => {
    const old = noise(500);
    const next = concat(old, old.subarray(3), noise(90, 2), noise(90, 2), old);
    const whole = codecs.vcdiff.encode(old, next, { format: "dez" });
    const replay = new EditScript();
    const kinds = { insert: 0, copy: 1, "copy-new": 2, run: 3 };
    inspectPatch(whole, "dez", ({ kind, from, length }) => replay.push(kinds[kind], from ?? 0, length));
    for (const window of [16, 100, 501, 1000]) {
      const patch = codecs.writePatch(codecs.findFormat("vcdiff"), replay, old, next, { window });
      expect(same(codecs.vcdiff.decode(old, patch), next)).toBe(true);
    }
  });
});
