/** The footprints of C, Python and programs: what is counted exactly, and what happens to memory that escapes the count. */
import { afterEach, expect, test, vi } from "vitest";
import { digestExactly, readContents } from "../../dist/corpus/input.js";
import { run } from "../../dist/harness/index.js";
import { buildLibrary } from "../../dist/harness/runtimes/c/compile.js";
import { runtimeOf } from "../../dist/harness/runtimes/index.js";
import { need, sandbox } from "../sandbox.js";

afterEach(() => vi.unstubAllEnvs());

const [KiB, MiB] = [2 ** 10, 2 ** 20];
const shared = sandbox({
  old: "old",
  new: "new!",
  "a/1": "x",
  "a/2": "y",
  "b/1": "1".repeat(MiB),
  "b/2": "2".repeat(MiB),
});

async function weigh(source, { scratch = shared.dir } = {}) {
  const [old, next] = ["old", "new"].map(shared.path).map((path) => {
    const contents = readContents(path);
    return { path, ...digestExactly(contents), folder: !(contents instanceof Uint8Array) };
  });
  const runtime = runtimeOf(source);
  const task = { source: runtime.prepareWeigh(source, scratch), params: {}, phase: "encode", old, next, patchPath: "" };
  return (await runtime.weigh(task)).memory;
}

const HEADERS = [
  "stdlib",
  "stdio",
  "string",
  "unistd",
  "malloc",
  "pthread",
  "threads",
  "spawn",
  "sys/mman",
  "sys/wait",
  "sys/syscall",
];
const PRELUDE = `${HEADERS.map((name) => `#include <${name}.h>\n`).join("")}
enum { N = 200 << 10, BIG = 8 << 20 };
void *volatile kept;
static void *deep(void *unused) { volatile char area[N]; for (int i = 0; i < N; i++) area[i] = 1; return 0; }`;
const MMAP = "mmap(0, N, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)";
const RAW_MMAP =
  "memset((void *)syscall(SYS_mmap, 0L, (long)BIG, 3L, (long)(MAP_PRIVATE | MAP_ANONYMOUS), -1L, 0L), 1, BIG)";

function library(body) {
  const args = "const uint8_t *a, size_t n, const uint8_t *b, size_t m, const double *p, uint8_t **out";
  const box = sandbox({
    "f.c": `#include <deltabench.h>\n${PRELUDE}
