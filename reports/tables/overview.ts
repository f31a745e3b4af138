/** The table that a report leads with: a row for each config, with its size, times and memory over all the pairs. */

import { AS_SENT, AS_WRITTEN } from "../../record/metric-rules.js";
import type { Column } from "../../record/metrics.js";
import { binarySize, listed, whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { competitorsOf, leadingPlaces, placesOf, standingsOf } from "../analysis/standings.js";
import { overallOf } from "../analysis/totals.js";
import { sweepChoicesOf } from "../analysis/tradeoff.js";
import { compressorName, mainColumnsOf, overallNote, overallText } from "../text/amounts.js";
import { marked, markNotes } from "../text/marks.js";
import { runtimeBytesOf } from "../text/memory.js";
import type { Table, TableColumn } from "./table.js";

/** Up to `limit` competing configs, smallest first. If there are more, it keeps the winner of each column, or a sweep's choices. */
export function shownConfigs(dataset: Dataset, limit: number): ConfigResults[] {
  const places = placesOf(dataset, "sent_bytes", competitorsOf(dataset));
  const sweeps = places.length > limit ? sweepChoicesOf(dataset) : [];
  const swept = new Set(sweeps.flatMap(({ entries }) => entries));
  const chosen = new Set(
    sweeps.flatMap(({ entries, smallest, balanced, fastest, defaults }) => [
      smallest,
      balanced,
      fastest,
      defaults,
      placesOf(dataset, "patch_bytes", entries)[0]?.entry,
    ]),
  );
  const candidates = places.filter(({ entry }) => chosen.has(entry) || !swept.has(entry));
  const winners = mainColumnsOf(dataset).flatMap((column) =>
    sweeps.length > 0 ? [] : (standingsOf(dataset, column)[0]?.best[0] ?? []),
  );
  const byPriority = new Set([...winners, ...leadingPlaces(candidates, limit).map(({ entry }) => entry)]);
  const kept = [...byPriority].slice(0, limit);
  return places.map(({ entry }) => entry).filter((entry) => kept.includes(entry));
}

function columnsOf(dataset: Dataset): (TableColumn & { column: Column })[] {
  const compressor = compressorName(dataset);
  const measured: Column[] = mainColumnsOf(dataset);
  const three = (group: string, { size, encode, decode }: Record<keyof typeof AS_SENT, Column>) => [
    { group, title: "Bytes", column: size },
    { group, title: "Encode", column: encode },
    { group, title: "Decode", column: decode, optional: decode === AS_SENT.decode },
  ];
  const all = [
    ...(compressor
      ? [...three("Patch as written", AS_WRITTEN), ...three(`With ${compressor}`, AS_SENT)]
      : three("Patch", { ...AS_WRITTEN, size: AS_SENT.size })),
    { group: "Memory", title: "Encode", column: "encode_footprint_bytes" as const },
    { group: "Memory", title: "Decode", column: "decode_footprint_bytes" as const },
  ];
  return all.filter(({ column }) => measured.includes(column)).map((each) => ({ ...each, numeric: true }));
}

export function overviewTable(dataset: Dataset, limit: number): Table | undefined {
  const shown = shownConfigs(dataset, limit);
  if (shown.length === 0) return undefined;
  const competitors = competitorsOf(dataset);
  const baselines = dataset.contenders.filter((entry) => !competitors.includes(entry));
  const others = [
    ...(dataset.noDelta ? [dataset.noDelta] : []),
    ...placesOf(dataset, "sent_bytes", baselines)
      .slice(0, 3)
      .map(({ entry }) => entry),
  ];
  const columns = columnsOf(dataset);
  const names = columns.map(({ column }) => column);
  const best = names.map((column) => {
    const standings = standingsOf(dataset, column);
    // As written, a format that compresses cannot be set against one that does not.
    return column === "patch_bytes" && standings.length > 1
      ? []
      : standings.flatMap(({ best, next }) => (next ? best : []));
  });
  const differ = (trait: "process" | "compresses"): boolean => new Set(shown.map((entry) => entry[trait])).size > 1;
  const markedFor: Column[] = differ("process") && names.includes("encode_ms") ? ["encode_ms"] : [];
  const compressing =
    differ("compresses") && names.includes("patch_bytes") ? shown.filter(({ compresses }) => compresses) : [];
  const runtimeBytes = runtimeBytesOf(shown.flatMap((entry) => dataset.commonCells(entry)));
  return {
    title: "",
    columns: [{ title: "" }, ...columns],
    rows: [...shown, ...others].map((entry) => ({
      faint: others.includes(entry),
      cells: [
        { text: marked(entry, ...markedFor) },
        ...names.map((column, i) => ({
          text: overallText(dataset, column, entry),
          value: overallOf(dataset, column, entry),
          best: best[i].includes(entry),
        })),
      ],
    })),
    notes: [
      shown.length < competitors.length
        ? `The table has ${shown.length} of the ${whole(competitors.length)} configs.`
        : "",
      overallNote(dataset, names),
      runtimeBytes ? `The runtime, such as Node, adds up to ${binarySize(runtimeBytes)} of memory.` : "",
      baselines.length > 0
        ? `The last ${others.length > 1 ? `${others.length} rows make` : "row makes"} no use of the old files.`
        : "",
      compressing.length > 0
        ? `As written, the patches of ${listed([...new Set(compressing.map(({ algorithm }) => algorithm))])} are already compressed.`
        : "",
      ...markNotes(shown, ...markedFor),
    ].filter(Boolean),
  };
}
