/** Reads the manual's pages, and the steps that a reader would take on one. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./sandbox.js";

export const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];
export const readPage = (page) => readFileSync(join(ROOT, page), "utf8");

const BLOCK = /^(?:<!-- test: (.*) -->\n)?```(\w*)\n([\s\S]*?)^```$/gm;

export const withoutBlocks = (text) => text.replace(BLOCK, "");
export const blocksOf = (page) =>
  [...readPage(page).matchAll(BLOCK)].map(([, marks = "", language, text]) => ({ marks, language, text }));

/** In a `console` block, a command starts with `$`, and the lines after it are what it prints. */
function commandsIn(text) {
  return text
    .split(/^\$ /m)
    .slice(1)
    .map((part) => {
      const [, command, shown] = /^((?:.*\\\n)*.*)\n([\s\S]*)$/.exec(part);
      return { command, shown: shown.split("\n").filter((line) => line.trim() !== "" && line !== "...") };
    });
}

/**
 * A comment before a block, such as `<!-- test: exits 1, exact -->`, says how to take it:
 *
 * - `file NAME`: the reader saves it.
 * - `network`: it downloads something, so a test must supply a stand-in.
 * - `exits N`: it is meant to fail.
 * - `exact`: its output is the same on every machine.
 * - `skip`: a test cannot run it.
 */
export function stepsOf(page) {
  return blocksOf(page).flatMap(({ marks, language, text }) => {
    const file = /^file (.+)/.exec(marks)?.[1];
    if (file) return { file, text };
    if (marks === "skip" || !["sh", "console"].includes(language)) return [];
    const traits = {
      network: marks === "network",
      exact: marks.includes("exact"),
      exits: Number(/exits (\d)/.exec(marks)?.[1] ?? 0),
    };
    return (language === "sh" ? [{ command: text, shown: [] }] : commandsIn(text)).map((step) => ({
      ...step,
      ...traits,
    }));
  });
}
