/** What the manual names exists, and what exists is in the manual. test/heavy/guides.test.ts runs its commands. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as algorithms from "../dist/algorithms/index.js";
import * as library from "../dist/harness/index.js";
import { blocksOf, PAGES, readPage, withoutBlocks } from "./manual.js";
import { ROOT } from "./sandbox.js";
import { commandsOf } from "./surface.js";

const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

test("the library's page lists exactly the package's exports", () => {
  const firstColumns = matches(readPage("docs/library.md"), /^\| (`.*?) \|/gm);
  const listed = firstColumns.flatMap((column) => matches(column, /`(\w+)[^`]*`/g));
  expect(listed.sort()).toEqual(Object.keys(library).sort());
});

test("every example imports only what the package exports", () => {
  const modules = { deltabench: library, "deltabench/algorithms": algorithms };
  const code = PAGES.flatMap(blocksOf)
    .map(({ text }) => text)
    .join("");
  const imports = [...code.matchAll(/^import \{(.*)\} from "(deltabench.*)"/gm)];
  expect(imports.length).toBeGreaterThan(1);
  for (const [, names, from] of imports)
    expect(Object.keys(modules[from])).toEqual(expect.arrayContaining(names.match(/\w+/g)));
});

test("the commands' page lists exactly the flags, and every command", async () => {
  const commands = await commandsOf(join(ROOT, "dist"));
  const page = readPage("docs/commands.md");
  const flags = new Set(["--help", ...commands.flatMap(({ options }) => options.map(({ long }) => long))]);
  expect(new Set(matches(page, /(--[a-z][a-z-]+)/g))).toEqual(flags);
  for (const command of commands) expect(page).toContain(`\`${command.name()}`);
});

const anchorsOf = (path) =>
  matches(withoutBlocks(readFileSync(path, "utf8")), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(PAGES)("every link on %s leads somewhere", (page) => {
  const broken = matches(withoutBlocks(readPage(page)), /\]\((?!https?:)(.*?)\)/g).filter((link) => {
    const [file, anchor] = link.split("#");
    const path = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("the README links to every page", () => {
  const readme = readPage("README.md");
  expect(PAGES.slice(1).filter((page) => !readme.includes(`(${page}`))).toEqual([]);
});

test("the tarball that the manual installs has the package's version", () => {
  const named = PAGES.flatMap((page) => matches(readPage(page), /deltabench-([\d.]+)\.tgz/g));
  expect(new Set(named)).toEqual(new Set([JSON.parse(readPage("package.json")).version]));
});
