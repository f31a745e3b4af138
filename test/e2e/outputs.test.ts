/** Streams, and outputs that cannot be written. */
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { decodeFile, deltaFile, encodeFile, merge, run, runOnSlurm, signatureFile } from "../../dist/harness/index.js";
import { LineWriter } from "../../dist/harness/store/records.js";
import { moduleSource, noise, SMALL, same } from "../data.js";
import { CLI, need, ROOT, sandbox } from "../sandbox.js";

const bash = (box, script) =>
  box.exec("bash", ["-eo", "pipefail", "-c", `db() { "$0" "$CLI" "$@"; }; CLI=$1; ${script}`, process.execPath, CLI]);

test("streams are appended to, in order, under any of their names", (context) => {
  need(context, "bash", "mkfifo");
  const names = ["-", "/dev/stdout", "/dev/stderr", "/dev/fd/7", "link"];
  const box = sandbox({
    log: "first\n",
    "w.mjs": `import { assertWritable, writeFileWhole } from ${JSON.stringify(`${ROOT}dist/files/write.js`)};
      for (const path of process.argv.slice(2)) { assertWritable(path); writeFileWhole(path, path + "\\n"); }`,
  });
  bash(
    box,
    `ln -s /dev/stdout link; mkfifo f; timeout 20 cat f >got & "$0" w.mjs ${names.join(" ")} f >>log 2>&1 7>>log; wait`,
  );
  expect([box.text("log"), box.text("got")]).toEqual([`first\n${names.join("\n")}\n`, "f\n"]);
});

test("patches go through pipes, and what a module prints stays out of them", (context) => {
  need(context, "bash");
  const next = noise(300_000);
  const box = sandbox({ old: SMALL.old, new: next, "m.mjs": moduleSource({ top: 'console.log("hello");' }) });
  const out = bash(box, "db encode <(cat old) - - -a ./m.mjs <new | db decode old - - -a ./m.mjs");
  expect(same(out, next)).toBe(true);
  expect(bash(box, "db signature - - <old | db delta - old - | gzip | db inspect -").toString()).toContain("rdiff");
});

test("an output that cannot be written, or is an input, is refused before any work", async () => {
  const box = sandbox({ ...SMALL, "taken/results.csv/x": "", "dir/x": "" });
  const [old, next, bad, out] = ["old", "new", "old/x", "out"].map(box.path);
  // The contender does not exist, so any other complaint came first.
  const study = { files: [old, next], algorithms: ["./absent.mjs"], commit: "c" };
  for (const start of [
    () => run({ ...study, out: bad }),
    () => run({ ...study, out: "-" }),
    () => run({ ...study, out: box.path("taken") }),
    () => run({ ...study, out, history: bad }),
    () => run({ ...study, out, history: out }),
    () => run({ ...study, out, history: box.path("out/results.json") }),
    () => runOnSlurm({ ...study, slurm: 1, out: bad }),
    () => runOnSlurm({ ...study, slurm: 1, out, history: bad }),
    () => merge([out], bad),
    () => encodeFile(old, next, bad, { algorithm: "./absent.mjs" }),
    () => encodeFile(old, next, next),
    () => decodeFile(old, next, bad),
    () => decodeFile(old, next, next),
    () => decodeFile(box.path("dir"), next, "-"),
    () => signatureFile(old, old),
    () => deltaFile(old, next, next),
  ])
    await expect(start(), String(start)).rejects.toThrow(/^cannot write/);
  expect(readdirSync(box.dir)).toEqual(["dir", "new", "old", "taken"]);
});

test("old can be patched in place and an empty folder filled, but files and folders do not mix", async () => {
  const box = sandbox({ ...SMALL, "a/x": "1", "b/x": "2" });
  const [old, next, a, b, file, tree, out] = ["old", "new", "a", "b", "file", "tree", "out"].map(box.path);
  await encodeFile(old, next, file);
  await encodeFile(a, b, tree);
  await expect(decodeFile(a, file, out)).rejects.toThrow("a patch for a file");
  await expect(decodeFile(old, tree, out)).rejects.toThrow("a patch for a folder");
  await decodeFile(old, file, old);
  expect(same(box.read("old"), SMALL.new)).toBe(true);
  const empty = sandbox();
  await decodeFile(a, tree, empty.dir);
  expect(empty.text("x")).toBe("2");
});

test("a journal's cut line is dropped before the next is appended", () => {
  const box = sandbox({ journal: '1\n{"cu' });
  const writer = new LineWriter(box.path("journal"));
  writer.append(2);
  writer.close();
  expect(box.text("journal")).toBe("1\n2\n");
});
