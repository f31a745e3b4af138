/** Imports run one way: in the order that docs/architecture.md lists the folders, and with no cycle among files. */
import { readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, ROOT } from "../sandbox.js";

/** Every folder in the diagram, as a path. Indentation gives the depth, and a line may name several siblings. */
function foldersIn(diagram) {
  const parents = [];
  return diagram.split("\n").flatMap((line) => {
    const [, indent, names] = /^( *)((?:[\w-]+\/ *)+)/.exec(line) ?? [];
    return (names?.match(/[\w-]+/g) ?? []).map((name) => {
      parents.splice(indent.length / 2, Infinity, name);
      return parents.join("/");
    });
  });
}

const ORDER = foldersIn(/```text\n(files\/.*?)```/s.exec(readFileSync(join(ROOT, "docs/architecture.md"), "utf8"))[1]);
const TOPS = ORDER.filter((folder) => !folder.includes("/"));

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

const describeImport = ({ path, target }) => `${path} -> ${target}`;

/** The imports of a folder from a sibling that is listed after it. */
function forbidden(imports) {
  return imports
    .filter(({ local, path, target }) => {
      const [from, to] = siblingsOf(path, target).map((sibling) => ORDER.indexOf(sibling));
      return local && from >= 0 && to > from;
    })
    .map(describeImport);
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

const paths = TOPS.flatMap((folder) =>
  filesUnder(join(ROOT, folder)).map((file) => `${folder}/${file.replaceAll(sep, "/")}`),
);
const IMPORTS = importsIn(
  Object.fromEntries(
    paths.filter((path) => path.endsWith(".ts")).map((path) => [path, readFileSync(join(ROOT, path), "utf8")]),
  ),
);

test("the diagram lists every folder of source code", () => {
  expect(TOPS.toSorted()).toEqual(
    JSON.parse(readFileSync(join(ROOT, "tsconfig.json")))
      .include.filter((top) => top !== "bench")
      .sort(),
  );
  const folders = new Set(paths.filter((path) => path.endsWith(".ts")).map(posix.dirname));
  expect([...folders].sort()).toEqual(ORDER.toSorted());
});

test("a folder imports only from those listed before it, at every depth", () => {
  expect(forbidden(IMPORTS)).toEqual([]);
});

const importsFrom = (from, to) =>
  IMPORTS.filter(({ path, target, local }) => local && from.test(path) && to.test(target));

test.each([
  ["algorithms import nothing else of ours", /^algorithms\//, /^(?!algorithms\/)/],
  [
    "in the harness, only store/, commands/ and cli/ import reports",
    /^harness\/(?!(store|commands|cli)\/|index)/,
    /^reports\//,
  ],
])("%s", (_, from, to) => expect(importsFrom(from, to).map(describeImport)).toEqual([]));

test("nothing outside runtimes/ asks which runtime a contender has", () => {
  const others = paths.filter((path) => path.endsWith(".ts") && !path.startsWith("harness/runtimes/"));
  expect(
    others.filter((path) =>
      /\bruntime(\.name)? [!=]==|source\.runtime [!=]==/.test(readFileSync(join(ROOT, path), "utf8")),
    ),
  ).toEqual([]);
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

test.each([
  ["files/a.ts", "../corpus/b"],
  ["harness/worker/a.ts", "../measure/b"],
  ["harness/runtimes/c/a.ts", "../command/b"],
])("an import against the order is found, from %s", (path, target) => {
  const [against] = importsIn({ [path]: `import "${target}.js";` });
  expect(forbidden([against, { ...against, path: against.target, target: path }])).toEqual([describeImport(against)]);
});
