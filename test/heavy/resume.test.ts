import { spawnSync } from "node:child_process";
import { appendFileSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { joinShards } from "../../dist/harness/commands/cluster/merge.js";
import { merge, run } from "../../dist/harness/index.js";
import { inShard } from "../../dist/harness/plan/shards.js";
import { Random } from "../../dist/statistics/random.js";
import { moduleSource, SMALL } from "../data.js";
import { CLI, need, sandbox, until } from "../sandbox.js";

const sizes = ({ cells }) => cells.map(({ pair, config, status, patchSha256 }) => [pair, config, status, patchSha256]);
const top = 'import { appendFileSync } from "node:fs"; import { pause } from "./pause.mjs";';
const FILES = {
  ...SMALL,
  "pause.mjs": "export const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40);",
  "m.mjs": moduleSource({
    top,
    extra: "params: { n: { default: 1 } },",
    encode: "return Buffer.concat([next, Buffer.alloc(params.n)]);",
    decode: 'pause(); appendFileSync(new URL("calls", import.meta.url), "."); return patch.slice(0, -params.n);',
  }),
};
/** A shard draws no report, which would take most of the time. */
const ARGS = ["run", "old", "new", "-a", "./m.mjs:n=1..24", "--sizes-only", "--shard", "1/1"];
const journalLines = (box) =>
  box.has("results/journal.jsonl") ? box.text("results/journal.jsonl").split("\n").length : 0;

test("a run that is killed at random moments and resumed equals an unbroken one", async () => {
  const box = sandbox({ ...FILES, "results/results.csv": "an earlier run" });
  const random = new Random(4);
  for (const signal of ["SIGKILL", "SIGINT", "SIGKILL"]) {
    const before = journalLines(box);
    const { child, exited } = box.start([...ARGS, "--resume"]);
    await until(() => journalLines(box) > before + 3);
    await sleep(random.below(60));
    child.kill(signal);
    await exited;
    appendFileSync(box.path("results/journal.jsonl"), '{"cell":{"pair":"cut o');
  }
  expect(box.text("results/results.csv")).toBe("an earlier run");

  const refusal = (...args) => box.cli([...ARGS, "--resume", ...args]).stderr;
  expect(refusal("--timeout", "9")).toContain("the setting timeout changed from 300 to 9");
  box.write("new", "other");
  box.write("pause.mjs", "export const pause = () => {};");
  expect(refusal()).toContain("the new input of the pair old..new changed; the code of mine changed");
  for (const name of ["new", "pause.mjs"]) box.write(name, FILES[name]);

  const done = box.text("results/journal.jsonl").match(/"status"/g).length;
  box.write("calls", "");
  expect(box.cli([...ARGS, "--resume"]).status).toBe(0);
  expect([box.text("calls").length, box.has("results/journal.jsonl")]).toEqual([24 - done, false]);
  expect(box.cli([...ARGS, "-o", "unbroken"]).status).toBe(0);
  expect(sizes(box.json("results/results.json"))).toEqual(sizes(box.json("unbroken/results.json")));
});

test("a timed run keeps its rounds, and a second run cannot write the folder meanwhile", async () => {
  const box = sandbox(SMALL);
  const args = ["run", "old", "new", "-a", "fossil", "--rounds", "3", "--shard", "1/1"];
  const { child, exited } = box.start(args);
  await until(() => journalLines(box) > 7);
  child.kill("SIGSTOP");
  expect(box.cli(args)).toMatchObject({ status: 2, stderr: expect.stringContaining("another run is writing") });
  child.kill("SIGKILL");
  await exited;
  const { cell } = JSON.parse(box.text("results/journal.jsonl").trim().split("\n").at(-1));
  expect(box.cli([...args, "--resume"]).status).toBe(0);
  const [{ encode, decode }] = box.json("results/results.json").cells;
  expect([encode.rounds.length, decode.rounds.length, encode.rounds[0]]).toEqual([3, 3, cell.encode.rounds[0]]);
});

test("when a write fails, the run stops with the cause and can be resumed", (context) => {
  need(context, "prlimit");
  const box = sandbox(SMALL);
  const args = ["run", "old", "new", "-a", "dez:hstep=1..40", "--sizes-only", "--shard", "1/1"];
  const full = spawnSync("prlimit", ["--fsize=12000", process.execPath, CLI, ...args], {
    cwd: box.dir,
    encoding: "utf8",
  });
  expect([full.status, statSync(box.path("results/journal.jsonl")).size]).toEqual([2, 12000]);
  expect(full.stderr).toContain("cannot write results/journal.jsonl");
  expect(box.cli([...args, "--resume"]).stderr).toMatch(/\d+ done already/);
  expect(box.json("results/results.json").cells.filter(({ status }) => status === "ok")).toHaveLength(40);
});

test("three shards merge into the unbroken run, and missing, repeated and foreign ones are named", async () => {
  const box = sandbox();
  const options = { algorithms: ["fossil", "dez:hstep=1..3"], sizesOnly: true };
  const [one, two, three, foreign] = ["1", "2", "3", "foreign"].map(box.path);
  for (const [i, out] of [one, two, three].entries()) await run({ ...options, out, shard: { index: i + 1, count: 3 } });
  await run({ ...options, seed: 5, out: foreign, shard: { index: 3, count: 3 } });
  expect(sizes(await merge([three, one, two], box.path("all")))).toEqual(sizes(await run(options)));
  for (const out of [two, box.path("all")]) {
    await expect(run({ ...options, out, shard: { index: 1, count: 3 } })).rejects.toThrow(/would replace/);
  }
  expect(() => joinShards([foreign, one, one])).toThrow(
    /foreign is from another run.*seed changed from 1 to 5\n.*shard 1\/3 is repeated.*\n.*shard 2\/3 is missing\n.*shard 3\/3 is missing/,
  );
});

test("timed shards take whole pairs", () => {
  const pairs = [9e6, 10, 20, 9e6].map((bytes) => ({ old: { bytes }, new: { bytes } }));
  const plan = { pairs, configs: ["a", "b"], settings: { sizesOnly: false } };
  const cells = [0, 1, 2, 3, 4, 5, 6, 7];
  expect([1, 2, 3].map((index) => cells.filter(inShard(plan, { index, count: 3 })))).toEqual([
    [0, 1],
    [6, 7],
    [2, 3, 4, 5],
  ]);
});
