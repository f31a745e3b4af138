/** The outcome of a gate, as Markdown for people and JUnit XML for CI systems. */
import { escapeMarkdown, escapeMarkup } from "./escape.js";
import { markdownTable } from "./tables/markdown.js";
import { type Table, textTable } from "./tables/table.js";

export interface Verdict {
  pair: string;
  subject: string;
  verdict: string;
  detail: string;
  /** `error`: the gate could not be applied. `skipped`: it was, but did not settle. */
  outcome: "passed" | "failed" | "error" | "skipped";
}

export interface GateResult {
  gate: "check" | "compare";
  /** One sentence. */
  summary: string;
  verdicts: Verdict[];
  exitCode: 0 | 1 | 2;
}

/** Failures first. Cells that are simply unchanged are only counted, in the summary. */
export function verdictTable({ verdicts }: GateResult): Table {
  const order = ["failed", "error", "skipped", "passed"];
  const rows = verdicts
    .filter(({ verdict }) => verdict !== "unchanged")
    .sort((a, b) => order.indexOf(a.outcome) - order.indexOf(b.outcome));
  return textTable(
    "",
    ["Pair", "Config", "Verdict", "Detail"],
    rows.map(({ pair, subject, verdict, detail }) => [pair, subject, verdict, detail]),
  );
}

export function gateMarkdown(result: GateResult): string {
  const table = verdictTable(result);
  return `## deltabench ${result.gate}\n\n${escapeMarkdown(result.summary)}\n\n${table.rows.length > 0 ? `${markdownTable(table)}\n` : ""}`;
}

export function gateJunit({ gate, verdicts }: GateResult): string {
  const count = (outcome: Verdict["outcome"]): number => verdicts.filter((each) => each.outcome === outcome).length;
  const cases = verdicts.map(({ pair, subject, verdict, detail, outcome }) => {
    const text = escapeMarkup([verdict, detail].filter(Boolean).join(": "));
    const inside =
      outcome === "passed"
        ? `<system-out>${text}</system-out>`
        : `<${outcome === "failed" ? "failure" : outcome} message="${text}"/>`;
    return `    <testcase classname="${escapeMarkup(pair)}" name="${escapeMarkup(subject)}">${inside}</testcase>\n`;
  });
  const totals = `tests="${verdicts.length}" failures="${count("failed")}" errors="${count("error")}" skipped="${count("skipped")}"`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites>\n  <testsuite name="deltabench ${gate}" ${totals}>\n${cases.join("")}  </testsuite>\n</testsuites>\n`;
}

/** Such as "2 regressed, 16 unchanged". */
export function tally(verdicts: Verdict[]): string {
  const names = [...new Set(verdicts.map(({ verdict }) => verdict))];
  return names.map((name) => `${verdicts.filter(({ verdict }) => verdict === name).length} ${name}`).join(", ");
}
