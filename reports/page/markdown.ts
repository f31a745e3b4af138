import { escapeMarkdown, oneLine } from "../../files/escape.js";
import type { Dataset } from "../analysis/dataset.js";
import type { Chart } from "../charts/chart.js";
import { markdownTable } from "../tables/markdown.js";
import { methodTables } from "../tables/method.js";
import type { Table } from "../tables/table.js";
import { findings } from "../text/findings.js";
import { methodText, repeatCommand } from "../text/method.js";

export function markdownReport(
  dataset: Dataset,
  charts: Chart[],
  printed: { tables: Table[]; notes: string[] },
): string {
  const { results } = dataset;
  const section = (table: Table): string => `### ${escapeMarkdown(table.title)}\n\n${markdownTable(table).trimEnd()}`;
  const blocks = [
    `# Delta algorithms on ${escapeMarkdown(results.corpus.name)}`,
    "## Findings",
    findings(dataset)
      .map((sentence) => `- ${escapeMarkdown(sentence)}`)
      .join("\n"),
    ...(charts.length > 0 ? ["## Charts"] : []),
    ...charts.map(({ name, title }) => `![${escapeMarkdown(title)}](charts/${name}.svg)`),
    "## Tables",
    ...printed.notes,
    ...printed.tables.map(section),
    "## Method",
    ...methodText(results).map(escapeMarkdown),
    "To repeat the run:",
    // An indented block has no fence that a name could close.
    `    ${oneLine(repeatCommand(results))}`,
    ...methodTables(results).map(section),
  ];
  return `${blocks.join("\n\n")}\n`;
}
