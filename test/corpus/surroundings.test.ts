/** Corpora as they load in a git hook, in an npm script and on Windows. */
import { chmodSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { create } from "tar";
import { afterEach, expect, test, vi } from "vitest";
import { describeSide, readContents } from "../../dist/corpus/input.js";
import { fetchAhead, fetchFromNpm } from "../../dist/corpus/npm.js";
import { writeTreeWhole } from "../../dist/harness/commands/patches/write-tree.js";
import { compare } from "../../dist/harness/index.js";
import { findCorpus } from "../../dist/harness/plan/corpora.js";
import { need, sandbox } from "../sandbox.js";

const quiet = () => {};
const MODULE = 'export default { name: "m", encode: (old, next) => next, decode: (old, patch) => patch };';
afterEach(() => vi.unstubAllEnvs());

function stub(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
}

function repository(context) {
  need(context, "git");
  const box = sandbox({ "lib/m.mjs": MODULE });
  box.git("init", "-q");
  for (const text of ["1", "2"]) {
    box.write("src/f", text);
    box.git("add", ".");
    box.git("commit", "-qm", text);
  }
  return box;
}
const filesInSrc = (folder) => readdirSync(findCorpus("git:src", folder, "first", quiet).pairs[0].load().new.path);

test("a hook's variables change neither a git corpus nor --base-ref", async (context) => {
  const [box, other] = [repository(context), repository(context)];
  box.git("worktree", "add", "-q", "linked");
  const gitDir = box.path(".git/worktrees/linked");
  stub({
    GIT_DIR: gitDir,
    GIT_INDEX_FILE: `${gitDir}/index`,
    GIT_COMMON_DIR: box.path(".git"),
    GIT_GLOB_PATHSPECS: "1",
  });
  expect(filesInSrc(box.path("linked"))).toEqual(["f"]);
  expect(filesInSrc(other.dir)).toEqual(["f"]);
  vi.stubEnv("npm_config_dry_run", "true");
  const building = compare({
    files: [box.path("src/f"), box.path("src/f")],
    algorithms: [box.path("linked/lib/m.mjs")],
    baseRef: "HEAD",
    build: 'echo "[$GIT_DIR$GIT_COMMON_DIR$npm_config_dry_run]"; exit 1',
  });
  await expect(building).rejects.toThrow(/--build failed.*\n\[\]$/s);
});

test("a work tree that only GIT_DIR and GIT_WORK_TREE describe is read", (context) => {
  const box = repository(context);
  renameSync(box.path(".git"), box.path("store"));
  stub({ GIT_DIR: box.path("store"), GIT_WORK_TREE: box.dir });
  expect(filesInSrc(box.dir)).toEqual(["f"]);
});

test("the flags of an outer npm do not stop a download, and its registry is used", async (context) => {
  need(context, "npm");
  const box = sandbox({ "package/package.json": { name: "p", version: "1.0.0" }, "package/f": "fetched" });
  create({ file: box.path("p.tgz"), cwd: box.dir, gzip: true, sync: true }, ["package"]);
  const server = createServer(({ url, headers }, response) => {
    const release = { name: "p", version: "1.0.0", dist: { tarball: `http://${headers.host}/p.tgz` } };
    response.end(url === "/p.tgz" ? box.read("p.tgz") : JSON.stringify({ name: "p", versions: { "1.0.0": release } }));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  context.onTestFinished(() => void server.close());
  stub({
    DELTABENCH_CACHE: box.path("cache"),
    npm_config_registry: `http://127.0.0.1:${server.address().port}`,
    npm_config_noproxy: "127.0.0.1",
    npm_config_cache: box.path("npm"),
    npm_config_update_notifier: "false",
    npm_config_dry_run: "true",
    npm_config_global: "true",
    npm_config_usage: "true",
    NPM_CONFIG_WORKSPACES: "true",
  });
  const wanted = { name: "p", version: "1.0.0", file: "f" };
  await fetchAhead([wanted], quiet);
  const notFetched = () => expect.unreachable("the file should be in the cache");
  expect(readFileSync(fetchFromNpm(wanted, notFetched), "utf8")).toBe("fetched");
});

test("a folder with the modes of Windows has the usual hash and modes", (context) => {
  const box = sandbox({ "d/f": "1" });
  mkdirSync(box.path("d/sub"));
  const usual = describeSide(box.path("d"), "").sha256;
  for (const name of ["d/f", "d/sub"]) chmodSync(box.path(name), 0o666);
  expect(describeSide(box.path("d"), "").sha256).toBe(usual);
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  context.onTestFinished(() => platform.mockRestore());
  expect(readContents(box.path("d"))).toMatchObject({ files: [{ mode: 0o644 }], dirs: [{ mode: 0o755 }] });
});

test("a patch with the folder modes of Windows decodes to folders that can be entered", () => {
  const box = sandbox();
  const dirs = [0o666, 0o444, 0o700].map((mode, i) => ({ path: `d${i}`, mode }));
  writeTreeWhole(box.path("out"), { files: [], dirs, symlinks: [] });
  expect(dirs.map(({ path }) => statSync(box.path(`out/${path}`)).mode & 0o777)).toEqual([0o755, 0o755, 0o700]);
});
