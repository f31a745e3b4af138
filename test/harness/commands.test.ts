/** What outside programs are run as, and how their faults are told. */
import { delimiter } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { DECODABLE } from "../../dist/algorithms/recognise.js";
import { run } from "../../dist/harness/index.js";
import { findGnuTime, findProgram } from "../../dist/harness/platform/programs.js";
import { commandRuntime } from "../../dist/harness/runtimes/command/index.js";
import { runStep } from "../../dist/harness/runtimes/command/step.js";
import { Meter } from "../../dist/harness/runtimes/meter.js";
import { OutOfMemory } from "../../dist/harness/runtimes/process-failure.js";
import { methodTables } from "../../dist/reports/tables/method.js";
import { moduleSource, noise, SMALL } from "../data.js";
import { need, sandbox, skipUnless } from "../sandbox.js";

afterEach(() => vi.unstubAllEnvs());

/** Puts shell scripts first on PATH. */
function mockPrograms(box, scripts) {
  for (const [name, script] of Object.entries(scripts)) box.write(`bin/${name}`, `#!/bin/sh\n${script}\n`, 0o755);
  vi.stubEnv("PATH", box.path("bin") + delimiter + process.env.PATH);
}

const sizesOn = (box, options) => run({ files: [box.path("old"), box.path("new")], sizesOnly: true, ...options });

test("hdiffz gets the flags for the smallest patch, and zstd when a level is given", async (context) => {
  need(context, "sh");
  const box = sandbox(SMALL);
  mockPrograms(box, {
    hdiffz: `[ $1 = -v ] && exit; echo "$@" >>'${box.path("log")}'; shift $(($# - 2)); cp "$1" "$2"`,
    hpatchz: 'cp "$3" "$4"',
  });
  const { cells } = await sizesOn(box, { algorithms: ["hdiffz", "hdiffz:level=21,0"], jobs: 1 });
  expect(cells.map(({ status }) => status)).toEqual(["ok", "ok", "ok"]);
  expect(box.text("log").match(/^-.*?(?= \/)/gm)).toEqual([
    "-f -d -p-1 -m-2 -block-0 -SD -c-lzma-9-16m",
    "-f -d -p-1 -m-6 -SD -c-zstd-21-24",
    "-f -d -p-1 -m-6 -SD -c-zstd-0-24",
  ]);
});

test("an xdelta3 that was built without a compressor is unavailable, and other failures are errors", async (context) => {
  need(context, "sh");
  const box = sandbox(SMALL);
  mockPrograms(box, {
    xdelta3: `case "$*" in *"-S fgk"*) echo "xdelta3: unrecognized or not compiled secondary compressor: fgk";; esac
      echo "xdelta3: : XD3_INVALID"; exit 1`,
  });
  const { cells } = await sizesOn(box, { algorithms: ["xdelta3:secondary=fgk,djw"] });
  expect(cells.map(({ status }) => status)).toEqual(["unavailable", "error"]);
  expect(cells[0].message).toMatch(/this build of xdelta3 lacks .*: fgk$/);
});

test.for([
  ["mkdir {patch}", "it left a folder in place of the file {patch}"],
  ["mkfifo {patch}", "it left a pipe, socket or device in place of the file {patch}"],
  ["ln -s nowhere {patch}", "it left a broken link in place of the file {patch}"],
  ["ln -s {patch} {patch}", "it left a broken link in place of the file {patch}"],
  ["dd of={patch} bs=1 seek=4294967296 count=0", "cannot read its {patch}: it has 4 GiB or more"],
  ["cp {new} {patch}; mkdir {signature}", "it left a folder in place of the file {signature}"],
  ["mv {new} {patch}", "it changed its input {new}: the file is gone"],
  ["mv {new} {patch}; mkdir {new}", "it left a folder in place of the file {new}"],
  ["mv {old} {patch}; mkfifo {old}", "it left a pipe, socket or device in place of the file {old}"],
  ["mkdir -p {patch}/in; chmod 0 {patch}", "it left a folder in place of the file {patch}"],
])("what a command leaves is its own fault: %s", async ([script, message], context) => {
  need(context, "sh");
  const definition = { name: "c", encode: [{ args: ["sh", "-c", script] }], decode: [] };
  const { encode } = await commandRuntime.load({ runtime: "command", definition, folder: sandbox().dir });
  expect(() => encode(SMALL.old, SMALL.new, {})).toThrow(expect.objectContaining({ name: "Error", message }));
});

