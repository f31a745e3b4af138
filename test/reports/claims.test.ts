/** A winner is named as often as the data allows, and no more. */
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { readResults, summaryCsv } from "../../dist/harness/index.js";
import { ratioWithInterval } from "../../dist/record/units.js";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { hasWinner, rankingsOf } from "../../dist/reports/analysis/rankings.js";
import { summaryOf } from "../../dist/reports/analysis/summary.js";
import { findings } from "../../dist/reports/text/findings.js";
import { generalClaims } from "../../dist/reports/text/general-claims.js";
import { holmSignificant } from "../../dist/statistics/holm.js";
import { meanOverGroups } from "../../dist/statistics/jackknife.js";
import { Random } from "../../dist/statistics/random.js";
import { ROOT } from "../sandbox.js";
import { fakeResults, pairedResults } from "./fake-results.js";

/** Each pair has the sizes of the configs a, b, c and so on, and may have a group and a kind. */
function resultsOf(pairs) {
  const side = { version: "v", bytes: 1e9, sha256: "" };
  const cells = pairs.flatMap(({ sizes }, p) =>
    sizes.map((bytes, c) => {
      const label = String.fromCharCode(97 + c);
      return {
        pair: `p${p}`,
        algorithm: label,
        config: label,
        label,
        params: {},
        status: "ok",
        timing: "call",
        patchBytes: bytes,
        compressedBytes: bytes,
      };
    }),
  );
  const records = pairs.map(({ group, kind = "file" }, p) => ({ name: `p${p}`, kind, group, old: side, new: side }));
  return { pairs: records, cells, contenders: [], skipped: [], settings: {} };
}
const said = (pairs) => findings(new Dataset(resultsOf(pairs))).join("\n");

function sampler(seed) {
  const random = new Random(seed);
  const uniform = () => (random.word() + 1) / 2 ** 32;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  /** Student's t with three degrees of freedom. */
  const heavy = () => normal() / Math.sqrt((normal() ** 2 + normal() ** 2 + normal() ** 2) / 3);
  return { random, normal, heavy };
}

/** The share of 1,000 corpora in which the summary or a finding names a winner. */
function shareWithWinner(corpusOf) {
  let named = 0;
  for (let seed = 1; seed <= 1000; seed++) {
    const dataset = new Dataset(resultsOf(corpusOf(sampler(seed))));
    const decided = summaryOf(dataset, "compressed_bytes").some(
      ({ verdict }) => verdict === "better" || verdict === "worse",
    );
    const claimed = generalClaims(dataset, "sent_bytes").some((claim) => claim.includes("expect"));
    if (decided || claimed || rankingsOf(dataset, "compressed_bytes").some(hasWinner)) named++;
  }
  return named / 1000;
}

/** Groups of one to `most` pairs, which share most of their luck. */
const equalOnAverage =
  (count, most, configs = 2) =>
  ({ random, heavy }) => {
    const pairs = [];
    for (let group = 0; pairs.length < count; group++) {
      const shared = Array.from({ length: configs }, () => 0.2 * heavy());
      for (let left = 1 + random.below(most); left > 0 && pairs.length < count; left--)
        pairs.push({ group: `g${group}`, sizes: shared.map((luck) => 1e6 * Math.exp(luck + 0.05 * heavy())) });
    }
    return pairs;
  };

test.each([
  [3, 2, 2],
  [9, 4, 2],
  [60, 12, 2],
  [9, 1, 8],
])("on %i pairs in groups of up to %i, %i equal contenders seldom get a winner", (...shape) => {
  const share = shareWithWinner(equalOnAverage(...shape));
  expect(share).toBeLessThanOrEqual(0.06);
  expect(share).toBeGreaterThan(0.005);
});

test("a true gain of 5% on 60 pairs, with a spread of 10%, is found", () => {
  const corpus = ({ normal }) =>
    Array.from({ length: 60 }, () => ({ sizes: [1e6, 0.95e6 * Math.exp(0.1 * normal())] }));
  expect(shareWithWinner(corpus)).toBeGreaterThanOrEqual(0.9);
});

