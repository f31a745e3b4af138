/** Folders, processes and outside programs for tests. */
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { findProgram } from "../dist/harness/platform/programs.js";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const CLI = join(ROOT, "dist/harness/cli/main.js");

export function sandbox(files = {}, prefix = "case-") {
  const dir = mkdtempSync(join(process.env.TEST_SCRATCH, prefix));
  const path = (name) => join(dir, name);
  const write = (name, data, mode = undefined) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), typeof data === "string" || ArrayBuffer.isView(data) ? data : JSON.stringify(data), {
      mode,
    });
    return path(name);
  };
  const exec = (program, args, input = undefined) => execFileSync(program, args, { cwd: dir, input, stdio: "pipe" });
  for (const [name, data] of Object.entries(files)) write(name, data);
  return {
    dir,
    path,
    write,
    exec,
    has: (name) => existsSync(path(name)),
    read: (name) => readFileSync(path(name)),
    text: (name) => readFileSync(path(name), "utf8"),
    json: (name) => JSON.parse(readFileSync(path(name), "utf8")),
    git: (...args) =>
      exec("git", ["-c", "user.name=test", "-c", "user.email=test@example.invalid", ...args])
        .toString()
        .trim(),
    cli: (args, env = {}) =>
      spawnSync(process.execPath, [CLI, ...args], { cwd: dir, encoding: "utf8", env: { ...process.env, ...env } }),
    start(args, env = {}) {
      const child = spawn(process.execPath, [CLI, ...args], {
        cwd: dir,
        stdio: "ignore",
        env: { ...process.env, ...env },
      });
      return { child, exited: new Promise((resolve) => child.on("exit", resolve)) };
    },
  };
}

/** Relative paths. Node 20.0 has no recursive readdir. */
export function filesUnder(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)).map((path) => join(entry.name, path)) : [entry.name],
  );
}

export async function until(condition) {
  for (let waited = 0; !condition(); waited += 10) {
    if (waited > 30_000) throw new Error(`still not true: ${condition}`);
    await sleep(10);
  }
}

/** Skips a test for want of something. CI installs everything, and there it fails instead. */
export function skipUnless(context, present, reason) {
  if (present) return;
  if (process.env.DELTABENCH_NO_SKIPS) throw new Error(reason);
  context.skip(reason);
}

export function need(context, ...programs) {
  for (const program of programs) skipUnless(context, findProgram(program), `${program} is not installed`);
}

/** Other projects' test files, which are not part of this repository. */
export function vectors(context, name) {
  const folder = join(ROOT, "../shared/vectors", name);
  skipUnless(context, existsSync(folder), `the ${name} test vectors are not beside the repository`);
  return folder;
}
