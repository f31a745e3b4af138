import { oneLine } from "../../files/escape.js";
import type { HistoryEntry } from "../../record/history.js";
import { setsProcessesApart } from "../../record/metric-rules.js";
import { METRICS } from "../../record/metrics.js";
import { groupBy } from "../../statistics/group.js";
import { assignColours } from "../analysis/colours.js";
import { PROCESS_MARK, PROCESS_NOTE } from "../text/marks.js";
import { FORMATS, nameAxis } from "./axes.js";
import { type Chart, layerOf, makeChart, OWN_COLOUR, type Panel, panel, rowOf } from "./chart.js";

const PANELS_PER_CHART = 18;
const MAX_LABELS = 16;
/**
 * The file name and title for each column. Peaks are charted as well as footprints, because older lines of a history
 * have no footprint, and no input sizes from which to derive one.
 */
const CHARTED = {
  patch_bytes: ["size", "Patch size"],
  encode_ms: ["encode-time", "Encode time"],
  decode_ms: ["decode-time", "Decode time"],
  encode_peak_bytes: ["memory", "Encode peak memory"],
  encode_footprint_bytes: ["footprint", "Encode footprint"],
  encode_instructions: ["encode-instructions", "Encode instructions"],
  decode_instructions: ["decode-instructions", "Decode instructions"],
} as const;

/** A panel for each cell. Where a commit was run again, its last run counts. */
export function historyCharts(entries: HistoryEntry[]): Chart[] {
  const commits = [...new Set(entries.map(({ commit }) => oneLine(commit)))];
  const all = entries.flatMap(({ commit, cells }) => cells.map((cell) => ({ ...cell, commit: oneLine(commit) })));
  const colours = assignColours(all.map(({ algorithm }) => algorithm));
  const stride = Math.ceil(commits.length / MAX_LABELS);
  const labelled = commits.filter((_, i) => (commits.length - 1 - i) % stride === 0);
  const x = {
    ...nameAxis("commit", commits, { title: "commit", labelAngle: -90, values: labelled, domain: true }),
    scale: { domain: commits },
  };

  return (Object.keys(CHARTED) as (keyof typeof CHARTED)[]).flatMap((column) => {
    const { unit, pass } = METRICS[column];
    const [file, title] = CHARTED[column];
    const y = {
      field: "value",
      type: "quantitative",
      scale: { zero: false, padding: 8 },
      axis: { title: unit, tickCount: 4, format: FORMATS.plain },
    };
    const panels = [...groupBy(all, ({ pair, label }) => JSON.stringify([pair, label])).values()].flatMap(
      (runs): Panel[] => {
        const rows = [...new Map(runs.map((run) => [run.commit, run])).values()].map((run) => ({
          ...rowOf(
            run.pair,
            { ...run, colour: colours(run.algorithm) },
            `${run.values[column] ?? run.status} at ${run.commit}`,
          ),
          commit: run.commit,
          value: run.values[column],
          failed: run.status === "ok" ? undefined : "×",
          comparable: run.inputs + (pass === "size" ? "" : run.machine),
        }));
        if (rows.every(({ value }) => value === undefined)) return [];
        const [{ label, pair, timing }] = runs;
        return [
          panel(
            [label + (timing === "process" && setsProcessesApart(column) ? ` ${PROCESS_MARK}` : ""), pair],
            [250, 110],
            rows,
            [
              layerOf("value", { type: "line" }, { x, y, color: OWN_COLOUR, detail: { field: "comparable" } }),
              layerOf("value", { type: "circle", size: 30, opacity: 1 }, { x, y, color: OWN_COLOUR }),
              layerOf("failed", { type: "text", y: 8, fontSize: 14 }, { x, text: { field: "failed" } }),
            ],
          ),
        ];
      },
    );
    const notes = [
      `A line breaks where the inputs${pass === "size" ? "" : " or the machine"} changed. A cross is a failed cell.`,
      setsProcessesApart(column) && all.some(({ timing }) => timing === "process") ? PROCESS_NOTE : "",
    ];
    return Array.from({ length: Math.ceil(panels.length / PANELS_PER_CHART) }, (_, page) => {
      const name = `history-${file}${page > 0 ? `-${page + 1}` : ""}`;
      const heading = `${title} across commits`;
      return makeChart(name, heading, notes, panels.slice(page * PANELS_PER_CHART, (page + 1) * PANELS_PER_CHART));
    }).flat();
  });
}
