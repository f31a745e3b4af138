/** The answer that the terminal and the page lead with. */
import { expect, test } from "vitest";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { standingsOf } from "../../dist/reports/analysis/standings.js";
import { overallOf } from "../../dist/reports/analysis/totals.js";
import { sweepChoicesOf } from "../../dist/reports/analysis/tradeoff.js";
import { placeLabels } from "../../dist/reports/charts/labels.js";
import { tradeoffChart } from "../../dist/reports/charts/tradeoff.js";
import { paletteOf } from "../../dist/reports/tables/terminal.js";
import { terminalDetails, terminalSummary } from "../../dist/reports/terminal.js";
import { findings } from "../../dist/reports/text/findings.js";
import { Random } from "../../dist/statistics/random.js";
import { fakeResults, hostileResults } from "./fake-results.js";

const names = (count, prefix) => Array.from({ length: count }, (_, i) => `${prefix}${i}`);
const timed = (ms, factors = [0.99, 1, 1.01]) => ({
  rounds: factors.map((factor) => ({ batch: 1, samples: [ms * factor] })),
});

/** Each level has a size and a time. Level 2 is the default. */
function sweepResults(figures) {
  const results = fakeResults(
    ["p"],
    figures.map((_, level) => ["mine", { level }]),
    (_, __, c) => ({
      patchBytes: figures[c][0],
      compressedBytes: figures[c][0],
      encode: timed(figures[c][1]),
    }),
  );
  results.contenders[0].defaults = { level: 2 };
  return results;
}
const SWEEP = [
  [1000, 16],
  [1080, 8],
  [1500, 10],
  [1200, 4],
  [3000, 2],
];

test.each([
  [
    "the default run's shape",
    fakeResults(
      names(3, "pair"),
      [...names(4, "algorithm"), "gzip"].map((name) => [name]),
    ),
  ],
  [
    "many pairs and configs",
    fakeResults(
      names(20, "pair"),
      names(30, "algorithm").map((name) => [name]),
    ),
  ],
  [
    "a sweep",
    fakeResults(
      names(4, "pair"),
      names(200, "").map((n) => ["dez", { hsize: Number(n) }]),
    ),
  ],
])("%s fits on one screen, with no symbols to look up", (_, results) => {
  const lines = terminalSummary(new Dataset(results)).split("\n");
  expect(lines.length).toBeLessThan(30);
  expect(lines.filter((line) => line.length > 100 || /[^ -~]|[*?<>]/.test(line))).toEqual([]);
});

test("the terminal sorts by size, and its only control codes are its own colours", () => {
  const dataset = new Dataset(
    fakeResults(["p", "q"], [["b"], ["a"]], (_, __, c) => ({ compressedBytes: 500 - 100 * c })),
  );
  expect(terminalSummary(dataset)).toMatch(
    /\na .*\nb [\s\S]*Smallest +a\. It is smallest on both pairs\. Next is b, 25% larger/,
  );
  expect(terminalSummary(dataset, paletteOf(true))).toContain("\x1b[32ma\x1b[39m");
  const hostile = hostileResults();
  hostile.corpus.name = hostile.cells[0].label = "\x1b[2J";
  expect(terminalSummary(new Dataset(hostile)) + terminalDetails(new Dataset(hostile))).not.toContain("\x1b");
});

test("intervals across pairs appear from 8 groups on", () => {
  const text = (pairs) => {
    const dataset = new Dataset(
      fakeResults(names(pairs, "p"), [["a"], ["b"]], (_, p, c) => ({ compressedBytes: 400 + c * (50 + p) })),
    );
    return [...findings(dataset), terminalSummary(dataset), terminalDetails(dataset).split("\np0:")[0]].join("\n");
  };
  expect(text(7)).not.toMatch(/expect|\d to \d/);
  expect(text(8)).toMatch(
    /expect a to be smallest\. On a typical pair, b has 1\.13 times the size of a \(95% interval 1\.12 to 1\.1\d\)/,
  );
});

test("a sweep names the smallest, the balanced and the fastest, each against the defaults", () => {
  const dataset = new Dataset(sweepResults(SWEEP));
  // Level 1 halves level 0's time for 8% more bytes. Level 3 halves it again, but for 11% more.
  expect(findings(dataset).slice(0, 3)).toEqual([
    "Smallest: mine:level=0. Against the defaults: 33% smaller and 60% more time.",
    "Balanced: mine:level=1. Against the defaults: 28% smaller and 20% less time.",
    "Fastest: mine:level=4. Against the defaults: 2.0 times as large and 80% less time.",
  ]);
  const rows = tradeoffChart(dataset)[0].spec.concat[0].data.values;
  expect(rows.map(({ first, front }) => [first, front])).toEqual([
    ["Smallest", true],
    ["Balanced", true],
    ["Defaults", undefined],
    ["mine:level=3", true],
    ["Fastest", true],
  ]);
});

test("a sweep without the defaults says so", () => {
  const results = sweepResults(SWEEP);
  results.contenders[0].defaults = { level: 9 };
  expect(sweepChoicesOf(new Dataset(results))[0].defaults).toBeUndefined();
  expect(findings(new Dataset(results)).join(" ")).toContain("The defaults of mine are not in this run");
});

test("a time is the paired ratio times the reference's, whatever the machine did meanwhile", () => {
  const round = (ms, ratio) => ({ batch: 1, samples: [ms], paired: { to: "a", ratio } });
  const results = fakeResults(["p", "q"], [["a"], ["b"]], (_, __, c) => ({
    encode: { rounds: [1, 2, 3].map(() => (c === 0 ? round(10, 1) : round(15, 0.5))) },
  }));
  const dataset = new Dataset(results);
  expect(dataset.entries.map((entry) => overallOf(dataset, "encode_ms", entry))).toEqual([
    expect.closeTo(20),
    expect.closeTo(10),
  ]);
});

test("of two equally fast configs, one is seldom called the fastest", () => {
  let named = 0;
  for (let seed = 1; seed <= 500; seed++) {
    const random = new Random(seed);
    const noise = () => Math.exp((random.word() + random.word() + random.word()) / 2 ** 34 - 0.375);
    // One process serves all the pairs of a round, and the largest pair decides the total.
    const processes = [0, 1].map(() => names(5, "").map(noise));
    const results = fakeResults(["p", "q", "r"], [["a"], ["b"]], (_, p, c) => ({
      encode: {
        rounds: processes[c].map((shared) => {
          const ratio = shared * noise();
          return { batch: 1, samples: [10 ** p * ratio], paired: { to: "a", ratio } };
        }),
      },
    }));
    if (standingsOf(new Dataset(results), "encode_ms")[0].best.length === 1) named++;
  }
  expect(named / 500).toBeGreaterThan(0.01);
  expect(named / 500).toBeLessThan(0.075);
});

test("labels of crowded points stay in the panel, and apart", () => {
  const wanted = names(6, "").map((n) => ({ x: 380 + 2 * n, y: 150 + 2 * n, width: 90, height: 28 }));
  const labels = placeLabels(wanted, [], { width: 400, height: 300 });
  for (const [i, a] of labels.entries()) {
    expect(a.x >= 0 && a.y >= 0 && a.x + a.width <= 400 && a.y + a.height <= 300).toBe(true);
    for (const b of labels.slice(0, i)) expect(Math.abs(a.x - b.x) >= 90 || Math.abs(a.y - b.y) >= 28).toBe(true);
  }
});