int64_t delta_decode(${args}) { memcpy(*out = malloc(m), b, m); return m; }
int64_t delta_encode(${args}) { ${body}; return delta_decode(a, n, b, m, p, out); }`,
  });
  return buildLibrary({ runtime: "c", path: box.path("f.c") }, box.dir).source;
}

function compiled(body, compiler = ["cc"]) {
  const box = sandbox({ "f.c": `${PRELUDE}\nint main() { ${body}; return 0; }` });
  box.exec(compiler[0], [...compiler.slice(1), "-w", "-pthread", "f.c", "-o", "f"]);
  return box.path("f");
}

function command(...steps) {
  const encode = [...steps, ["cp", "{new}", "{patch}"]].map((args) => ({ args }));
  return { runtime: "command", definition: { name: "f", encode, decode: [] } };
}

function python(body, top = "") {
  const code = `${top}\ndef encode(old, new):\n    ${body}\n    return new\ndef decode(old, patch):\n    return patch\n`;
  return { runtime: "python", path: sandbox({ "f.py": code }).path("f.py") };
}

function expectFootprint(memory, by, least, most, caveat = undefined) {
  expect([memory.footprintBy, memory.footprintCaveat]).toEqual([by, caveat && expect.stringContaining(caveat)]);
  expect(memory.footprintBytes).toBeGreaterThanOrEqual(least);
  expect(memory.footprintBytes).toBeLessThan(most);
}

test.for([
  ["malloc, once freed", "free(kept = malloc(N)); free(kept = malloc(N))"],
  ["calloc and realloc", "kept = calloc(N / 4, 2); kept = realloc(kept, N)"],
  ["aligned blocks", "kept = aligned_alloc(64, N / 2); posix_memalign((void **)&kept, 4096, N / 2)"],
  ["a static table", "static char table[N]; kept = table"],
  ["a constant table", "static const char table[N] = {1}; kept = (void *)table"],
  ["the stack", "deep(0)"],
])("C's count has %s", async ([, body], context) => {
  need(context, "cc");
  const memory = await weigh(library(body));
  expectFootprint(memory, "count", 200 * KiB, 203 * KiB);
  expect(memory.runtimeBytes / MiB).toSatisfy((size) => size > 0.3 && size < 5);
});

test.for([
  ["mmap", `munmap(${MMAP}, N); kept = ${MMAP}`, "bound", 200 * KiB, "mmap"],
  ["sbrk", "kept = sbrk(N)", "bound", 200 * KiB, "sbrk"],
  ["a thread", "pthread_t t; pthread_create(&t, 0, deep, 0); pthread_join(t, 0)", "bound", 200 * KiB, "threads"],
  [
    "a C11 thread",
    "thrd_t t; thrd_create(&t, (thrd_start_t)deep, 0); thrd_join(t, 0)",
    "resident",
    200 * KiB,
    "threads",
  ],
  ["a child", "if (!fork()) { kept = malloc(N); _exit(0); } wait(0)", "bound", 200 * KiB, "several processes"],
  ["a deep stack", "char area[1 << 20]; kept = memset(area, 1, 1 << 20)", "count", MiB, undefined],
  ["a system call", RAW_MMAP, "resident", 7 * MiB, "more was resident"],
  [
    "reserved addresses",
    "char *p = mmap(0, 1L << 32, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0); mprotect(p, BIG, 3); memset(p, 1, BIG)",
    "resident",
    7 * MiB,
    "reserves",
  ],
])("a program's footprint includes %s", async ([, body, by, least, caveat], context) => {
  need(context, "cc", "time");
  expectFootprint(
    await weigh(command([compiled(body)])),
    by,
    least,
    by === "resident" ? 12 * MiB : least + 30 * KiB,
    caveat,
  );
});

test("steps give the largest footprint, which repeats, and a pipeline the sum", async (context) => {
  need(context, "g++", "sh");
  const holds = compiled("kept = new char[BIG]", ["g++"]);
  const steps = await weigh(command([holds], [holds]));
  expectFootprint(steps, "count", 8 * MiB, 8.1 * MiB);
  expect((await weigh(command([holds]))).footprintBytes).toBe(steps.footprintBytes);
  // The writer fills the pipe, so it cannot end before the reader has started.
  const writer = compiled("kept = calloc(BIG, 1); write(1, kept, BIG)");
  const reader = compiled("kept = malloc(BIG); while (read(0, kept, BIG) > 0)");
  expectFootprint(await weigh(command(["sh", "-c", `${writer} | ${reader}`])), "bound", 16 * MiB, 17 * MiB, "several");
});

test("a static program is not counted, however it is started", async (context) => {
  need(context, "cc", "sh", "time");
  const program = compiled("kept = malloc(N)", ["cc", "-static"]);
  const spawner = compiled(`char *args[] = {"f", 0}; posix_spawn(0, "${program}", 0, 0, args, args + 1); wait(0)`);
  expectFootprint(await weigh(command([program])), "resident", 200 * KiB, 5 * MiB, "static");
  for (const step of [["sh", "-c", `${program}; true`], ["env", program], [spawner]])
    expectFootprint(await weigh(command(step)), "resident", 200 * KiB, 5 * MiB, "could not be followed");
});

test("a program falls back on resident memory with no compiler, or if it fails under the counter", async (context) => {
  need(context, "cc", "sh", "time");
  const refuses = command(["sh", "-c", 'test -z "$DELTABENCH_RECORDS"']);
  expectFootprint(await weigh(refuses), "resident", MiB, 5 * MiB, "fails");
  vi.stubEnv("CC", "no-such-compiler");
  expectFootprint(await weigh(command(), { scratch: sandbox().dir }), "resident", MiB, 5 * MiB, "C compiler");
});

test("a folder's footprint has its inputs and every file's output", { timeout: 30_000 }, async (context) => {
  need(context, "cc");
  const { cells } = await run({ files: ["a", "b"].map(shared.path), algorithms: [library("").path], rounds: 1 });
  expectFootprint(cells[0].encode.memory, "count", 4 * MiB, 4 * MiB + 4 * KiB);
});

test.concurrent.for([
  ["what its import keeps", "pass", "table = bytes(200 << 10)", "count", 200 * KiB, 220 * KiB],
  ["native memory", "libc.malloc(200 << 10)", "import ctypes\nlibc = ctypes.CDLL(None)", "count", 200 * KiB, 260 * KiB],
  [
    "memory taken straight from glibc",
    "ctypes.memset(libc.malloc(8 << 20), 1, 8 << 20)",
    "import ctypes\nlibc = ctypes.CDLL('libc.so.6')\nlibc.malloc.restype = ctypes.c_void_p",
    "resident",
    7 * MiB,
    10 * MiB,
    "more was resident",
  ],
  ["a mapping", "mmap.mmap(-1, 1 << 20)", "import mmap", "bound", MiB, 1.1 * MiB, "mmap"],
  [
    "a pool",
    "with Pool(1) as pool: pool.map(hold, [1])",
    "from multiprocessing import Pool\ndef hold(_): bytes(32 << 20)",
    /bound|resident/,
    32 * MiB,
    99 * MiB,
    "process",
  ],
])("Python's footprint includes %s", { timeout: 30_000 }, async ([, body, top, by, least, most, caveat], context) => {
  need(context, "cc", "python3");
  const memory = await weigh(python(body, top));
  expectFootprint(memory, expect.stringMatching(by), least, most, caveat);
  expect(memory.runtimeBytes).toBeGreaterThan(4 * MiB);
});
