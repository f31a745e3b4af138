/** Imports run one way: between the top folders as the design says, and between siblings at every depth. */
import { readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, ROOT } from "../sandbox.js";

const MAY_IMPORT = {
  files: [],
  algorithms: [],
  corpus: ["files"],
  reports: ["files"],
  harness: ["algorithms", "corpus", "files", "reports"],
};

/** Every import, of types too. A package keeps its name, and a file gets its path from the root. */
function importsIn(sources) {
  return Object.entries(sources).flatMap(([path, text]) =>
    [...text.matchAll(/(?:\bfrom |^import |\bimport\(\s*)"([^" ]+)"/gm)].map(([, specifier]) => ({
      path,
      local: specifier.startsWith("."),
      target: specifier.startsWith(".") ? posix.join(path, "..", specifier).replace(/\.js$/, ".ts") : specifier,
    })),
  );
}

const topOf = (path) => path.split("/")[0];

function forbidden(imports) {
  return imports
    .filter(({ path, target, local }) => local && ![topOf(path), ...MAY_IMPORT[topOf(path)]].includes(topOf(target)))
    .map(({ path, target }) => `${path} -> ${target}`);
}

/** The two children of the deepest folder that holds both paths. */
function siblingsOf(...paths) {
  const [a, b] = paths.map((path) => path.split("/"));
  const depth = a.findIndex((part, i) => part !== b[i]);
  return [a, b].map((parts) => parts.slice(0, depth + 1).join("/"));
}

/** Each cycle among siblings, as the imports that make it. */
function cycles(imports) {
  const edges = new Map();
  for (const { path, target } of imports.filter(({ local }) => local)) {
    const [from, to] = siblingsOf(path, target);
    edges.set(from, (edges.get(from) ?? new Map()).set(to, `${path} -> ${target}`));
  }
  const found = [];
  const done = new Set();
  function visit(node, trail) {
    const start = trail.findIndex((step) => step.node === node);
    if (start >= 0) found.push(trail.slice(start).map((step) => step.witness));
    if (start >= 0 || done.has(node)) return;
    for (const [next, witness] of edges.get(node) ?? []) visit(next, [...trail, { node, witness }]);
    done.add(node);
  }
  for (const node of edges.keys()) visit(node, []);
  return found;
}

const paths = Object.keys(MAY_IMPORT).flatMap((folder) =>
  filesUnder(join(ROOT, folder)).map((file) => `${folder}/${file.replaceAll(sep, "/")}`),
);
const IMPORTS = importsIn(
  Object.fromEntries(
    paths.filter((path) => path.endsWith(".ts")).map((path) => [path, readFileSync(join(ROOT, path), "utf8")]),
  ),
);

test("each top folder imports only those below it", () => {
  expect(new Set(IMPORTS.map(({ path }) => topOf(path)))).toEqual(new Set(Object.keys(MAY_IMPORT)));
  expect(forbidden(IMPORTS)).toEqual([]);
});

test("no siblings import each other, at any depth", () => {
  expect(cycles(IMPORTS)).toEqual([]);
});

test("algorithms touch no files, clocks or processes", () => {
  const builtIn = IMPORTS.filter(({ path, target }) => topOf(path) === "algorithms" && target.startsWith("node:"));
  expect(new Set(builtIn.map(({ target }) => target))).toEqual(new Set(["node:buffer", "node:crypto", "node:zlib"]));
});

test.each([
  ["types", { "x/a.ts": 'import type { B } from "./b.js";', "x/b.ts": 'export type { A } from "./a.js";' }],
  ["deep folders", { "x/y/a/one.ts": 'import "../b/one.js";', "x/y/b/two.ts": 'await import("../a/two.js");' }],
  [
    "a folder and two files",
    { "x/a.ts": 'import "./b.js";', "x/b.ts": 'import "./c/d/e.js";', "x/c/f.ts": 'import {\n  a,\n} from "../a.js";' },
  ],
])("a cycle through %s is found, and goes with any one of its imports", (_, sources) => {
  expect(cycles(importsIn(sources)).map((cycle) => cycle.length)).toEqual([Object.keys(sources).length]);
  for (const path of Object.keys(sources)) expect(cycles(importsIn({ ...sources, [path]: "" }))).toEqual([]);
});

test("an import that runs upward is found", () => {
  const sources = { "files/a.ts": 'import "../corpus/b.js";', "corpus/c.ts": 'import "../files/a.js";' };
  expect(forbidden(importsIn(sources))).toEqual(["files/a.ts -> corpus/b.ts"]);
});
