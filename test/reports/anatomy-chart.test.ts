import { expect, test } from "vitest";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { anatomyChart } from "../../dist/reports/charts/anatomy.js";
import { fakeResults } from "./fake-results.js";

const ZEROS = { header: 0, instructions: 0, addresses: 0, literals: 0, checksum: 0 };

function bars(parts) {
  const results = fakeResults(["p"], [["a"]]);
  const [cell] = results.cells;
  Object.assign(cell, { patchBytes: 200, anatomy: { ...cell.anatomy, ...ZEROS, compressed: true, ...parts } });
  const rows = anatomyChart(new Dataset(results))[0].spec.concat[0].data.values;
  return rows.filter(({ start, end }) => end > start).map(({ label, part, end, text }) => [label, part, end, text]);
}

test("a compressed patch has its bar, and one for each stream that was recorded", () => {
  const whole = [
    ["a", "header", 10, "200 B"],
    ["a", "compressed body", 100, undefined],
  ];
  const streams = [{ name: "diff", plainBytes: 9000, packedBytes: 50 }];
  expect(bars({ header: 20, literals: 180 })).toEqual(whole);
  expect(bars({ header: 20, literals: 180, streams })).toEqual([
    ...whole,
    ["a › diff", "one stream", 25, "9,000 → 50 B"],
  ]);
});

test("parts that are compressed apart keep their names", () => {
  expect(bars({ instructions: 20, literals: 180 }).map(([, part]) => part)).toEqual(["instructions", "literals"]);
});
