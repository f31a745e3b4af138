/** The pieces of the page as HTML. Every function escapes the text that it is given. */

import { escapeMarkup } from "../../files/escape.js";
import type { Chart } from "../charts/chart.js";
import { groupsOf, type Table, type TableCell } from "../tables/table.js";
import type { AnswerLine } from "../text/answer-line.js";

/** A cell's colour deepens as its ratio to the best passes each of these. page.css has the colours. */
const SHADES = [1, 1.05, 1.2, 1.5, 2, 4];

export const attribute = (name: string, value: string | number | undefined): string =>
  value === undefined ? "" : ` ${name}="${escapeMarkup(String(value))}"`;

/** An element that holds only text. It is left out if there is none. */
export function element(tag: string, text: string, className?: string): string {
  return text ? `<${tag}${attribute("class", className)}>${escapeMarkup(text)}</${tag}>` : "";
}

export const paragraphs = (texts: string[], className?: string): string =>
  texts.map((text) => element("p", text, className)).join("");

/** `content` is HTML. */
export const folded = (summary: string, content: string, id?: string): string =>
  `<details${attribute("id", id)}>${element("summary", summary)}${content}</details>`;

/** A long spec may break before each of its parameters. */
const breakable = (text: string): string => escapeMarkup(text).replace(/:(?=\S)/g, "<wbr>:");

export function answerCards(lines: AnswerLine[]): string {
  const card = ({ topic, lead, detail }: AnswerLine): string =>
    `<li>${element("h2", topic)}<strong>${breakable(lead)}</strong>${element("p", detail)}</li>`;
  return `<ul id="findings" class="cards">${lines.map(card).join("")}</ul>`;
}

export function htmlTable({ title, columns, rows, notes }: Table): string {
  const classOf = (i: number, ...others: string[]): string => {
    const startsGroup = columns[i].group && columns[i].group !== columns[i - 1]?.group;
    return attribute(
      "class",
      [columns[i].numeric && "n", startsGroup && "first", ...others].filter(Boolean).join(" ") || undefined,
    );
  };
  const cell = ({ text, value, best, ratioToBest }: TableCell, i: number): string => {
    const shade = ratioToBest === undefined ? "" : `shade-${SHADES.filter((limit) => ratioToBest > limit).length}`;
    return `<td${classOf(i, shade, best ? "best" : "")}${attribute("data-value", value)}>${escapeMarkup(text)}</td>`;
  };
  const groups = groupsOf(columns).map(
    ({ title, span }) => `<th colspan="${span}"${title ? ' class="group"' : ""}>${escapeMarkup(title)}</th>`,
  );
  const head = columns.map(
    (column, i) => `<th scope="col"${classOf(i)}>${column.title && `<button>${breakable(column.title)}</button>`}</th>`,
  );
  const body = rows.map(({ cells, faint }) => `<tr${faint ? ' class="faint"' : ""}>${cells.map(cell).join("")}</tr>\n`);
  return `${element("h3", title)}
<div class="scroll"><table><thead>${groups.length > 1 ? `<tr>${groups.join("")}</tr>` : ""}<tr>${head.join("")}</tr></thead><tbody>
${body.join("")}</tbody></table></div>${element("p", notes.join(" "), "note")}`;
}

/** The script draws the chart into it. The title and notes are text of the page, so that they wrap to its width. */
export function htmlFigure({ name, title, spec }: Chart): string {
  const notes = (spec.title as { subtitle: string[] }).subtitle.join(" ");
  const buttons = Object.entries({ svg: "SVG", png: "PNG", "vl.json": "Vega-Lite" }).map(
    ([kind, text]) => `<button data-save="${kind}">${text}</button>`,
  );
  return `<figure id="chart-${name}">${element("h3", title)}<div class="chart scroll" role="img"${attribute("aria-label", title)}></div>
<figcaption>${element("span", notes)} <span class="tools">Download: ${buttons.join(" ")}</span></figcaption></figure>`;
}
