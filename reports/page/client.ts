/**
 * The script inside report.html. The build bundles it with the code that wrote the page, so whenever the reader changes a
 * control, it works out every sentence, table and chart again from the results.
 */
import type * as Vega from "vega";
import type { Results } from "../../record/results.js";
import type { Chart } from "../charts/chart.js";
import { resultsCsv } from "../tables/csv.js";
import { fullTable } from "../tables/results.js";
import { type MainColumn, mainColumnsOf } from "../text/amounts.js";
import { contentOf } from "./content.js";
import { drawChart, save, saveChart } from "./drawing.js";
import { htmlTable } from "./markup.js";
import { sortBy } from "./sorting.js";
import { datasetIn, FIRST_VIEW, hideableIn, type View } from "./view.js";

const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const results: Results = JSON.parse(byId("results").textContent ?? "");
const controls = byId("controls");
let shown: { view: View; charts: Chart[]; drawn: Vega.View[] } = { view: FIRST_VIEW, charts: [], drawn: [] };
let queue = Promise.resolve();

function chosenView(): View {
  const { algorithms, kinds } = hideableIn(results);
  const unticked = (id: string, names: string[]): string[] =>
    [...controls.querySelectorAll<HTMLInputElement>(`#${id} input`)].flatMap((box, i) => (box.checked ? [] : names[i]));
  return {
    column: (byId<HTMLSelectElement>("metric")?.value ?? FIRST_VIEW.column) as MainColumn,
    hiddenAlgorithms: unticked("algorithms", algorithms),
    hiddenKinds: unticked("kinds", kinds),
    width: byId("top").clientWidth,
  };
}

/** Replaces the page's content, and keeps the section that was being read where it was on the screen. */
function swapIn(parts: HTMLElement[]): void {
  const read = [...document.querySelectorAll("section")].findLast(
    (each) => each.getBoundingClientRect().top < innerHeight / 2,
  );
  const anchor = (): number => (byId(read?.id ?? "controls") ?? controls).getBoundingClientRect().top;
  const before = anchor();
  for (const part of parts) byId(part.id).replaceWith(part);
  if (shown.drawn.length > 0 && scrollY > 0) scrollBy(0, anchor() - before);
  else if (location.hash) byId(location.hash.slice(1))?.scrollIntoView();
}

/** page.css then tells the reader that there is more to the side. */
function markScrollable(): void {
  for (const box of document.querySelectorAll(".scroll"))
    box.classList.toggle("wider", box.scrollWidth > box.clientWidth + 1);
}

async function show(): Promise<void> {
  const view = chosenView();
  const dataset = datasetIn(results, view);
  if (!mainColumnsOf(dataset).includes(view.column)) view.column = FIRST_VIEW.column;
  const { charts, ...html } = contentOf(dataset, view);
  const parts = (["top", "rest"] as const).map((id) =>
    Object.assign(byId(id).cloneNode() as HTMLElement, { innerHTML: html[id] }),
  );
  const drawn: Vega.View[] = [];
  for (const chart of charts) {
    const [container] = parts.flatMap((part) => part.querySelector(`#chart-${chart.name} .chart`) ?? []);
    drawn.push(await drawChart(chart, container, view.width));
  }
  swapIn(parts);
  markScrollable();
  for (const old of shown.drawn) old.finalize();
  shown = { view, charts, drawn };
}

function showSoon(): void {
  document.body.dataset.drawn = "false";
  const last = queue.then(show, show).then(() => {
    if (queue === last) document.body.dataset.drawn = "true";
  });
  queue = last;
}

document.addEventListener("click", (event) => {
  const target = event.target as HTMLElement;
  for (const list of controls.querySelectorAll("details")) if (!list.contains(target)) list.open = false;
  const header = target.closest<HTMLTableCellElement>("th:has(button)");
  const chart = shown.charts.find(({ name }) => target.closest("figure")?.id === `chart-${name}`);
  if (header) sortBy(header);
  if (chart && target.dataset.save) saveChart(chart, target.dataset.save);
  if (target.id === "csv") save("results.csv", resultsCsv(results));
  // This table can have 10,000 rows, so it is made only when it is asked for.
  if (target.matches("#cells > summary:only-child"))
    target.insertAdjacentHTML("afterend", htmlTable({ ...fullTable(datasetIn(results, shown.view)), title: "" }));
});
document.addEventListener("toggle", markScrollable, { capture: true });
controls.onchange = showSoon;
addEventListener("resize", () => {
  if (Math.abs(byId("top").clientWidth - shown.view.width) > 20 && !matchMedia("print").matches) showSoon();
});
showSoon();
