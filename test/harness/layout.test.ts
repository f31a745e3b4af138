/** Keeps the folders to their design: harness imports the other three, and they import neither it nor each other. */
import { readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, ROOT } from "../sandbox.js";

function importsOf(folder) {
  const files = filesUnder(join(ROOT, folder)).filter((file) => file.endsWith(".ts"));
  const targets = files.flatMap((file) => {
    const path = join(ROOT, folder, file);
    const specifiers = [...readFileSync(path, "utf8").matchAll(/(?:\bfrom |^import |\bimport\()"([^" ]+)"/gm)].map(
      ([, specifier]) => specifier,
    );
    return specifiers.map((each) =>
      each.startsWith(".") ? `${relative(ROOT, join(dirname(path), each)).split(sep)[0]}/` : each,
    );
  });
  return [...new Set(targets)].sort();
}

test.each([
  ["algorithms", ["algorithms/"]],
  ["corpus", ["corpus/"]],
  ["reports", ["reports/"]],
  ["harness", ["algorithms/", "corpus/", "harness/", "reports/"]],
])("%s imports only %j", (folder, allowed) => {
  expect(importsOf(folder).filter((target) => target.endsWith("/"))).toEqual(allowed);
});

test("algorithms touch no files, clocks or processes", () => {
  expect(importsOf("algorithms").filter((target) => target.startsWith("node:"))).toEqual([
    "node:buffer",
    "node:crypto",
    "node:zlib",
  ]);
});
