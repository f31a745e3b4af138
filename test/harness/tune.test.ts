import { describe, expect, test } from "vitest";
import { tune } from "../../dist/harness/index.js";
import { searchGrid } from "../../dist/statistics/grid-search.js";
import { Random } from "../../dist/statistics/random.js";
import { moduleSource, SMALL } from "../data.js";
import { sandbox } from "../sandbox.js";

describe("the search", () => {
  const bowl = ([x, y]) => 100 + (x - 19) ** 2 + 2 * (y - 11) ** 2 + (x - 19) * (y - 11);
  async function search(score, budget, seed, sizes = [30, 30]) {
    const visited = [];
    const evaluate = async (point) => visited[visited.push({ point, ...score(point) }) - 1];
    await searchGrid(
      sizes.map((size) => ({ size, ordered: true })),
      [0, 0],
      evaluate,
      budget,
      new Random(seed),
    );
    return visited;
  }

  test.each([
    ["an inner minimum", () => 0],
    ["a minimum on a slanted boundary", ([x, y]) => Math.max(0, x + 2 * y - 25)],
  ])("finds %s with 15%% of the grid", async (_, violation) => {
    const all = Array.from({ length: 900 }, (_, i) => [i % 30, Math.floor(i / 30)]);
    const lowest = (points) => Math.min(...points.filter((point) => violation(point) === 0).map(bowl));
    for (let seed = 0; seed < 20; seed++) {
      const visited = await search((point) => ({ objective: bowl(point), violation: violation(point) }), 135, seed);
      expect(new Set(visited.map(({ point }) => point.join())).size).toBe(135);
      expect(lowest(visited.map(({ point }) => point))).toBe(lowest(all));
    }
  });

  test("repeats from a seed, and covers a grid that fits the budget even if every config fails", async () => {
    const score = (point) => ({ objective: bowl(point), violation: 0 });
    expect(await search(score, 40, 5)).toEqual(await search(score, 40, 5));
    expect(await search(() => ({ objective: Infinity, violation: Infinity }), 100, 1, [7, 5])).toHaveLength(35);
  });
});

test("tunes a user's module, and tests the winner on a pair that was left out", async () => {
  const source = moduleSource({
    extra: "params: { n: { default: 0, min: 0, max: 50 } },",
    encode:
      'if (params.n === 3) throw new Error("three"); return Buffer.concat([next, Buffer.alloc(100 * Math.abs(params.n - 7))]);',
    decode: "return patch.slice(0, patch.length - 100 * Math.abs(params.n - 7));",
  });
  const module = sandbox().write("m.mjs", source);
  const result = await tune({ algorithms: [`${module}:n=0..9`], sizesOnly: true });
  expect(result).toMatchObject({ best: { spec: `${module}:n=7`, params: { n: 7 } }, evaluated: 10, ties: [] });
  expect(result.failures).toEqual([{ config: `${module}:n=3`, reason: expect.stringContaining("three") }]);
  expect([...result.pairs, ...result.heldOut.pairs].sort()).toEqual(["gfdl", "gpl", "lgpl"]);
  expect(result.heldOut.defaults.values.patch_bytes - result.heldOut.best.values.patch_bytes).toBe(700);
});

test("a timing is decided by measuring the finalists again, and one round cannot break a tie", async () => {
  const box = sandbox(SMALL);
  const result = await tune({
    files: [box.path("old"), box.path("new")],
    algorithms: ["dez:seed=1..2"],
    minimize: "encode_ms",
    where: ["patch_bytes<=1KiB"],
    rounds: 1,
  });
  expect([result.best, ...result.ties].map(({ spec }) => spec).sort()).toEqual(["dez:seed=1", "dez:seed=2"]);
  expect(Object.keys(result.front[0].values)).toEqual(
    expect.arrayContaining(["patch_bytes", "encode_ms", "encode_peak_bytes"]),
  );
});

test("when nothing meets the constraints, the command shows the nearest and exits 1", () => {
  const { status, stdout } = sandbox().cli([
    "tune",
    "--pair",
    "gpl",
    "--sizes-only",
    "-a",
    "dez:hstep=1..4",
    "--where",
    "patch_bytes<=100",
  ]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/dez:hstep=1 .* missed\n[\s\S]*No config.*patch size at most 100 bytes/);
});
