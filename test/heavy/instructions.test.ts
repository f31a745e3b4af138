/** Real counts in every language. Run with DELTABENCH_HEAVY=1. */
import { expect, test } from "vitest";
import { check, compare } from "../../dist/harness/index.js";
import { moduleSource, SMALL } from "../data.js";
import { need, ROOT, sandbox } from "../sandbox.js";

const optionsIn = (box) => ({ files: [box.path("old"), box.path("new")], instructions: true });

async function encoders(files, algorithms, rest = {}) {
  const box = sandbox({ ...SMALL, ...files });
  const specs = algorithms.map((name) => (name in files ? box.path(name) : name));
  const config = files.config && box.path("config");
  return (await compare({ ...optionsIn(box), algorithms: specs, config, phases: ["encode"], ...rest })).verdicts[0];
}

const cSource = (top, work) => `#include <deltabench.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
${top}
#define ARGS const uint8_t *old, size_t o, const uint8_t *in, size_t n, const double *p, uint8_t **out
int64_t delta_decode(ARGS) { memcpy(*out = malloc(n), in, n); return n; }
int64_t delta_encode(ARGS) { ${work} return delta_decode(old, o, in, n, p, out); }`;

test("TypeScript is counted without its loader, and Valgrind trips no limit", async (context) => {
  need(context, "valgrind");
  const files = { "a.mjs": moduleSource(), "b.ts": moduleSource() };
  const { instructions, verdict } = await encoders(files, ["a.mjs", "b.ts"], {
    timeout: 0.5,
    maxMemory: 200 * 2 ** 20,
  });
  expect(instructions.candidate).toBeLessThan(30_000);
  expect(verdict).toBe("no change");
});

test("a module that starts a process is refused", async (context) => {
  need(context, "valgrind");
  const top = 'import { spawnSync } from "node:child_process";';
  const box = sandbox({ ...SMALL, "a.mjs": moduleSource({ top, encode: 'spawnSync("true"); return next.slice();' }) });
  const files = ["old", "new"].map((name) => box.write(name, new Uint8Array(2 ** 18)));
  const options = { files, algorithms: [box.path("a.mjs")], instructions: true, sizesOnly: true, update: true };
  expect((await check({ ...options, baseline: box.path("b") })).verdicts[0].detail).toContain("starts a process");
});

test("a thread's work is counted", async (context) => {
  need(context, "valgrind", "cc");
  const top = "static void *spin(void *none) { for (volatile int i = 0; i < 1000000; i++); return none; }";
  const threaded = cSource(top, "pthread_t t; pthread_create(&t, 0, spin, 0); pthread_join(t, 0);");
  const { instructions } = await encoders({ "a.c": cSource("", ""), "b.c": threaded }, ["a.c", "b.c"]);
  expect(instructions.base).toBeLessThan(5000);
  expect(instructions.candidate).toBeGreaterThan(3e6);
});

test("an instruction that Valgrind does not know is named as the cause", async (context) => {
  need(context, "valgrind", "cc");
  if (process.arch !== "x64") context.skip("the instruction is x86's");
  // It is run only under Valgrind, so that the size pass needs no processor with AVX-512.
  const work = 'if (strstr(getenv("LD_PRELOAD") ?: "", "vgpreload")) __asm__("vpxord %zmm0, %zmm0, %zmm0");';
  const { detail, outcome } = await encoders({ "a.c": cSource("", work) }, ["a.c", "a.c"]);
  expect([outcome, detail]).toEqual(["error", expect.stringContaining("AVX-512")]);
});

test("2% more work in C is caught", async (context) => {
  need(context, "valgrind", "cc");
  const algorithms = [50, 51].map((passes) => `${ROOT}bench/contenders/passes.c:passes=${passes}`);
  const { exitCode, verdicts } = await compare({ pairs: ["gpl"], algorithms, phases: ["encode"], instructions: true });
  expect([exitCode, verdicts]).toMatchObject([
    1,
    [{ verdict: "more instructions", ratio: { value: expect.closeTo(1.02, 2) } }],
  ]);
});

test("2% more work in Python is caught", async (context) => {
  need(context, "valgrind", "python3");
  const source = (passes) =>
    `def encode(old, new):\n    for _ in range(${passes}): sum(new)\n    return new\ndef decode(old, patch): return patch\n`;
  const { ratio } = await encoders({ "a.py": source(50), "b.py": source(51) }, ["a.py", "b.py"]);
  expect(ratio.value).toBeCloseTo(1.02, 2);
});

test("a program's children are counted, and its steps add up", async (context) => {
  need(context, "valgrind");
  const step = ["sh", "-c", '(i=0; while [ $i -lt 999 ]; do i=$((i+1)); done); cp "$0" "$1"', "{new}", "{patch}"];
  const command = (name, ...encode) => ({ name, encode, decode: ["cp", "{patch}", "{out}"] });
  const config = { commands: [command("once", step), command("twice", step, step)] };
  const { ratio, instructions } = await encoders({ config }, ["once", "twice"]);
  expect(instructions.base).toBeGreaterThan(5e6);
  expect(ratio.value).toBeCloseTo(2, 2);
});

test("check holds counts against a baseline, on folders too", async (context) => {
  need(context, "valgrind", "cc");
  const box = sandbox({ "old/f": SMALL.old, "new/f": SMALL.new, "new/g": "more", "a.c": cSource("", "") });
  const options = { ...optionsIn(box), algorithms: [box.path("a.c")], baseline: box.path("b"), sizesOnly: true };
  await check({ ...options, update: true });
  expect((await check(options)).summary).toMatch(/^Passed.*Gated: .*instructions/);
  box.write("a.c", cSource("", "for (volatile int i = 0; i < 100; i++);"));
  expect((await check(options)).verdicts[0].detail).toMatch(/^encode_instructions from/);
});
