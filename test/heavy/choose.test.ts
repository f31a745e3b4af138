import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { create } from "tar";
import { describe, expect, test } from "vitest";
import { choose } from "../../dist/harness/index.js";
import { bytes, concat, noise } from "../data.js";
import { need, sandbox } from "../sandbox.js";

const version = (n: number) => concat(noise(20_000), noise(200 * n, n + 1), bytes("the same line\n".repeat(40 * n)));
const damaged = (data: Uint8Array) => data.map((byte, at) => (at === 5000 ? byte ^ 1 : byte));
const shell = (box, command: string) => spawnSync("sh", ["-c", command], { cwd: box.dir, encoding: "utf8" });

/** Runs an update's commands, and checks that they succeed and make the measured bytes. */
function ship(box, update) {
  const { status, stderr } = shell(box, `${update.make} && ${update.apply}`);
  expect(status, stderr).toBe(0);
  expect(statSync(box.path(update.patch)).size).toBe(update.sent_bytes);
}

describe.concurrent("choose", () => {
  test("its commands update every archive, whatever the names, and it weighs a chain", async () => {
    const box = sandbox({ "it's $here/.keep": "" });
    for (const n of [1, 2, 3]) {
      box.write(`${n}/app/data`, version(n));
      box.write(`${n}/app/notes`, `version ${n}`);
      create({ sync: true, gzip: true, cwd: box.path(`${n}`), file: box.path(`it's $here/app ${n}.tgz`) }, ["app"]);
    }
    const corpus = box.path("it's $here");
    const { best, others, chaining } = await choose({ corpus, algorithms: ["vcdiff:checksum=true"], link: 1000 });
    expect(best).toMatchObject({ spec: "vcdiff:checksum=true", wrong_old_check: "decoder", needs_node: true });
    const other = others.find(({ full_download }) => !full_download);
    expect(other.as_tar).toBe(!best.as_tar);
    expect(best.sent_bytes).toBe(best.updates[0].sent_bytes + best.updates[1].sent_bytes);
    for (const [i, choice] of [best, other].entries()) {
      ship(box, choice.updates[i]);
      expect(box.read(`${choice.out}/data`).equals(version(3))).toBe(true);
      box.exec("rm", ["-r", choice.out]);
    }
    // Each release replaces the last one's random bytes, so a chain downloads bytes that it then throws away.
    expect(chaining).toMatchObject({ advice: "direct", direct_bytes: best.sent_bytes });
    expect(chaining.chain_bytes).toBeGreaterThan(best.sent_bytes + 400);
  });

  test("within a small limit it prints the program's own commands, with a checksum if it needs one", (context) => {
    need(context, "bsdiff");
    const box = sandbox({ "-old file": version(1), new: version(2) });
    const flags = ["-a", "bsdiff", "-a", "vcdiff", "--memory", "24MiB", "--link", "1kbit", "--json"];
    const { best, others, formatVersion } = JSON.parse(box.cli(["choose", "./-old file", "new", ...flags]).stdout);
    expect(formatVersion).toBe(1);
    expect(best).toMatchObject({ spec: "bsdiff", needs_node: false, wrong_old_check: "sha256" });
    expect(best.make).toMatch(/^bsdiff /);
    expect(others.map(({ fits_memory }) => fits_memory)).toEqual([false, false]);
    ship(box, best);
    expect(box.read(best.out).equals(version(2))).toBe(true);

    box.exec("rm", [best.out]);
    box.write("-old file", damaged(version(1)));
    expect(shell(box, best.apply)).toMatchObject({ status: 1, stderr: "wrong old file\n" });
    expect(box.has(best.out)).toBe(false);
  });

  test("a folder has no checksum, so a decoder that misses a wrong old file is never best", async () => {
    const box = sandbox({ "old/data": version(1), "new/data": version(2) });
    const { best, others } = await choose({
      files: [box.path("old"), box.path("new")],
      algorithms: ["dez"],
      link: 1000,
    });
    expect(best.full_download).toBe(true);
    expect(others.map(({ wrong_old_check }) => wrong_old_check)).toEqual(["none", "none"]);
    expect(others[0].total_ms).toBeLessThan(best.total_ms);
  });

  test("it exits 1 if nothing fits, and 2 for a rate that is not in bits", () => {
    const box = sandbox({ old: version(1), new: version(2) });
    const { status, stdout, stderr } = box.cli(["choose", "old", "new", "-a", "brotli:level=9", "--memory", "8MiB"]);
    expect([status, stdout]).toEqual([1, ""]);
    expect(stderr).toMatch(/nothing fits in 8\.00 MiB.*for\sNode/s);
    for (const rate of ["5MBps", "0Mbit"])
      expect(box.cli(["choose", "old", "new", "--link", rate])).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("such as 500kbit"),
      });
  });
});
