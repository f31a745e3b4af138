/** Draws and saves charts in the browser, with the copies of Vega and Vega-Lite that the page holds. */
import type * as Vega from "vega";
import type * as VegaLite from "vega-lite";
import { type Chart, CONFIG } from "../charts/chart.js";

declare const vega: typeof Vega;
declare const vegaLite: typeof VegaLite;

/** A chart may shrink to this share of its size. Beyond that it takes fewer columns, and then it scrolls. */
const LEAST_SCALE = 0.8;
const sizes = { labelFontSize: 12, titleFontSize: 12 };
const PAGE_CONFIG = {
  ...CONFIG,
  font: "system-ui, sans-serif",
  text: { ...CONFIG.text, fontSize: 12.5 },
  title: { ...CONFIG.title, fontSize: 14, subtitleFontSize: 12 },
  axis: { ...CONFIG.axis, ...sizes, titlePadding: 8 },
  legend: { ...CONFIG.legend, ...sizes },
};

function showTooltip(_handler: unknown, event: MouseEvent | null, _item: unknown, value: unknown): void {
  const tooltip = document.getElementById("tooltip") as HTMLElement;
  tooltip.hidden = !value;
  if (!event || !value) return;
  tooltip.textContent = String(value);
  tooltip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tooltip.offsetWidth - 16))}px`;
  tooltip.style.top = `${event.clientY + 16}px`;
}

const viewOf = (spec: object, container?: Element): Vega.View =>
  new vega.View(vega.parse(vegaLite.compile(spec as VegaLite.TopLevelSpec).spec), {
    renderer: container ? "svg" : "none",
    container,
    hover: true,
  });

/** Draws a chart without its title and notes, in as many columns as fit in `width`. */
export async function drawChart({ spec }: Chart, container: Element, width: number): Promise<Vega.View> {
  for (let columns = (spec as { columns: number }).columns; ; columns--) {
    const view = viewOf(
      { ...structuredClone(spec), title: undefined, padding: 4, columns, config: PAGE_CONFIG },
      container,
    );
    await view.tooltip(showTooltip).runAsync();
    const svg = container.querySelector("svg") as SVGElement;
    const least = Number(svg.getAttribute("width")) * LEAST_SCALE;
    svg.style.minWidth = `${least}px`;
    if (least <= width || columns === 1) return view;
    view.finalize();
  }
}

export function save(name: string, content: BlobPart): void {
  const link = Object.assign(document.createElement("a"), {
    download: name,
    href: URL.createObjectURL(new Blob([content])),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Saves a chart with its title and notes, so that it can stand alone. */
export async function saveChart({ name, spec }: Chart, kind: string): Promise<void> {
  const view = viewOf(structuredClone(spec));
  if (kind === "png") (await view.toCanvas(2)).toBlob((blob) => save(`${name}.png`, blob ?? ""));
  else save(`${name}.${kind}`, kind === "svg" ? await view.toSVG() : JSON.stringify(spec));
  view.finalize();
}
