/** Users' own contenders, and the examples in the manual. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { METRICS, run } from "../../dist/harness/index.js";
import { FORMAT_NAMES, moduleSource, SMALL } from "../data.js";
import { need, ROOT, sandbox } from "../sandbox.js";

const example = (name) => join(ROOT, "docs/examples", name);

test("TypeScript, async, CommonJS and installed modules all load, and a shared name is told apart", async () => {
  const box = sandbox({
    ...SMALL,
    "a.ts":
      'import { id } from "./id"; export default { name: "mine", encode: async (_: Uint8Array, next: Uint8Array) => id(next), decode: async (_: Uint8Array, patch: Uint8Array) => patch };',
    "id.ts": "export const id = <T>(value: T): T => value;",
    "b.cjs": 'module.exports = { name: "mine", encode: (_, next) => next, decode: (_, patch) => patch };',
    "node_modules/packed/package.json": { type: "module", exports: { import: "./i.js" } },
    "node_modules/packed/i.js": moduleSource({ name: "from-npm" }),
    "c.json": { algorithms: ["./a.ts", "./b.cjs", "packed"], sizesOnly: true },
  });
  const { cells } = await run({ files: [box.path("old"), box.path("new")], config: box.path("c.json") });
  expect(cells.map(({ algorithm, status }) => `${algorithm} ${status}`)).toEqual([
    "./a.ts ok",
    "./b.cjs ok",
    "from-npm ok",
  ]);
});

test("a package comes before a newer built-in of its name, unless it is no contender", async () => {
  const box = sandbox({
    "node_modules/gdelta/package.json": { type: "module", main: "index.js" },
    "node_modules/gdelta/index.js": moduleSource({ name: "theirs" }),
    "node_modules/fastcdc/index.js": "exports.cut = () => [];",
    "node_modules/fossil/package.json": { type: "module", main: "index.js" },
    "node_modules/fossil/index.js": moduleSource({ name: "reserved" }),
    "c.json": { algorithms: ["gdelta", "fastcdc", "fossil"], sizesOnly: true },
  });
  const { cells } = await run({ pairs: ["gpl"], config: box.path("c.json") });
  expect(cells.map(({ algorithm, status }) => `${algorithm} ${status}`)).toEqual([
    "theirs ok",
    "fastcdc ok",
    "fossil ok",
  ]);
});

test.each([
  ["export default {", /cannot load .*m.mjs/],
  ["export const x = 1;", /default export must have/],
  [moduleSource({ extra: "params: { n: { default: 0, min: 1 } }," }), /params.n: .*at least 1/],
])("a module that cannot load is a wrong call, case %#", (source, message) =>
  expect(run({ algorithms: [sandbox().write("m.mjs", source)] })).rejects.toThrow(message),
);

test("the example that wraps npm's fossil-delta", async () => {
  const { cells } = await run({ pairs: ["gpl"], sizesOnly: true, algorithms: [example("npm-fossil.ts")] });
  expect(cells[0].patchBytes / 28661).toBeCloseTo(1, 1);
});

test("the example matcher works in every format", async () => {
  const { cells } = await run({
    pairs: ["lgpl"],
    sizesOnly: true,
    algorithms: [`${example("greedy.ts")}:format=${FORMAT_NAMES}`],
  });
  expect(cells.map(({ status, patchBytes }) => [status, patchBytes < 5000])).toEqual(
    FORMAT_NAMES.map(() => ["ok", true]),
  );
});

test("the example command is timed as a process, with its own memory", async (context) => {
  need(context, "xz", "time");
  const { cells } = await run({
    config: example("outside-command.json"),
    pairs: ["gfdl"],
    algorithms: ["xz:level=0"],
    rounds: 1,
  });
  expect(cells[0]).toMatchObject({ status: "ok", timing: "process", compresses: true });
  // Any Node process has over 30 MiB.
  expect(METRICS.encode_peak_bytes.of(cells[0])).toBeLessThan(20 * 2 ** 20);
  expect(METRICS.encode_alloc_bytes.of(cells[0])).toBeUndefined();
});

test("the example corpus from git history", async (context) => {
  need(context, "git");
  const box = sandbox();
  box.git("init", "-q");
  for (const version of [1, 2, 3]) {
    box.write("README.md", `${"Some text. ".repeat(20)}${version}`);
    box.git("add", ".");
    box.git("commit", "-qm", "edit");
  }
  const { pairs, cells } = await run({
    config: box.write("git-history.json", sandbox().exec("cat", [example("git-history.json")])),
  });
  expect([pairs.length, new Set(cells.map(({ status }) => status))]).toEqual([2, new Set(["ok"])]);
});

test("the memory pass reads known costs", async (context) => {
  if (process.platform !== "linux") context.skip("the peak can be reset only on Linux");
  const box = sandbox({
    ...SMALL,
    "m.mjs": moduleSource({
      encode: "for (let i = 0; i < 200; i++) new Uint8Array(2 ** 20); return next;",
      decode: "new Uint8Array(2 ** 26).fill(1); return patch;",
    }),
  });
  const { cells } = await run({
    files: [box.path("old"), box.path("new")],
    algorithms: [box.path("m.mjs")],
    rounds: 1,
  });
  expect(cells[0].encode.memory.allocBytes / (200 * 2 ** 20)).toBeCloseTo(1, 1);
  expect(cells[0].decode.memory.peakBytes / 2 ** 26).toBeCloseTo(1, 1);
});

test("timed calls reuse their memory, however large the buffer", async (context) => {
  if (!process.report.getReport().header.glibcVersionRuntime) context.skip("only glibc is told to keep freed memory");
  const box = sandbox(SMALL);
  const module = moduleSource({
    top: 'import { appendFileSync } from "node:fs"; const faults = () => process.resourceUsage().minorPageFault;',
    encode: `const before = faults(); new Uint8Array(80 * 2 ** 20).fill(1);
      appendFileSync(${JSON.stringify(box.path("faults"))}, " " + (faults() - before)); return next;`,
  });
  await run({ files: [box.path("old"), box.path("new")], algorithms: [box.write("m.mjs", module)], rounds: 1 });
  const faults = box.text("faults").trim().split(" ").map(Number);
  expect(faults.at(-1)).toBeLessThan(faults[0] / 10);
});
