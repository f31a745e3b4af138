/** Choosing pairs with --pair and --sample, and listing them. */
import { expect, test } from "vitest";
import { run } from "../../dist/harness/index.js";
import { selectPairs } from "../../dist/harness/plan/pairs.js";
import { groupBy } from "../../dist/statistics/group.js";
import { sandbox } from "../sandbox.js";

const NAMES = ["a[1]", "a1", "dir/b", "1.0..1.1"];
const box = sandbox({
  old: "old",
  new: "newer",
  "odd.json": JSON.stringify({ pairs: NAMES.map((name) => ({ name, old: "old", new: "new" })) }),
});
const select = (selection, seed = 1, file = {}) => selectPairs(selection, { folder: ".", ...file }, seed, () => {});
const namesOf = ({ chosen }) => chosen.map(({ name }) => name);
const matching = (...pairs) => namesOf(select({ corpus: box.path("odd.json"), pairs }));

test("--pair takes an exact name first, and otherwise a glob", () => {
  expect(matching("a[1]")).toEqual(["a[1]"]);
  expect(matching("a[0-9]", "*b", "a1")).toEqual(["a1", "dir/b"]);
  expect(matching("*..1.1")).toEqual(["1.0..1.1"]);
  expect(matching("!a*")).toEqual(["dir/b", "1.0..1.1"]);
  expect(() => matching("")).toThrow('no pair ""');
  expect(() => select({ corpus: "wide", pairs: ["jqeury-*"] })).toThrow(/no pair that matches "jqeury-\*".*jquery-/);
});

test("a sample is even over kinds, repeats no group here, and depends only on the seed", () => {
  const sample = (size, seed) => select({ corpus: "wide", sample: size }, seed);
  const { chosen, subset } = sample(30, 1);
  expect([...groupBy(chosen, ({ kind }) => kind).values()].map(({ length }) => length).sort()).toEqual([
    3, 3, 4, 4, 4, 4, 4, 4,
  ]);
  expect(new Set(chosen.map(({ group }) => group)).size).toBe(30);
  expect(subset).toEqual({ of: 124, sample: 30, seed: 1 });
  expect(namesOf(sample(30, 1))).toEqual(expect.arrayContaining(namesOf(sample(10, 1))));
  expect(namesOf(sample(30, 2))).not.toEqual(namesOf(sample(30, 1)));
  expect(sample(123, 1).chosen).toHaveLength(123);
  expect(sample(124, 1).subset).toBeUndefined();
});

test("a config file's sample applies only to its own corpus", () => {
  const file = { corpus: "wide", sample: 2 };
  expect(select({}, 1, file).chosen).toHaveLength(2);
  expect(select({ corpus: "licenses" }, 1, file).chosen).toHaveLength(3);
});

test("results record the subset, and a command that repeats it", async () => {
  const results = await run({ pairs: ["*gpl"], sample: 1, seed: 4, algorithms: ["fossil"], sizesOnly: true });
  expect(results.pairs).toHaveLength(1);
  expect(results.corpus.subset).toEqual({ of: 3, patterns: ["*gpl"], sample: 1, seed: 4 });
  expect(results.command.join(" ")).toContain("--pair *gpl --sample 1");
});

test("list prints a pinned corpus without downloading it", () => {
  const { stdout } = box.cli(["list", "wide", "--pair", "ajv-major"], { DELTABENCH_CACHE: box.path("cache") });
  expect(
    stdout
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(/ +/)),
  ).toEqual([["ajv-major", "text", "ajv", "22,385", "13,781"]]);
  expect(box.has("cache")).toBe(false);
});
