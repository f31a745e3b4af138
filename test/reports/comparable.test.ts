import { expect, test } from "vitest";
import { commonSize, lowestOf, valuesOn } from "../../dist/reports/analysis/comparable-sets.js";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { frontsOn } from "../../dist/reports/analysis/fronts.js";
import { notablePairs } from "../../dist/reports/analysis/notable-pairs.js";
import { profilesOf, shareWithin } from "../../dist/reports/analysis/profiles.js";
import { updateCostsOn } from "../../dist/reports/analysis/update-time.js";
import { ratiosChart } from "../../dist/reports/charts/ratios.js";
import { fakeResults } from "./fake-results.js";

const labels = (items) => items.map(({ entry }) => entry.label).join();
const timed = (ms) => ({ rounds: [{ batch: 1, samples: [ms] }] });

test("calls are not ranked with processes, raw sizes with compressed ones, or times below the floor", () => {
  const dataset = new Dataset(
    fakeResults(["p"], [["a"], ["b"], ["x"], ["y"]], (_cell, _pair, c) => {
      const phase = timed([2, 1, 9, 3][c]);
      return { timing: c < 2 ? "call" : "process", compresses: c === 1, encode: phase, decode: phase };
    }),
  );
  const [pair] = dataset.pairs;
  expect(frontsOn(dataset, pair).map(({ front }) => labels(front))).toEqual(["b,a", "x"]);
  expect(
    updateCostsOn(pair, dataset.entries, dataset.matching).map((set) =>
      set.map(({ bits, decodeMs }) => `${bits / 8} ${decodeMs}`),
    ),
  ).toEqual([
    ["1000 2", "1100 1"],
    ["1200 10", "1300 10"],
  ]);
  expect(lowestOf("encode_ms", valuesOn(pair, "encode_ms", dataset.entries.slice(2)))).toBeUndefined();
  expect([dataset.entries, dataset.entries.slice(2)].map(commonSize)).toEqual(["sent_bytes", "patch_bytes"]);
});

test("among many pairs, the failure, the worst and the best all show", () => {
  const names = Array.from({ length: 20 }, (_, i) => `p${i}`);
  const dataset = new Dataset(
    fakeResults(names, [["a"], ["b"]], (_cell, p, c) => {
      if (c === 1 && p === 17) return { status: "error", message: "no" };
      return { compressedBytes: c === 0 ? 100 : ({ 13: 1260, 15: 50 }[p] ?? 100) };
    }),
  );
  expect(notablePairs(dataset, 4).map(({ name }) => name)).toEqual(["p13", "p15", "p17", "p19"]);
  expect(ratiosChart(dataset)[0].spec.concat[0].data.values.flatMap(({ worst }) => worst ?? [])).toEqual([
    "12.6× on p13",
  ]);
  const [profile] = profilesOf(dataset, "compressed_bytes", dataset.entries);
  expect(profile.curves.map((curve) => [1, 2, 100].map((factor) => shareWithin(curve, factor, profile)))).toEqual([
    [0.95, 1, 1],
    [0.9, 0.9, 0.95],
  ]);
});
