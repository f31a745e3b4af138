/** The script inside report.html. It is inlined as it is compiled, so it may import only types. */
import type * as Vega from "vega";
import type * as VegaLite from "vega-lite";
import type { Chart } from "../charts/chart.js";

declare const vega: typeof Vega;
declare const vegaLite: typeof VegaLite;

type Tagged = { pair?: string; algorithm?: string };
type Grid = {
  title: { text: string | string[]; subtitle: string[] };
  columns: number;
  concat: { data: { values: Tagged[] } }[];
};

const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const data: { charts: Chart[]; csv: string; firstRows: number } = JSON.parse(byId("data").textContent ?? "");
const filters = { pair: byId<HTMLSelectElement>("pair"), algorithm: byId<HTMLSelectElement>("algorithm") };
const views = new Map<string, { view: Vega.View; spec: Grid }>();
/** A chart may shrink to this share of its size before it is laid out in fewer columns. */
const LEAST_SCALE = 0.8;
let rowLimit = data.firstRows;
let drawing = Promise.resolve();

function passes(row: Tagged): boolean {
  return (["pair", "algorithm"] as const).every(
    (key) => !filters[key].value || row[key] === undefined || row[key] === filters[key].value,
  );
}

function showTooltip(_handler: unknown, event: MouseEvent | null, _item: unknown, value: unknown): void {
  const tooltip = byId("tooltip");
  tooltip.hidden = !value;
  if (!event || !value) return;
  tooltip.textContent = String(value);
  tooltip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tooltip.offsetWidth - 16))}px`;
  tooltip.style.top = `${event.clientY + 16}px`;
}

async function drawChart({ name, spec: whole }: Chart): Promise<void> {
  const figure = byId(`chart-${name}`);
  const target = figure.firstElementChild as HTMLElement;
  const spec = structuredClone(whole) as unknown as Grid;
  spec.concat = spec.concat.filter((panel) => {
    const before = panel.data.values.length;
    panel.data.values = panel.data.values.filter(passes);
    return panel.data.values.length > 0 || (before === 0 && !filters.pair.value && !filters.algorithm.value);
  });
  figure.hidden = spec.concat.length === 0;
  const wrap = (text: string | string[], width: number): string[] =>
    [text]
      .flat()
      .join(" ")
      .match(new RegExp(`\\S.{0,${width}}(?=\\s|$)|\\S+`, "gu")) ?? [];
  for (let columns = Math.min(spec.columns, spec.concat.length); columns > 0; columns--) {
    spec.columns = columns;
    if (target.clientWidth < 760)
      spec.title = { ...spec.title, text: wrap(spec.title.text, 36), subtitle: wrap(spec.title.subtitle, 56) };
    views.get(name)?.view.finalize();
    const view = new vega.View(vega.parse(vegaLite.compile(spec as unknown as VegaLite.TopLevelSpec).spec), {
      renderer: "svg",
      container: target,
      hover: true,
    });
    views.set(name, { view: await view.tooltip(showTooltip).runAsync(), spec });
    if (Number(target.querySelector("svg")?.getAttribute("width")) * LEAST_SCALE <= target.clientWidth) break;
  }
}

function drawCharts(): void {
  drawing = drawing.then(async () => {
    document.body.dataset.drawn = "false";
    for (const chart of data.charts) {
      await drawChart(chart);
      await new Promise((resolve) => setTimeout(resolve));
    }
    document.body.dataset.drawn = "true";
  });
}

function showRows(): void {
  for (const row of document.querySelectorAll<HTMLElement>("[id^=summary] tbody tr")) row.hidden = !passes(row.dataset);
  let matching = 0;
  for (const row of document.querySelectorAll<HTMLElement>("#cells tbody tr"))
    row.hidden = !passes(row.dataset) || ++matching > rowLimit;
  byId("count").textContent = matching > rowLimit ? `The first ${rowLimit} of ${matching} rows.` : "";
  byId("more").hidden = matching <= rowLimit;
}

/** A cell without a number goes last, whichever way the column is sorted. */
function sortBy(header: HTMLTableCellElement): void {
  const table = header.closest("table") as HTMLTableElement;
  const sign = header.ariaSort === "ascending" ? -1 : 1;
  for (const other of table.querySelectorAll("th")) other.ariaSort = null;
  header.ariaSort = sign > 0 ? "ascending" : "descending";
  const { compare } = new Intl.Collator("en", { numeric: true });
  const numeric = header.classList.contains("n");
  const keyed = [...table.tBodies[0].rows].map((row) => {
    const cell = row.cells[header.cellIndex];
    return {
      row,
      text: cell.textContent ?? "",
      value: cell.dataset.value === undefined ? Number.MAX_VALUE : sign * Number(cell.dataset.value),
    };
  });
  keyed.sort((a, b) => (numeric ? a.value - b.value : sign * compare(a.text, b.text)));
  table.tBodies[0].replaceChildren();
  for (const { row } of keyed) table.tBodies[0].append(row);
  showRows();
}

function save(name: string, content: BlobPart): void {
  const link = Object.assign(document.createElement("a"), {
    download: name,
    href: URL.createObjectURL(new Blob([content])),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

async function saveChart(name: string, kind: string): Promise<void> {
  await drawing;
  const shown = views.get(name);
  if (kind === "png") (await shown?.view.toCanvas(2))?.toBlob((blob) => save(`${name}.png`, blob ?? ""));
  else if (shown) save(`${name}.${kind}`, kind === "svg" ? await shown.view.toSVG() : JSON.stringify(shown.spec));
}

for (const { name } of data.charts) {
  for (const button of byId(`chart-${name}`).querySelectorAll("button"))
    button.onclick = () => saveChart(name, button.dataset.save ?? "");
}
for (const header of document.querySelectorAll<HTMLTableCellElement>("th:has(button)"))
  header.onclick = () => sortBy(header);
for (const filter of Object.values(filters)) {
  filter.onchange = () => {
    showRows();
    drawCharts();
  };
}
byId("csv").onclick = () => save("results.csv", data.csv);
byId("more").onclick = () => {
  rowLimit = Infinity;
  showRows();
};
matchMedia("(max-width: 760px)").onchange = () => matchMedia("print").matches || drawCharts();
showRows();
drawCharts();
