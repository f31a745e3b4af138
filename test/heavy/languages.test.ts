import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { run } from "../../dist/harness/index.js";
import { findSource } from "../../dist/harness/plan/resolve.js";
import { CallPeaks } from "../../dist/harness/platform/resident.js";
import { homebrewFlags } from "../../dist/harness/platform/toolchain.js";
import { buildLibrary } from "../../dist/harness/runtimes/c/compile.js";
import { cRuntime } from "../../dist/harness/runtimes/c/index.js";
import { isLinkFailure } from "../../dist/harness/runtimes/c/linking.js";
import { runStep } from "../../dist/harness/runtimes/command/step.js";
import { runtimeOf } from "../../dist/harness/runtimes/index.js";
import { Meter } from "../../dist/harness/runtimes/meter.js";
import { OutOfMemory } from "../../dist/harness/runtimes/process-failure.js";
import { pythonRuntime } from "../../dist/harness/runtimes/python/index.js";
import { inspectPython } from "../../dist/harness/runtimes/python/launch.js";
import { need, ROOT, sandbox, skipUnless } from "../sandbox.js";

afterEach(() => vi.unstubAllEnvs());

const MiB = 2 ** 20;
const bytes = (text) => new TextEncoder().encode(text);
const text = (output) => new TextDecoder().decode(output);
const OLD = new Uint8Array(readFileSync(join(ROOT, "docs/contenders.md")));
const NEW = new Uint8Array([...OLD.subarray(3000), ...bytes("something new"), ...OLD.subarray(0, 2500)]);

const ARGS = "const uint8_t *a, size_t n, const uint8_t *b, size_t m, const double *p, uint8_t **out";
const inC = (body, about = {}) => `#include <deltabench.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
const char *delta_about(void) { return ${JSON.stringify(JSON.stringify(about))}; }
int64_t delta_decode(${ARGS}) { memcpy(*out = malloc(m + 1), b, m); return m; }
int64_t delta_encode(${ARGS}) { ${body}; return delta_decode(a, n, b, m, p, out); }`;
const inPython = (body, top = "") =>
  `${top}\ndef encode(old, new, **p):\n    ${body}\n    return new\ndef decode(old, patch, **p):\n    return patch\n`;

function load(path, meter = undefined) {
  const source = findSource(path, { folder: ROOT, commands: [] });
  return runtimeOf(source).load(source.runtime === "c" ? buildLibrary(source, sandbox().dir).source : source, meter);
}

const inspectShipped = (shipped, scratch) => cRuntime.describe({ runtime: "c", shipped }, { scratch });

test.for([
  ["./docs/examples/mine.c", "cc", { block: 16 }],
  ["./docs/examples/mine.py", "python3", { block: 16 }],
  ["libzstd", "cc", { level: 3 }],
  ["librsync", "cc", { blockSize: 64 }],
])("%s makes small patches that decode, and takes empty files", async ([name, program, params], context) => {
  need(context, program);
  const shipped = name.startsWith("lib") ? await inspectShipped(name, sandbox().dir) : undefined;
  skipUnless(context, !shipped?.unavailable, shipped?.unavailable);
  const { encode, decode } = await (shipped ? cRuntime.load(shipped.source) : load(name));
  expect((await encode(OLD, NEW, params)).length).toBeLessThan(NEW.length / 10);
  for (const old of [OLD, bytes("")])
    for (const next of [NEW, bytes("")])
      expect(text(await decode(old, await encode(old, next, params), params))).toBe(text(next));
});

test("C gets its parameters as doubles, in the order declared", async (context) => {
  need(context, "cc");
  const params = { z: { default: 1 }, on: { default: false }, mode: { default: "a", values: ["a", "b", "c"] } };
  const box = sandbox({ "p.c": inC("b = (const uint8_t *)p; m = 24", { params }) });
  const { name, encode } = await load(box.path("p.c"));
  const patch = await encode(OLD, NEW, { mode: "c", on: true, z: -7 });
  expect([name, ...new Float64Array(patch.buffer)]).toEqual(["p", -7, 1, 2]);
});

