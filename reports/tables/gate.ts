/** Writes a gate's outcome as a table and as Markdown. */
import { escapeMarkdown } from "../../files/escape.js";
import { counted, whole } from "../../record/units.js";
import { type GateResult, type Verdict, worstFirst } from "../analysis/gate.js";
import { splitSummary } from "../text/gate.js";
import { markdownTable } from "./markdown.js";
import { type Table, textTable } from "./table.js";

/** Worst first. Cells that are simply unchanged are only counted, in the summary. */
export function notableVerdicts({ verdicts }: GateResult): Verdict[] {
  return worstFirst(verdicts.filter(({ verdict }) => verdict !== "unchanged"));
}

function verdictTable(result: GateResult): Table {
  return textTable(
    "",
    ["Pair", "Config", "Verdict", "Detail"],
    notableVerdicts(result).map(({ pair, subject, verdict, detail, description = detail }) => [
      pair,
      subject,
      verdict,
      description,
    ]),
  );
}

/** Rows that would take it past `maxBytes` are left off the end, where the mildest are. Empty if not even the summary fits. */
export function gateMarkdown(result: GateResult, { maxBytes = Infinity }: { maxBytes?: number } = {}): string {
  const table = verdictTable(result);
  const { verdict, notes } = splitSummary(result.summary);
  const withRows = (count: number): string => {
    const rows = table.rows.slice(0, count);
    const parts = [`## deltabench ${result.gate}`, `**${escapeMarkdown(verdict)}** ${escapeMarkdown(notes)}`];
    if (count > 0) parts.push(markdownTable({ ...table, rows }));
    if (count < table.rows.length)
      parts.push(
        `Cut to fit: ${whole(count)} of ${counted(table.rows.length, "row")} shown. --details prints them all.`,
      );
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
