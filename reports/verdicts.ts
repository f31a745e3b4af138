/** The outcome of a gate, as Markdown for people and JUnit XML for CI systems. */
import { escapeMarkdown, escapeMarkup } from "../files/escape.js";
import { counted, whole } from "../record/units.js";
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
  /** The outcome in a few sentences: what was gated, and what was not. */
  summary: string;
  verdicts: Verdict[];
  exitCode: 0 | 1 | 2;
}

/** A gate passes only if something was checked and held. */
export function exitCodeOf(verdicts: Verdict[]): GateResult["exitCode"] {
  const has = (outcome: Verdict["outcome"]): boolean => verdicts.some((each) => each.outcome === outcome);
  if (has("failed")) return 1;
  return has("error") || !has("passed") ? 2 : 0;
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

/** Rows that would take it past `maxBytes` are left off the end, where the mildest are. Empty if not even the summary fits. */
export function gateMarkdown(result: GateResult, { maxBytes = Infinity }: { maxBytes?: number } = {}): string {
  const table = verdictTable(result);
  const withRows = (count: number): string => {
    const rows = table.rows.slice(0, count);
    const parts = [`## deltabench ${result.gate}`, escapeMarkdown(result.summary)];
    if (count > 0) parts.push(markdownTable({ ...table, rows }));
    if (count < table.rows.length)
      parts.push(`Cut to fit: ${whole(count)} of ${counted(table.rows.length, "row")} shown. The log has them all.`);
    return `${parts.map((part) => part.trimEnd()).join("\n\n")}\n\n`;
  };
  const encoder = new TextEncoder();
  for (let count = table.rows.length; count >= 0; ) {
    const text = withRows(count);
    const bytes = encoder.encode(text).length;
    if (bytes <= maxBytes) return text;
    count = Math.min(count - 1, Math.floor((count * Math.max(0, maxBytes)) / bytes));
  }
  return "";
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