test("a library's own function is not replaced by Node's of the same name", async (context) => {
  need(context, "cc");
  const own = '__attribute__((weak)) const char *zlibVersion(void) { return "own"; }\n';
  const box = sandbox({ "z.c": own + inC("b = (const uint8_t *)zlibVersion(); m = 3") });
  expect(text(await (await load(box.path("z.c"))).encode(OLD, NEW, {}))).toBe("own");
});

test("a library cannot borrow Node's zlib, whether it is compiled here or built already", async (context) => {
  need(context, "cc", "ldd");
  const box = sandbox({
    "z.c": `#include <zlib.h>\n${inC("b = (const uint8_t *)zlibVersion(); m = 2")}`,
    "math.c": `#include <math.h>\n${inC("m = log(n)")}`,
  });
  const prebuild = (name, ...args) => {
    box.exec("cc", ["-shared", "-fPIC", "-I", join(ROOT, "harness/runtimes/c"), "-o", name, ...args]);
    return box.path(name);
  };
  expect(() => load(box.path("z.c"))).toThrow(/does not link.*zlibVersion.*LDLIBS/s);
  expect(() => load(prebuild("bare.so", "z.c"))).toThrow(/\(zlibVersion\).*LDLIBS/);
  for (const path of [box.path("math.c"), prebuild("math.so", "math.c")])
    expect(await (await load(path)).encode(new Uint8Array(100), NEW, {})).toHaveLength(4);
  vi.stubEnv("LDLIBS", "-lz");
  for (const path of [box.path("z.c"), prebuild("linked.so", "z.c", "-lz")])
    expect(text(await (await load(path)).encode(OLD, NEW, {}))).toBe("1.");
  expect(isLinkFailure('Undefined symbols for architecture arm64:\n  "_deflate", referenced from:')).toBe(true);
});

test("a library in C++ can print, and read the environment", async (context) => {
  need(context, "c++");
  const body = "std::cout << 1 << std::endl; std::cerr << 2.5; if (!environ || !*environ) return -1";
  const code = inC(body).replace("malloc", "(uint8_t *)malloc");
  const box = sandbox({ "p.c": `#include <iostream>\n#include <unistd.h>\n${code}` });
  vi.stubEnv("CC", "c++");
  const { encode } = await cRuntime.loadWithoutWorker({ runtime: "c", path: box.path("p.c") });
  expect(text(await encode(OLD, NEW, {}))).toBe(text(NEW));
});

test.for([
  ["cc", "n.c", inC("static uint8_t calls; calls++; b = &calls; m = 1")],
  ["python3", "n.py", inPython("calls.append(0); new = bytes([len(calls)])", "calls = []")],
])("%s repeats a call on the inside", async ([program, file, code], context) => {
  need(context, program);
  const meter = new Meter();
  const { encode } = await load(sandbox({ [file]: code }).path(file), meter);
  meter.repeat = 50;
  expect([...(await encode(OLD, NEW, {}))]).toEqual([50]);
  expect(meter).toMatchObject({ repeats: true, cpuMs: expect.any(Number) });
  expect(meter.ms).toBeGreaterThan(0);
});

test.for([
  ["cc", "c.c", inC("")],
  ["python3", "c.py", inPython("new = bytearray(new)")],
])("the peak in %s has the output once, and no inputs", async ([program, file, code], context) => {
  need(context, program);
  skipUnless(context, process.platform === "linux", "peaks are exact only on Linux");
  const meter = Object.assign(new Meter(), { peaks: new CallPeaks() });
  const { encode } = await load(sandbox({ [file]: code }).path(file), meter);
  const input = new Uint8Array(16 * MiB).fill(1);
  await encode(input, input, {});
  expect(meter.peakBytes / MiB).toBeGreaterThan(13);
  expect(meter.peakBytes / MiB).toBeLessThan(20);
});

test.for([
  ["raise ValueError('no')", Error, "ValueError: no (f.py, line 3)"],
  ["return 'text'", Error, "encode returned str, not bytes"],
  ["bytes(2**60)", OutOfMemory, "MemoryError"],
  ["import os; os._exit(0)", Error, "Python exited with status 0"],
  ["import os; os.kill(os.getpid(), 9)", OutOfMemory, "killed by SIGKILL"],
  ["import ctypes; ctypes.memset(old, 0, 9)", Error, "changed its input"],
])("Python's fault is named: %s", async ([body, type, message], context) => {
  need(context, "python3");
  const { encode } = await load(sandbox({ "f.py": inPython(`print('noise'); ${body}`) }).path("f.py"));
  const error = await encode(OLD, NEW, {}).catch((thrown) => thrown);
  expect([error.constructor, error.message]).toEqual([type, expect.stringContaining(message)]);
});

