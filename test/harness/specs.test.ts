import { expect, test } from "vitest";
import { dez } from "../../dist/algorithms/index.js";
import { run } from "../../dist/harness/index.js";
import { readConfigFile } from "../../dist/harness/plan/config-file.js";
import { parseAxes, parseSpec } from "../../dist/harness/plan/spec.js";
import { moduleSource } from "../data.js";
import { sandbox } from "../sandbox.js";

test.each([
  ["dez:hstep=1,2:hsize=4..6", { hsize: [4, 5, 6], hstep: [1, 2] }],
  ["dez:hsize=4..12+4,5,4", { hsize: [4, 8, 12, 5] }],
  ["dez:probes=256..1KiB*2", { probes: [256, 512, 1024] }],
  ["dez:selfCopy=true,false:format=git", { selfCopy: [true, false], format: ["git"] }],
])("%s", (spec, expected) => {
  expect(parseAxes(dez, parseSpec(spec)).map(({ key, values }) => [key, values])).toEqual(Object.entries(expected));
});

test("a Windows path keeps its colon", () => expect(parseSpec("C:\\a\\mine.ts:level=2").name).toBe("C:\\a\\mine.ts"));

test.each([
  ["fosil", 'Did you mean "fossil"?'],
  ["dez:hsise=4", 'Did you mean "hsize"?'],
  ["dez:hsize=0", "1..1024"],
  ["dez:hsize=4.5", "whole number"],
  ["dez:hsize=", "whole number"],
  ["dez:hsize", "expected key=value"],
  ["dez:hsize=8..4", "low to high"],
  ["dez:hsize=4:hsize=5", "twice"],
  ["dez:seed=0..2000000000", "the limit is"],
  ["dez:hsize=1..1000:hstep=1..1000:minCopy=1..1000", "3,000,000,000 cells"],
  ["rsync:hash=md4:sumSize=20", "md4 has only 16"],
  ["./absent.ts", "no such file"],
])("%s is refused", (spec, message) => expect(run({ algorithms: [spec] })).rejects.toThrow(message));

test("a misspelt corpus or pair gets a suggestion", async () => {
  await expect(run({ corpus: "licences" })).rejects.toThrow('Did you mean "licenses"?');
  await expect(run({ pairs: ["glp"] })).rejects.toThrow('Did you mean "gpl"?');
});

test("a rejected combination is skipped with its reason, and a repeat is measured once", async () => {
  const extra = 'params: { n: { default: 1 } }, validate: ({ n }) => n === 2 ? "two is odd" : undefined,';
  const module = sandbox().write("m.mjs", moduleSource({ extra }));
  const { cells, skipped } = await run({ pairs: ["gpl"], sizesOnly: true, algorithms: [`${module}:n=1..3`, module] });
  expect(cells.map(({ label }) => label)).toEqual(["mine:n=1", "mine:n=3"]);
  expect(skipped).toEqual([{ config: "mine:n=2", reason: "two is odd" }]);
});

test.each([
  [{ rounds: 0 }, /c.json:1:11: rounds/],
  [{ maxMemory: "lots" }, /expected a size/],
  [
    { commands: [{ name: "x", encode: "cp {new} {patch}", decode: ["a", "{out}"] }] },
    /commands\[0\].encode: expected a list of arguments/,
  ],
  [
    { commands: [{ name: "x", encode: ["a", "{patch}"], decode: ["cp", "{new}", "{out}"] }] },
    /\{new\} is not a placeholder for decode/,
  ],
  [{ commands: [{ name: "x", encode: ["a"], decode: ["a", "{out}"] }] }, /must write \{patch\}/],
  [
    { commands: [{ name: "gzip", encode: ["a", "{patch}"], decode: ["a", "{out}"] }] },
    /built-in contender has this name/,
  ],
])("config error %# gives the place and the cause", (config, message) => {
  expect(() => readConfigFile(sandbox().write("c.json", config))).toThrow(message);
});

test("a user's command or module keeps a name that a later built-in has too", async () => {
  const command = { name: "gdelta", encode: ["no-such-program", "{patch}"], decode: ["no-such-program", "{out}"] };
  const box = sandbox({
    "m.mjs": 'export default { name: "fastcdc", encode: (_, next) => next, decode: (_, patch) => patch };',
    "c.json": { commands: [command], algorithms: ["gdelta", "./m.mjs"], pairs: ["gpl"], sizesOnly: true },
  });
  const { cells } = await run({ config: box.path("c.json") });
  expect(cells.map(({ label, timing }) => [label, timing])).toEqual([
    ["gdelta", "process"],
    ["fastcdc", "call"],
  ]);
});
