// Builds dist/ if it is out of date, first installing the dependencies if they are missing or older than the lock file.
// It is plain JavaScript because it must run on a fresh clone, before anything is installed.
import { spawnSync } from "node:child_process";
import { chmodSync, rmSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildKernel } from "./build-kernel.js";
import { digestSources, isBuiltFrom, markBuiltFrom } from "./build-stamp.js";
import { bundle } from "./bundle.js";
import { embedCompressors } from "./embed-compressors.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function run(command, args, shell = false) {
  const { status } = spawnSync(command, args, { stdio: ["ignore", 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const compiler = "node_modules/typescript/bin/tsc";
// During `prepare`, npm itself has just installed the dependencies.
const stale =
  process.env.npm_lifecycle_event !== "prepare" &&
  modified("node_modules/.package-lock.json") < modified("package-lock.json");

if (!modified(compiler) || stale) {
  const flags = ["--ignore-scripts", "--include=dev", "--no-audit", "--no-fund", "--prefer-offline"];
  run("npm", ["ci", "--no-global", "--no-dry-run", ...flags], process.platform === "win32");
}
const sources = digestSources();
if (isBuiltFrom(sources)) process.exit(0);

rmSync("dist", { recursive: true, force: true });
run(process.execPath, [compiler]);
for (const matcher of ["fossil", "gdelta", "percival", "vcdiff"]) await buildKernel(`algorithms/matchers/${matcher}`);
for (const codec of ["mix", "relink"]) await buildKernel(`algorithms/${codec}`);
embedCompressors();
await bundle();
chmodSync("dist/harness/cli/main.js", 0o755);
markBuiltFrom(sources);