test.for([
  ["forkserver", "pool.py"],
  ["spawn", "my-pool.py"],
  ["forkserver", "pool.v2.py"],
  ["spawn", "json.py"],
])("Python can use a pool started by %s, from %s", async ([method, file], context) => {
  need(context, "python3");
  const top = "import multiprocessing\ndef flip(data):\n    return data[::-1]";
  const body = `with multiprocessing.get_context("${method}").Pool(1) as pool: new = pool.apply(flip, [new])`;
  const { encode } = await load(sandbox({ [file]: inPython(body, top) }).path(file));
  expect(text(await encode(OLD, bytes("abc"), {}))).toBe("cba");
});

test.for([
  ["PYTHONSAFEPATH", "1"],
  ["PYTHON", "python3 -I"],
])("Python loads a contender and the files beside it with %s=%s", async ([variable, value], context) => {
  need(context, "python3");
  vi.stubEnv(variable, value);
  const path = sandbox({ "m.py": inPython("new = k.K", "import k"), "k.py": "K = b'beside'" }).path("m.py");
  expect(text(await (await load(path)).encode(OLD, NEW, {}))).toBe("beside");
  expect(inspectPython({ path }).toolchain).toContain("Python 3");
});

test("a fault in C costs one cell, and a footprint adds the inputs", { timeout: 60_000 }, async (context) => {
  need(context, "cc");
  const faults = ["return -3", "return errno = ENOMEM, -1", "abort()", "*(uint8_t *)a ^= 1", 'puts("noise")'];
  const body = faults.map((fault, i) => `if (p[0] == ${i}) ${fault}`).join(";");
  const box = sandbox({ "f.c": inC(body, { params: { fault: { default: 0 } } }), old: OLD, new: NEW });
  const files = [box.path("old"), box.path("new")];
  const { cells } = await run({ files, algorithms: [`${box.path("f.c")}:fault=0..4`], rounds: 1 });
  expect(cells.map(({ status, message }) => [status, message])).toEqual([
    ["error", "encode: delta_encode returned -3"],
    ["out-of-memory", "encode: delta_encode returned -1 with ENOMEM"],
    ["error", "encode: its process crashed with SIGABRT"],
    ["error", "encode: it changed its input: the old file"],
    ["ok", undefined],
  ]);
  expect(cells[4].encode.memory.footprintBytes).toBeGreaterThan(OLD.length + 2 * NEW.length);
  expect(cells[4].timing).toBe("call");
});

test("a library that exits does not end the command that makes one patch", async (context) => {
  need(context, "cc");
  const path = sandbox({ "e.c": inC("if (!n) exit(0)") }).path("e.c");
  const { encode } = await cRuntime.loadWithoutWorker({ runtime: "c", path });
  expect(text(await encode(OLD, NEW, {}))).toBe(text(NEW));
  await expect(encode(bytes(""), NEW, {})).rejects.toThrow("exited with status 0");
});