test("groups of one give Student's interval, and a repeated pair adds no evidence", () => {
  const alone = meanOverGroups([1, 2, 6], ["a", "b", "c"]);
  expect(alone).toEqual({ mean: 3, variance: expect.closeTo(7 / 3), degrees: 2 });
  expect(meanOverGroups([1, 1, 2, 2, 6, 6], [..."aabbcc"])).toEqual({ ...alone, variance: expect.closeTo(7 / 3) });
  expect([...holmSignificant([0.04, 0.01, 0.03, 0.016], (p) => p, 0.05)]).toEqual([0.01, 0.016]);
});

test("a contender that loses most pairs is no winner, whatever its mean", () => {
  const pairs = Array.from({ length: 61 }, (_, i) => ({ sizes: [1000, i < 34 ? 1010 : 500] }));
  expect(summaryOf(new Dataset(resultsOf(pairs)), "patch_bytes")[1]).toMatchObject({
    verdict: "unresolved",
    comparison: { wins: 27, losses: 34 },
  });
  expect(said(pairs)).toMatch(/does not show which of b and a is smallest.* It wins on 34 of 61 pairs/);
});

test("findings tell of a total that disagrees, a bad pair, kinds that differ, and a single history", () => {
  const many = (count, of) => Array.from({ length: count }, (_, i) => of(i));
  const skewed = said([
    ...many(60, (i) => ({ group: "one", sizes: [1000, 700 + i] })),
    { group: "one", sizes: [1e5, 12.6e5] },
  ]);
  expect(skewed).toContain("Smallest: a in total, b on a typical pair. b is smallest on 60 of the 61 pairs");
  expect(skewed).toContain("b is 12.6 times as large on p60");
  expect(skewed).toContain("describe only these 61 pairs");
  expect(skewed).not.toMatch(/interval|expect/);
  const kinds = many(12, (i) => ({ kind: i % 2 ? "text" : "code", sizes: [1000, (i % 2 ? 500 : 2000) + i] }));
  expect(said(kinds)).toMatch(/does not show which.* The winner depends on the kind of data: a on code; b on text\./);
});

test("unlike things get no ratio, and figures below a floor no verdict", () => {
  const rowsOf = (results, label) =>
    Object.fromEntries(
      parse(summaryCsv(results), { columns: true })
        .filter((row) => row.label === label && row.kind === "all")
        .map((row) => [row.column, row]),
    );
  const tool = rowsOf(pairedResults(undefined, ["p", "q", "r"]), "tool");
  expect([tool.encode_ms.ratio, tool.encode_peak_bytes.ratio, tool.encode_footprint_bytes.ratio]).toEqual([
    "",
    "",
    "2",
  ]);
  const tiny = (c) => ({ rounds: [1, 1.01, 1.02].map((ms) => ({ batch: 1, samples: [ms * 1e-4 * (c + 1)] })) });
  const results = fakeResults(["p", "q", "r"], [["a"], ["b"]], (_, __, c) => ({
    compresses: c === 1,
    decode: tiny(c),
  }));
  const { patch_bytes, compressed_bytes, decode_ms } = rowsOf(results, "b");
  expect([patch_bytes.ratio, compressed_bytes.ratio, decode_ms.ties, decode_ms.verdict]).toEqual([
    "",
    "1.1",
    "3",
    "unresolved",
  ]);
  expect(findings(new Dataset(results)).join("\n")).toContain(
    "Fastest decode: a and b. Their times are too short to tell apart.",
  );
});

test("an interval is rounded outward", () => {
  expect(ratioWithInterval({ value: 1.05, low: 0.9996, high: 1.1001 })).toBe("1.05 (0.999 to 1.11)");
});

test("results of version 1 get a summary", () => {
  const rows = parse(summaryCsv(readResults(`${ROOT}test/fixtures/v1`)), { columns: true });
  expect(rows.map(({ column }) => column)).toEqual(
    expect.arrayContaining(["compressed_bytes", "encode_ms", "decode_footprint_bytes"]),
  );
});
