/** Every way in which a contender can go wrong, each beside a healthy one. */
import { readdirSync, readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { run } from "../../dist/harness/index.js";
import { moduleSource, SMALL } from "../data.js";
import { need, sandbox, until } from "../sandbox.js";

const SPAWN =
  'import { spawn } from "node:child_process"; import { writeFileSync } from "node:fs"; import { tmpdir } from "node:os";';
const FAULTS = {
  throws: [{ encode: 'throw new Error("boom");' }, "error", /encode: boom/],
  rejects: [{ decode: 'return Promise.reject("no");' }, "error", /decode: no/],
  exits: [{ encode: "process.exit(0);" }, "error", /exited with status 0/],
  crashes: [{ encode: 'process.kill(process.pid, "SIGSEGV"); for (;;);' }, "error", /SIGSEGV/],
  hangs: [{ encode: "for (;;);" }, "timeout", /--timeout/],
  neverSettles: [{ decode: "return new Promise(() => {});" }, "timeout", /--timeout/],
  cannotAllocate: [
    { encode: "return new Uint8Array(new ArrayBuffer(2 ** 50));" },
    "out-of-memory",
    /allocation failed/,
  ],
  noisy: [
    { encode: 'console.log("NOISE".repeat(1e5)); console.error("NOISE"); process.send({ ok: 1 }); return next;' },
    "ok",
    /^$/,
  ],
  wrongType: [{ encode: 'return "text";' }, "error", /returned String, not a Uint8Array/],
  returnsNothing: [{ decode: "" }, "error", /returned undefined/],
  changesNew: [
    { encode: "const patch = next.slice(); next[0]++; return patch;" },
    "error",
    /changed its input: the new file/,
  ],
  changesOld: [{ decode: "old[0]++; return patch;" }, "error", /changed its input: the old file/],
  wrongBytes: [{ decode: "return patch.map((byte) => byte ^ 1);" }, "mismatch", /other contents/],
  remembers: [
    { top: "let kept = new Uint8Array(0);", encode: "kept = next; return new Uint8Array(1);", decode: "return kept;" },
    "mismatch",
    /0 bytes, not 2,504/,
  ],
  varies: [
    {
      top: "let calls = 0;",
      encode: "return Buffer.concat([next, Buffer.of(calls++)]);",
      decode: "return patch.slice(0, -1);",
    },
    "ok",
    /not deterministic/,
  ],
  litters: [
    {
      top: SPAWN,
      encode:
        'writeFileSync(tmpdir() + "/litter", ""); spawn(process.execPath, ["-e", "setInterval(() => {}, 99)"], { detached: true, stdio: "inherit" }); return next;',
    },
    "ok",
    /^$/,
  ],
};
const node = (code, ...args) => [process.execPath, "-e", code, ...args];
const copy = (from, to) => node("fs.copyFileSync(process.argv[1], process.argv[2])", from, to);
const COMMANDS = {
  fails: [node("console.error('bad flag'); process.exit(3)", "{patch}"), "error", /status 3: bad flag/],
  writesNothing: [node("", "{patch}"), "error", /exited 0 but wrote no \{patch\}/],
  leavesFolder: [node("fs.mkdirSync(process.argv[1])", "{patch}"), "error", /a folder in place of the file \{patch\}/],
  editsInput: [[copy("{new}", "{patch}"), copy("{new}", "{old}")], "error", /changed its input \{old\}/],
  sleeps: [node("setInterval(() => {}, 99)", "{patch}"), "timeout", /--timeout/],
  absent: [["no-such-program", "{patch}"], "unavailable", /not on PATH/],
  literal: [[...copy("{new}", "{patch}"), "; touch hacked", "$(touch hacked)"], "ok", /^$/],
};

/** The processes whose environment names a folder. */
function processesUsing(folder) {
  return (process.platform === "linux" ? readdirSync("/proc") : []).filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/environ`).includes(folder);
    } catch {
      return false;
    }
  });
}

describe("one run with every fault", () => {
  const box = sandbox({ ...SMALL, "tmp/.keep": "" });
  let result: ReturnType<typeof box.cli>;
  beforeAll(() => {
    for (const [name, [code]] of Object.entries(FAULTS)) box.write(`${name}.mjs`, moduleSource({ name, ...code }));
    const commands = Object.entries(COMMANDS).map(([name, [encode]]) => ({
      name,
      encode,
      decode: copy("{patch}", "{out}"),
    }));
    box.write("c.json", {
      commands,
      algorithms: ["fossil", ...Object.keys(FAULTS).map((name) => `./${name}.mjs`), ...Object.keys(COMMANDS), "dez"],
    });
    result = box.cli(["run", "old", "new", "--config", "c.json", "--sizes-only", "--timeout", "2", "--shard", "1/1"], {
      TMPDIR: box.path("tmp"),
    });
  });
  const cell = (name) => box.json("results/results.json").cells.find(({ algorithm }) => algorithm === name);

  test.each(Object.entries({ ...FAULTS, ...COMMANDS }))("%s", (name, [, status, message]) => {
    expect([cell(name).status, cell(name).message ?? ""]).toEqual([status, expect.stringMatching(message)]);
    expect(cell(name).patchBytes === undefined).toBe(status !== "ok");
  });

  test("the healthy cells complete, the run exits 1, and nothing is left behind", async () => {
    expect([cell("fossil").status, cell("dez").status, result.status]).toEqual(["ok", "ok", 1]);
    expect(result.stdout + result.stderr).not.toContain("NOISE");
    expect([readdirSync(box.path("tmp")), box.has("hacked")]).toEqual([[".keep"], false]);
    await until(() => processesUsing(box.path("tmp")).length === 0);
  });
});

test("a contender that fills memory is stopped at --max-memory", async (context) => {
  if (process.platform !== "linux") context.skip("the memory cap needs /proc");
  const box = sandbox({
    ...SMALL,
    "m.mjs": moduleSource({
      encode: "const all = []; for (let i = 0; i < 30; i++) all.push(Buffer.alloc(1e7, 1)); for (;;) all[0][0]++;",
    }),
  });
  const { cells } = await run({
    files: [box.path("old"), box.path("new")],
    algorithms: [box.path("m.mjs"), "fossil"],
    sizesOnly: true,
    maxMemory: 150e6,
  });
  expect(cells.map(({ status, message }) => [status, message])).toEqual([
    ["out-of-memory", expect.stringContaining("--max-memory")],
    ["ok", undefined],
  ]);
});

test("a contender that fills the JavaScript heap is out of memory", () => {
  const box = sandbox({
    ...SMALL,
    "m.mjs": moduleSource({ encode: "for (const all = []; ; ) all.push(new Array(1e5).fill(1));" }),
  });
  const { stdout } = box.cli(["check", "old", "new", "-a", "./m.mjs", "-a", "fossil", "--sizes-only", "--update"], {
    NODE_OPTIONS: "--max-old-space-size=48",
  });
  expect(stdout).toMatch(/out-of-memory: encode: the JavaScript heap[\s\S]*not written: 1 failed/);
});

test("a decoder that goes wrong only when called again loses all its numbers", async () => {
  const box = sandbox({
    ...SMALL,
    "m.mjs": moduleSource({ top: "let calls = 0;", decode: "return calls++ ? old : patch;" }),
  });
  const { cells } = await run({
    files: [box.path("old"), box.path("new")],
    algorithms: [box.path("m.mjs")],
    rounds: 1,
  });
  expect([cells[0].status, cells[0].patchBytes, cells[0].encode]).toEqual(["mismatch", undefined, undefined]);
});

test("an input past the stated limit is refused without a call", async () => {
  const box = sandbox({ ...SMALL, "m.mjs": moduleSource({ extra: "maxInputBytes: 2999,", encode: "for (;;);" }) });
  const { cells } = await run({ files: [box.path("old"), box.path("new")], algorithms: [box.path("m.mjs")] });
  expect(cells[0]).toMatchObject({
    status: "unavailable",
    message: "mine takes files of at most 2999 bytes, and this one has 3000",
  });
});

test("after kill -9 of the harness, a hung worker and its files go too", async () => {
  const box = sandbox({
    ...SMALL,
    "tmp/.keep": "",
    "m.mjs": moduleSource({ top: SPAWN, encode: 'writeFileSync("started", ""); for (;;);' }),
  });
  const { child } = box.start(["run", "old", "new", "-a", "./m.mjs"], { TMPDIR: box.path("tmp") });
  await until(() => box.has("started"));
  child.kill("SIGKILL");
  await until(() => processesUsing(box.path("tmp")).length === 0);
  expect(readdirSync(box.path("tmp"))).toEqual([".keep"]);
});

test("an absent tool is unavailable with a hint, and one that exits 0 on failure is caught", (context) => {
  need(context, "sh");
  const box = sandbox(SMALL);
  box.write("bin/fossil", '#!/bin/sh\n[ -z "$4" ] || : > "$4"\n', 0o755);
  const { stdout } = box.cli(["check", "old", "new", "-a", "xdelta3", "-a", "fossil-scm", "--sizes-only", "--update"], {
    PATH: box.path("bin"),
  });
  expect(stdout).toMatch(
    /fossil-scm +failed +mismatch[\s\S]*xdelta3 +unavailable +xdelta3 is not on PATH.*apt install xdelta3/,
  );
});

test.each([
  ["index.mjs", "export const makePatch = (old, next) => next, applyPatch = (old, patch) => patch;"],
  [
    "index.cjs",
    "exports.encode = exports.makePatch = (old, next) => next; exports.decode = exports.applyPatch = (old, patch) => patch;",
  ],
])("an ordinary library in %s is shown an adapter that works", (file, code) => {
  const box = sandbox({ ...SMALL, [file]: code });
  const { status, stderr } = box.cli(["check", "old", "new", "-a", `./${file}`, "--sizes-only", "--update"]);
  expect(status).toBe(2);
  box.write("adapter.mjs", /^ {2}import .*^ {2}};/ms.exec(stderr)[0]);
  expect(box.cli(["encode", "old", "new", "patch", "-a", "./adapter.mjs"]).status).toBe(0);
});
