/** What `check` says it has gated, what it keeps when it updates, and where the gates write. */
import { describe, expect, test } from "vitest";
import { readBaseline } from "../../dist/harness/commands/check/baseline.js";
import { judge } from "../../dist/harness/commands/check/judge.js";
import { setupOf } from "../../dist/harness/commands/check/setup.js";
import { update } from "../../dist/harness/commands/check/update.js";
import { conclude } from "../../dist/harness/commands/compare/compare.js";
import { check, compare, gateMarkdown } from "../../dist/harness/index.js";
import { moduleSource, SMALL } from "../data.js";
import { sandbox } from "../sandbox.js";

const pairs = [{ pair: "p", old: "1", new: "2" }];
const line = { pair: "p", config: "a", patch_bytes: 100 };
const full = { ...line, encode_peak_bytes: 1e7, measured_with: { size: "zlib 1", memory: "Node 20" } };
const baselineOf = (...cells) => ({ formatVersion: 2, pairs, cells });
const cell = (rest = {}) => ({
  pair: "p",
  label: "a",
  status: "ok",
  patchBytes: 100,
  setup: full.measured_with,
  ...rest,
});
const peak = (peakBytes) => ({ encode: { memory: { peakBytes } } });

describe("the verdict says what was gated", () => {
  test.each([
    [line, cell(), {}, 0, /Gated: patch size in 1 result\. Not gated: memory .*\(not in the baseline\)/],
    [full, cell(), { sizesOnly: true }, 0, /Not gated: memory .*\(--sizes-only\)/],
    [full, cell({ timing: "process" }), {}, 0, /Not gated: .*needs GNU time/],
    [full, cell(peak(1e7)), {}, 0, /Not gated: .*memory at import \(not in the baseline\)/],
    [full, cell(peak(1e8)), {}, 1, /1 regressed/],
    [
      full,
      cell({ ...peak(1e8), setup: { memory: "Node 24" } }),
      {},
      0,
      /not comparable: .*Node 20, and this is Node 24/,
    ],
    [full, cell({ patchBytes: 101, setup: { memory: "Node 24" } }), {}, 1, /1 regressed/],
    [full, cell({ patchBytes: 101, setup: { size: "zlib 2" } }), {}, 2, /^Not comparable.*zlib 1, and this is zlib 2/],
    [full, cell({ setup: { size: "zlib 2" } }), {}, 0, /Gated: patch size/],
  ])("case %#", (stored, measured, options, exitCode, summary) =>
    expect(judge(baselineOf(stored), pairs, [measured], options)).toMatchObject({
      exitCode,
      summary: expect.stringMatching(summary),
    }),
  );

  test("a new cell is not gated", () =>
    expect(judge(baselineOf(line), pairs, [cell(), cell({ label: "b" })], {}).summary).toContain(
      "everything (new) in 1",
    ));

  test("a folder's hash under another umask is the same pair", () =>
    expect(judge(baselineOf(line), [{ ...pairs[0], old: "3", exact: { old: "1" } }], [cell()], {}).exitCode).toBe(0));

  test("a size depends on Node's compressors and on peers' versions, never on the version under test", () => {
    const size = (runtime, shipped, params = {}) =>
      setupOf({ source: { runtime, shipped }, version: "7" }, params).size;
    expect(size("javascript", "gzip")).toContain(process.versions.zlib);
    expect(size("javascript", "wharf", { compression: "brotli" })).toContain(process.versions.brotli);
    expect([size("command", "zstd"), size("javascript", "dez"), size("javascript"), size("command")]).toEqual([
      "7",
      undefined,
      undefined,
      undefined,
    ]);
  });

  test.each([
    [["passed", "skipped"], false, 0, /^Passed in part.*not gated/],
    [["passed", "skipped"], true, 1, /^Failed.*--strict/],
    [["skipped"], false, 0, /^Not settled/],
    [[], false, 2, /nothing was compared/],
  ])("compare with %j, strict %s", (outcomes, strict, exitCode, summary) => {
    const verdicts = outcomes.map((outcome) => ({ outcome, verdict: outcome === "passed" ? "faster" : "unresolved" }));
    expect(conclude(verdicts, 10, strict)).toMatchObject({ exitCode, summary: expect.stringMatching(summary) });
  });
});

test("an update of sizes keeps memory figures, or says that it has dropped them", () => {
  const path = sandbox().path("b.json");
  const parts = [baselineOf(full), { pairs: [], cells: [] }];
  expect(update(path, parts, pairs, [cell({ patchBytes: 90 })]).summary).toContain("Kept the earlier memory");
  expect(readBaseline(path).cells).toEqual([{ ...full, patch_bytes: 90 }]);
  expect(update(path, parts, [{ ...pairs[0], new: "3" }], [cell()]).summary).toContain("1 memory dropped");
});