test.for([false, true])("an exit status is not taken for a signal (under GNU time: %s)", (timed, context) => {
  skipUnless(context, findGnuTime(), "GNU time is not installed");
  const { dir } = sandbox();
  const meter = Object.assign(new Meter(), { timeProgram: timed ? findGnuTime() : undefined });
  const ending = (script) => () => runStep({ args: ["sh", "-c", script] }, String, dir, dir, meter);
  for (const status of [129, 137, 139])
    expect(ending(`exit ${status}`)).toThrow(new Error(`sh exited with status ${status}`));
  expect(ending("kill -HUP $$")).toThrow("sh was killed by SIGHUP");
  expect(ending("sh -c 'kill -KILL $$'; exit $?")).toThrow(OutOfMemory);
});

test("a declared format never fails a correct contender", async () => {
  const values = [...DECODABLE, "unheard-of"];
  const extra = `params: { as: ${JSON.stringify({ default: "gzip", values })} }, formatOf: ({ as }) => as,`;
  const box = sandbox({ ...SMALL, "m.mjs": moduleSource({ extra }) });
  const { cells } = await sizesOn(box, { algorithms: [`${box.path("m.mjs")}:as=${values}`], jobs: 1 });
  expect(cells.map(({ params, status }) => [params.as, status])).toEqual(values.map((format) => [format, "ok"]));
});

test("on Windows a program is found by the endings in PATHEXT", () => {
  const box = sandbox();
  mockPrograms(box, { differ: "", "differ.cmd": "", "differ3.1.exe": "" });
  vi.stubEnv("PATHEXT", ".EXE;.CMD");
  const found = ["differ", "differ.cmd", "./bin/differ", "differ3.1"].map((name) =>
    findProgram(name, box.dir, "win32"),
  );
  expect(found).toEqual(
    ["differ.cmd", "differ.cmd", "differ.cmd", "differ3.1.exe"].map((name) => box.path(`bin/${name}`)),
  );
});

const rowsOf = (results, title) =>
  methodTables(results)
    .find((table) => table.title === title)
    .rows.map(({ cells }) => cells.map(({ text }) => text));

test("the results and the method have the commands that ran", async (context) => {
  need(context, "zstd", "xdelta3");
  const results = await sizesOn(sandbox(SMALL), { algorithms: ["zstd:level=3,19", "xdelta3:level=9"] });
  const [fast, thorough, xdelta3] = results.cells.map(({ commands }) => commands);
  expect(fast[0]).toMatch(/--single-thread -3 --patch-from=\{old\} \{new\} -o \{patch\}$/);
  expect(thorough[0]).toContain("--zstd=targetLength=4096,chainLog=24 -19 ");
  expect(xdelta3).toEqual([
    "xdelta3 -e -f -9 -B 524288 -D -S none -A= -n -s {old} {new} {patch}",
    "xdelta3 -d -f -B 524288 -D -R -s {old} {patch} {out}",
  ]);
  expect(results.contenders.map(({ commands }) => commands)).toEqual([[...fast, thorough[0]], xdelta3]);
  expect(rowsOf(results, "Contenders").map((row) => row[3])).toEqual(["see Commands", xdelta3.join("; ")]);
  expect(rowsOf(results, "Commands")).toEqual([
    ["zstd:level=3", "all", fast.join("; ")],
    ["zstd:level=19", "all", thorough.join("; ")],
  ]);
});

test("a folder records the window of each of its files", async (context) => {
  need(context, "xdelta3");
  const box = sandbox({ "old/a": noise(9), "new/a": noise(10), "old/b": noise(1e5), "new/b": noise(1e5 + 1) });
  const { contenders } = await sizesOn(box, { algorithms: ["xdelta3"] });
  expect(contenders[0].commands.map((line) => /-B (\S+)/.exec(line)[1])).toEqual([
    "524288",
    "800000",
    "524288",
    "800000",
  ]);
});

test("a command that could not run is recorded as planned, with its parameters filled in", async () => {
  const encode = { args: ["no-such-program", "-{n}", "two words", "{new}"], stdout: "{patch}" };
  const command = { name: "c", params: { n: { default: 1 } }, encode, decode: ["no-such-program", "{out}"] };
  const box = sandbox({ ...SMALL, "c.json": { commands: [command] } });
  const { contenders } = await sizesOn(box, { config: box.path("c.json"), algorithms: ["c:n=7"] });
  expect(contenders[0].commands).toEqual(["no-such-program -7 'two words' {new} > {patch}", "no-such-program {out}"]);
});

test("a step's missing input is named by its placeholder", () => {
  const box = sandbox();
  expect(() => runStep({ args: ["cat"], stdin: "{tmp}" }, box.path, box.dir, box.dir, new Meter())).toThrow(
    "cat is to read {tmp}, which no earlier step wrote",
  );
});
