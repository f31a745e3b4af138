import type { Results } from "../../record/results.js";
import { whole } from "../../record/units.js";
import { Dataset } from "../analysis/dataset.js";
import { ALLOWANCE, type Costs, ROUTES, rankedPlans, updatePlans } from "../analysis/updates.js";
import { toCsv } from "./csv.js";
import type { Table, TableCell } from "./table.js";

const MAX_ROWS = 20;

/** Undefined unless the run was of `--series updates`. */
export function updatesCsv(results: Results): string | undefined {
  const rows = updatePlans(new Dataset(results)).flatMap(({ entry, updates }) =>
    updates.map(({ from, bytes, best }) => [entry.storedLabel, from, ...ROUTES.map((route) => bytes[route]), best]),
  );
  return rows.length > 0
    ? toCsv(["label", "from", ...ROUTES.map((route) => `${route}_bytes`), "best"], rows)
    : undefined;
}

const figure = (value: number | undefined): TableCell => ({ text: value === undefined ? "" : whole(value), value });
const patches = ({ direct, chain }: Costs): TableCell[] => [figure(direct), figure(chain)];

export function updatesTables(dataset: Dataset): Table[] {
  const plans = rankedPlans(dataset);
  if (plans.length === 0) return [];
  const figures = ["Direct", "Chain", "Full", "Stored, direct", "Stored, chain"];
  const rows = plans.slice(0, MAX_ROWS).map(({ entry, downloads, stored, advice = "" }) => ({
    cells: [{ text: entry.label }, ...patches(downloads), figure(downloads.full), ...patches(stored), { text: advice }],
  }));
  const notes = [
    `Bytes after ${dataset.results.settings.compressor}, for one update from each old release. What is stored includes the newest version.`,
    `A chain needs one new patch for each release, and a full download none, so each is advised where it downloads at most ${whole(ALLOWANCE * 100)}% more.`,
    plans.some(({ advice }) => !advice) ? "A blank: a patch on that route failed or was not chosen." : "",
    plans.length > MAX_ROWS ? `The ${MAX_ROWS} smallest of ${whole(plans.length)} configs; updates.csv has all.` : "",
  ];
  return [
    {
      title: `Updates to ${dataset.results.updates?.newest}`,
      columns: [{ title: "Config" }, ...figures.map((title) => ({ title, numeric: true })), { title: "Serve" }],
      rows,
      notes: notes.filter(Boolean),
    },
  ];
}
