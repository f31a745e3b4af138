import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { describeSide } from "../../dist/corpus/input.js";
import { decodeFile, deltaFile, encodeFile, run, signatureFile } from "../../dist/harness/index.js";
import { FORMAT_NAMES, hex, noise, SMALL, same } from "../data.js";
import { CLI, need, sandbox } from "../sandbox.js";

test("a timed run writes every output, and `report` draws the same bytes again", () => {
  const box = sandbox(SMALL);
  const { status, stdout } = box.cli([
    "run",
    "old",
    "new",
    "-a",
    "rsync",
    "-a",
    "gzip",
    "--rounds",
    "2",
    "--reference",
    "gzip",
  ]);
  expect([status, stdout]).toEqual([0, expect.stringContaining("old..new, whose new version has 2,504 bytes")]);
  const [rsync, gzip] = parse(box.read("results/results.csv"), { columns: true });
  expect(rsync).toMatchObject({
    status: "ok",
    timing: "call",
    signature_bytes: "444",
    param_blockSize: "0",
    param_level: "",
    wasm: "true",
  });
  expect(gzip.signature_bytes).toBe("");
  for (const phase of ["encode", "decode"]) {
    expect([gzip[`${phase}_ratio`], rsync[`${phase}_ratio_low`], rsync[`${phase}_ms_low`]]).toEqual(["1", "", ""]);
    for (const column of ["ms", "ratio", "first_ms", "cpu_ms", "alloc_bytes", "footprint_bytes"])
      expect(Number(rsync[`${phase}_${column}`]), column).toBeGreaterThan(0);
  }
  expect(
    ["header", "instruction", "address", "literal", "checksum"].reduce(
      (sum, part) => sum + Number(rsync[`${part}_bytes`]),
      0,
    ),
  ).toBe(Number(rsync.patch_bytes));
  expect(new Set(parse(box.read("results/samples.csv"), { columns: true }).map(({ round }) => round))).toEqual(
    new Set(["1", "2"]),
  );
  expect(readdirSync(box.path("results/charts"))).toEqual(
    expect.arrayContaining(["size.png", "encode-time.svg", "decode-time.vl.json", "memory.png"]),
  );

  box.write("again/results.json", box.read("results/results.json"));
  box.write("again/charts/sweep-1.png", "from an earlier run");
  expect(box.cli(["report", "again"], { TZ: "Asia/Tokyo", LC_ALL: "de_DE.UTF-8" }).status).toBe(0);
  expect(describeSide(box.path("again"), "").sha256).toBe(describeSide(box.path("results"), "").sha256);
  expect(box.cli(["report", "again", "--reference", "dez"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Choose from: rsync, gzip"),
  });
});

test.each([
  [["run", "old", "missing"], "cannot read missing: no such file"],
  [["run", "old"], "give both OLD and NEW"],
  [["run", "--size-only"], "--sizes-only"],
  [["run", "--shard", "0/3"], "I from 1"],
  [["run", "-o", "old/x"], "cannot write old/x"],
  [["encode", "old", "new", "p", "-a", "dez:hsize=9999"], "1..1024"],
  [["encode", "old", "new", "p", "-a", "dez:hsize=4,5"], "2 configs"],
  [["report", "."], "there is no results.json"],
])("%j exits 2 with a message and writes nothing", (args, message) => {
  const box = sandbox(SMALL);
  const { status, stderr, stdout } = box.cli(args);
  expect([status, stdout, readdirSync(box.dir)]).toEqual([2, "", ["new", "old"]]);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("help shows examples, and list shows parameters and corpora", () => {
  const box = sandbox();
  expect(box.cli(["encode", "--help"]).stdout).toMatch(/Examples:\n {2}deltabench encode/);
  expect(box.cli(["list"]).stdout).toMatch(/hsize=6.*1\.\.1024[\s\S]*hdiffz[\s\S]*standard/);
});

test("decode recognises every format that has a magic", async () => {
  const box = sandbox(SMALL);
  for (const algorithm of [...FORMAT_NAMES.map((format) => `dez:format=${format}`), "wharf:blockSize=100", "gzip"]) {
    await encodeFile(box.path("old"), box.path("new"), box.path("p"), { algorithm });
    await decodeFile(box.path("old"), box.path("p"), box.write("out", ""), {
      format: algorithm.endsWith("=git") ? "git" : undefined,
    });
    expect(same(box.read("out"), SMALL.new), algorithm).toBe(true);
  }
});

test("a cut patch exits 1 with its format and offset, and leaves the output alone", () => {
  const box = sandbox({ ...SMALL, out: "precious" });
  box.cli(["encode", "old", "new", "p", "-a", "fossil"]);
  expect(box.cli(["inspect", "p"]).stdout).toMatch(/0 {2}copy +2500 from 500\n +2500 {2}insert +4[\s\S]*total +\d+/);
  box.write("p", box.read("p").subarray(0, 12));
  expect(box.cli(["decode", "old", "p", "out"])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^deltabench: invalid fossil data at byte 11: .*too soon/),
  });
  expect(box.text("out")).toBe("precious");
});

test("a huge run is refused by the limit, and under a cap on memory by a plain error", (context) => {
  need(context, "prlimit");
  const box = sandbox({ old: "", p: hex("44455a31 00 00 8f80808000 | ef ffffff7f 00") });
  const decode = (...flags) =>
    spawnSync(
      "prlimit",
      ["--data=1000000000", "--cpu=10", process.execPath, CLI, "decode", "old", "p", "out", ...flags],
      { cwd: box.dir, encoding: "utf8" },
    );
  expect(decode()).toMatchObject({ status: 1, stderr: expect.stringContaining("--max-output") });
  box.write("p", hex("44455a31 00 00 8f80808000 | ee ffffff7f 00"));
  expect(decode("--max-output", "4GiB")).toMatchObject({ status: 1, stderr: expect.stringContaining("no memory for") });
});

test("git apply takes what encode writes, under the old file's name", async (context) => {
  need(context, "git");
  const box = sandbox({ "é b.bin": SMALL.old, new: SMALL.new });
  await encodeFile(box.path("é b.bin"), box.path("new"), box.path("p"), { algorithm: "git:format=git-binary" });
  box.git("apply", "p");
  expect(same(box.read("é b.bin"), SMALL.new)).toBe(true);
});

test("folders keep empty files, empty folders, modes and symlinks", async () => {
  const box = sandbox({
    "a/big": noise(200_000),
    "a/gone": "x",
    "b/sub/moved": noise(200_000),
    "b/empty": "",
    "b/tool": "#!",
  });
  mkdirSync(box.path("b/hollow"), 0o700);
  chmodSync(box.path("b/tool"), 0o700);
  symlinkSync("../outside", box.path("b/link"));
  const [a, b, patch] = ["a", "b", "p"].map(box.path);
  const expectApplies = async (out) => {
    await decodeFile(a, patch, box.path(out));
    expect(describeSide(box.path(out), "").sha256).toBe(describeSide(b, "").sha256);
  };
  for (const algorithm of ["wharf:compression=brotli", "fossil"]) {
    await encodeFile(a, b, patch, { algorithm });
    await expectApplies(algorithm.slice(0, 5));
  }
  await signatureFile(a, box.path("sig"));
  await deltaFile(box.path("sig"), b, patch);
  await expectApplies("signed");
  await expect(decodeFile(a, patch, a)).rejects.toThrow(/not empty/);
  const { cells } = await run({ files: [a, b], algorithms: ["wharf", "vcdiff"], sizesOnly: true });
  expect(cells.map(({ anatomy }) => anatomy.copiedBytes)).toEqual([200_000, 0]);
});

test("history keeps each commit's figures, and charts them", async () => {
  const box = sandbox(SMALL);
  const files = [box.path("old"), box.path("new")];
  await run({ files, algorithms: ["gzip"], sizesOnly: true, history: box.path("h.jsonl"), commit: "one" });
  const flags = ["-a", "gzip", "--sizes-only", "--history", "h.jsonl", "--commit", "two"];
  expect(box.cli(["run", "old", "new", ...flags]).status).toBe(0);
  expect(box.cli(["history", "h.jsonl"]).status).toBe(0);
  expect(
    box.json("history/history-size.vl.json").concat[0].data.values.map(({ commit, value }) => [commit, value]),
  ).toEqual([
    ["one", 2527],
    ["two", 2527],
  ]);
});