test("--pair judges and updates only its pairs", async () => {
  const box = sandbox();
  const options = { algorithms: ["fossil"], sizesOnly: true, baseline: box.path("b.json") };
  await check({ ...options, update: true });
  const whole = box.json("b.json");
  box.write("b.json", { ...whole, cells: whole.cells.map((each) => ({ ...each, patch_bytes: 1e6 })) });
  const { exitCode, verdicts } = await check({ ...options, pairs: ["gpl"] });
  expect([exitCode, verdicts]).toMatchObject([0, [{ pair: "gpl", verdict: "improved" }]]);
  await check({ ...options, pairs: ["gpl"], update: true });
  expect(box.json("b.json").pairs).toEqual(whole.pairs);
  expect(box.json("b.json").cells.map((each) => each.patch_bytes)).toEqual([1e6, whole.cells[1].patch_bytes, 1e6]);
});

test("memory taken at import is gated, touched or not", async () => {
  const box = sandbox({ ...SMALL, "m.mjs": moduleSource({}) });
  const options = {
    files: [box.path("old"), box.path("new")],
    algorithms: [box.path("m.mjs")],
    baseline: box.path("b"),
  };
  await check({ ...options, update: true });
  for (const [top, detail] of [
    ["const table = new Uint8Array(200 * 2 ** 20);", /^load_alloc_bytes from [\d,]+ to 2\d\d,\d{3},\d{3} /],
    ["globalThis.table = new Uint8Array(2 ** 25).fill(1);", /load_bytes from [\d,]+ to 3\d,\d{3},\d{3} /],
  ]) {
    box.write("m.mjs", moduleSource({ top }));
    expect((await check(options)).verdicts).toMatchObject([
      { verdict: "regressed", detail: expect.stringMatching(detail) },
    ]);
  }
});

test("starting the TypeScript compiler is not charged to a module", async () => {
  const box = sandbox({ ...SMALL, "package.json": {}, "m.ts": moduleSource({}) });
  const files = [box.path("old"), box.path("new")];
  await check({ files, algorithms: [box.path("m.ts")], baseline: box.path("b"), update: true });
  expect(box.json("b").cells[0].load_bytes).toBeLessThan(2 ** 21);
});

test("a limit that is no number, a later baseline and a repeated line are refused", async () => {
  await expect(check({ sizeTolerance: Number.NaN })).rejects.toThrow(/sizeTolerance/);
  await expect(compare({ build: "true" })).rejects.toThrow(/needs --base-ref/);
  const box = sandbox({ later: { formatVersion: 4, more: 1 }, twice: baselineOf(line, line) });
  expect(() => readBaseline(box.path("later"))).toThrow(/later deltabench/);
  expect(() => readBaseline(box.path("twice"))).toThrow(/a on p twice/);
});

describe("outputs", () => {
  test("an unwritable one fails before any contender is loaded", async () => {
    const box = sandbox({ file: "" });
    const missing = ["-a", "./missing.mjs"];
    await expect(check({ algorithms: [missing[1]], update: true, baseline: box.path("file/b") })).rejects.toThrow(
      /cannot write/,
    );
    expect(box.cli(["compare", ...missing, "--junit", "file/j"]).stderr).toContain("cannot write file/j");
    expect(box.cli(["check", ...missing], { GITHUB_STEP_SUMMARY: "no/step" }).stderr).toContain("cannot write no/step");
  });

  test("- has standard output to itself, and a full step summary is left alone", () => {
    const box = sandbox({ ...SMALL, step: "x".repeat(2 ** 20 - 10) });
    const args = ["check", "old", "new", "-a", "fossil", "--sizes-only", "--update", "--junit", "-"];
    const { stdout, stderr } = box.cli(args, { GITHUB_STEP_SUMMARY: "step" });
    expect(stdout).toMatch(/^<\?xml[\s\S]*<\/testsuites>\n$/);
    expect([stderr, box.read("step").length]).toEqual([expect.stringContaining("is full"), 2 ** 20 - 10]);
  });

  test("a summary is cut to its room in bytes, keeps the failures, and says so", () => {
    const verdict = (outcome) => ({ pair: "é".repeat(60), subject: "a", verdict: outcome, detail: "", outcome });
    const verdicts = [...Array(10_000).fill(verdict("passed")), verdict("failed")];
    const text = gateMarkdown({ gate: "check", summary: "Failed.", verdicts }, { maxBytes: 2 ** 20 });
    const result = { gate: "check", summary: "Failed.", verdicts: verdicts.slice(-2) };
    expect([result].map(gateMarkdown)).toEqual([gateMarkdown(result)]);
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(2 ** 20);
    expect([text.includes("| failed |"), text.slice(-80)]).toEqual([
      true,
      expect.stringMatching(/7,\d+ of 10,001 rows/),
    ]);
  });
});