test("what cannot be loaded says why", async (context) => {
  need(context, "cc", "python3");
  const box = sandbox({ "bad.c": "int x = ;", "none.c": "int x;", "bad.py": "def f(:\n" });
  expect(() => load(box.path("bad.c"))).toThrow(/bad\.c:1:9: error/);
  await expect(load(box.path("none.c"))).rejects.toThrow("does not export delta_encode or delta_decode");
  expect(() => inspectPython({ path: box.path("bad.py") })).toThrow(/line 1\n.*def f\(:\n.*\^\nSyntaxError/);
  vi.stubEnv("PATH", "");
  expect(() => load(box.path("none.c"))).toThrow("there is no C compiler");
  await expect(load(box.path("bad.py"))).rejects.toThrow("there is no Python");
  expect((await inspectShipped("libzstd", box.dir)).unavailable).toContain("apt install gcc libzstd-dev");
});

test("the code's hash covers flags, a header, and a module that only a call imports", (context) => {
  need(context, "cc", "python3");
  const box = sandbox({ "a b/m.c": '#include "k.h"\nint x;', "m.py": inPython("from pack import late") });
  const codes = (value) => {
    box.write("a b/k.h", `#define K ${value}`);
    box.write("pack/late.py", `K = ${value}`);
    return [buildLibrary({ path: box.path("a b/m.c") }, box.dir).code, inspectPython({ path: box.path("m.py") }).code];
  };
  const [first, second] = [codes(1), codes(2)];
  vi.stubEnv("CFLAGS", "-O0");
  expect(new Set([...first, ...second, buildLibrary({ path: box.path("a b/m.c") }, box.dir).code]).size).toBe(5);
});

test("a base takes headers and modules from its own copy, or is refused", async (context) => {
  need(context, "cc", "python3");
  const box = sandbox({
    "work/lib/k.h": '#error "the work tree"',
    "work/lib/k.py": "K = b'work'",
    "copy/lib/k.h": "",
    "copy/lib/k.py": "K = b'base'",
    "copy/m.c": "#include <k.h>\nint x;",
    "copy/m.py": inPython("new = k.K", "import k"),
  });
  const [workTree, copy] = [box.path("work"), box.path("copy")];
  const base = (runtime, name) => ({
    runtime,
    path: join(copy, name),
    isolation: { workTree, copy, scratch: copy, folder: copy },
  });
  vi.stubEnv("CFLAGS", `-I${workTree}/lib`);
  vi.stubEnv("PYTHONPATH", `${workTree}/lib`);
  expect(buildLibrary(base("c", "m.c"), box.dir).toolchain).toContain("-I");
  expect(text(await (await pythonRuntime.load(base("python", "m.py"))).encode(OLD, NEW, {}))).toBe("base");
  expect(box.has("copy/lib/__pycache__")).toBe(false);

  box.write("copy/out.c", `#include "${box.write("work/ok.h", "int x;")}"`);
  box.write("copy/out.py", inPython("pass", `import sys; sys.path.insert(0, "${workTree}/lib"); import k`));
  expect(() => buildLibrary(base("c", "out.c"), box.dir)).toThrow("the work tree's ok.h");
  await expect(pythonRuntime.load(base("python", "out.py"))).rejects.toThrow("the work tree's lib/k.py");
});

test("a declared command keeps the name of a library that comes with the package", () => {
  const commands = [{ definition: { name: "libzstd" }, folder: ROOT }];
  expect(findSource("libzstd", { folder: ROOT, commands }).runtime).toBe("command");
  expect(findSource("librsync", { folder: ROOT, commands }).runtime).toBe("c");
});

test("a program's processor time is counted, under its wrapper", (context) => {
  need(context, "sh", "env");
  const { dir } = sandbox();
  const meter = Object.assign(new Meter(), { wrapper: ["env", "WRAPPED=1"] });
  runStep({ args: ["sh", "-c", 'test "$WRAPPED" = 1'] }, String, dir, dir, meter);
  expect(meter.cpuMs).toBeGreaterThan(0);
});

test("on macOS the compiler searches Homebrew's folders", (context) => {
  need(context, "cc");
  const box = sandbox({ "brew/include/brewed.h": "int x;", "m.c": "#include <brewed.h>" });
  vi.stubEnv("HOMEBREW_PREFIX", box.path("brew"));
  const flags = homebrewFlags({ platform: "darwin", arch: "arm64" });
  expect(box.exec("cc", ["-E", "m.c", ...flags]).toString()).toContain("int x;");
  expect(flags).toContain(`-L${box.path("brew/lib")}`);
  expect(homebrewFlags({ platform: "linux", arch: "arm64" })).toEqual([]);
});

test("a library that comes with the package is unloaded once its version is read", async (context) => {
  skipUnless(context, process.platform === "linux", "only Linux lists the loaded libraries");
  const { unavailable, version, source } = await inspectShipped("libzstd", sandbox().dir);
  skipUnless(context, !unavailable, unavailable);
  expect(version).toMatch(/1\.\d/);
  expect(readFileSync("/proc/self/maps", "utf8")).not.toContain(source.binary);
});
