/** The base of `compare --base-ref` never runs the work tree's code. Each module here names itself after what it loads. */
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { BaseRef } from "../../dist/harness/commands/compare/base-ref.js";
import { Workers } from "../../dist/harness/processes/workers.js";
import { need, sandbox } from "../sandbox.js";

beforeEach((context) => need(context, "git"));

const named = (name) => `module.exports = { name: ${name}, encode: (_, next) => next, decode: (_, patch) => patch };`;
const says = (word) => `module.exports = "${word}";`;
const describedAs = (text) => named(`"m", description: ${text}`);

function repository(files, links = () => ({})) {
  const box = sandbox({ ".gitignore": "node_modules\ndist", "lib/index.js": says("base"), ...files });
  for (const [path, target] of Object.entries(links(box))) {
    mkdirSync(dirname(box.path(path)), { recursive: true });
    symlinkSync(target, box.path(path));
  }
  box.git("init", "-q");
  box.git("add", ".");
  box.git("commit", "-qm", "base");
  box.write("lib/index.js", says("branch"));
  return box;
}

/** The description that the module gives itself at HEAD. */
function loadBase(box, module, build = undefined) {
  const contender = { typed: module, name: "m", source: { runtime: "javascript", path: box.path(module) } };
  return Workers.use({ timeout: 20, maxMemory: 2 ** 30 }, async (workers) => {
    const grid = await new BaseRef("HEAD", build, { workers, observer: {} }).gridOf({ contender, axes: [] });
    return grid.contender.description;
  });
}

test("every way to the repository's own code leads into the base", async () => {
  const ways = ["plain", "@scope/lib", "absolute", "plugin", "pnpm", "copied", "self", "./nested", "./tracked"];
  const box = repository(
    {
      "package.json": { name: "self", exports: "./lib/index.js", dependencies: { copied: "file:lib" } },
      "lib/package.json": {},
      "m.cjs": describedAs(
        `[...${JSON.stringify(ways)}, process.cwd() + "/lib", "./node_modules/.bin/lib"].map((way) => require(way)).join()`,
      ),
      "nested/index.js": 'module.exports = require("inner");',
      "node_modules/plugin/index.js": 'module.exports = require("plain");',
      "node_modules/.pnpm/pnpm@1/node_modules/pnpm/index.js": 'module.exports = require("peer");',
      "node_modules/copied/index.js": says("branch"),
    },
    (box) => ({
      "node_modules/plain": "../lib",
      "node_modules/@scope/lib": "../../lib",
      "node_modules/absolute": box.path("lib"),
      "node_modules/pnpm": ".pnpm/pnpm@1/node_modules/pnpm",
      "node_modules/.pnpm/pnpm@1/node_modules/peer": "../../../../lib",
      "node_modules/.bin/lib": "../plain/index.js",
      "nested/node_modules/inner": "../../lib",
      tracked: box.path("lib"),
    }),
  );
  expect((await loadBase(box, "m.cjs")).split(",")).toEqual(Array(ways.length + 2).fill("base"));
});

test("so do tsconfig paths and submodules", async () => {
  const box = repository({
    "tsconfig.json": { compilerOptions: { baseUrl: ".", paths: { "@lib": ["lib/index.js"] } } },
    "m.ts": describedAs('[require("@lib"), require("./sub")].join()'),
  });
  box.write("sub/index.js", says("base"));
  for (const step of [
    ["init", "-q"],
    ["add", "."],
    ["commit", "-qm", "sub"],
  ])
    box.git("-C", "sub", ...step);
  box.git("add", "sub");
  box.git("commit", "-qm", "sub");
  box.write("sub/index.js", says("branch"));
  expect(await loadBase(box, "m.ts")).toBe("base,base");
});

test("a base that still reaches the work tree is refused, and so is an installed package", async () => {
  const box = repository({ "node_modules/other/index.js": named('"other"') });
  const path = JSON.stringify(box.path("lib/index.js"));
  box.write("a.cjs", describedAs(`require(${path})`));
  box.write("b.mjs", `export { default } from ${JSON.stringify(box.write("lib/m.mjs", "export default {};"))};`);
  box.git("add", "a.cjs", "b.mjs");
  box.git("commit", "-qm", "absolute");
  await expect(loadBase(box, "a.cjs")).rejects.toThrow("would run the work tree's lib/index.js");
  await expect(loadBase(box, "b.mjs")).rejects.toThrow("would run the work tree's lib/m.mjs");
  await expect(loadBase(box, "node_modules/other/index.js")).rejects.toThrow("a module of your own");
});

test("--build builds the base and only the base, and is named when it is lacking", async () => {
  const box = repository(
    {
      "m.cjs": describedAs('require("built/dist")'),
      "lib/dist/index.js": says("branch"),
      "dist/m.cjs": "",
      "node_modules/tool/cache": "mine",
    },
    () => ({ "node_modules/built": "../lib" }),
  );
  await expect(loadBase(box, "m.cjs")).rejects.toThrow(/Cannot find module.*--build COMMAND/);
  await expect(loadBase(box, "dist/m.cjs")).rejects.toThrow(/not in HEAD.*--build COMMAND/);
  await expect(loadBase(box, "m.cjs", "echo broken; exit 3")).rejects.toThrow(/exit status 3.*\nbroken/);
  const build = "echo spoilt > node_modules/tool/cache; cd node_modules/built; mkdir dist; cp index.js dist";
  expect(await loadBase(box, "m.cjs", build)).toBe("base");
  expect([box.text("node_modules/tool/cache"), box.text("lib/dist/index.js")]).toEqual(["mine", says("branch")]);
});
