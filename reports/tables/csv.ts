import { stringify } from "csv-stringify/sync";
import { isFootprintExact } from "../../record/footprints.js";
import type { Column } from "../../record/metrics.js";
import { COLUMNS, METRICS } from "../../record/metrics.js";
import { type Cell, PHASES, type Results } from "../../record/results.js";
import { Dataset, type ReportOptions } from "../analysis/dataset.js";
import { type SummaryRow, wholeSummary } from "../analysis/summary.js";
import { timeOf } from "../analysis/times.js";

type Value = string | number | boolean | undefined;

/** A spreadsheet would run text that starts like a formula, so such text gets an apostrophe. Numbers are left alone. */
export function toCsv(header: string[], rows: Value[][]): string {
  const string = (text: string): string => (/^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text);
  const csv = stringify([header, ...rows], { cast: { boolean: String, string }, quoted_match: /[;\t]/ });
  // Excel reads UTF-8 only after a byte-order mark, which some other readers trip on, so it is added only where needed.
  return /[^\p{ASCII}]/u.test(csv) ? `\ufeff${csv}` : csv;
}

const rounded = (ms: number | undefined): Value => (ms === undefined ? undefined : Number(ms.toPrecision(6)));

export function resultsCsv(results: Results, options?: ReportOptions): string {
  return datasetCsv(new Dataset(results, options));
}

/**
 * Writes results.csv. The listed columns keep their positions, because users' scripts may count columns. Every metric that
 * is not listed follows them, in the order of METRICS. So to add a column that is not a metric, first list those metrics.
 */
export function datasetCsv(dataset: Dataset): string {
  const { cells } = dataset;
  const { pairs, corpus, contenders } = dataset.results;
  const pairOf = new Map(pairs.map((pair) => [pair.name, pair]));
  const contenderOf = new Map(contenders.map((contender) => [contender.name, contender]));
  const params = [...new Set(cells.flatMap((cell) => Object.keys(cell.params)))];
  type Field = [name: string, of: (cell: Cell) => Value];
  const metric = (column: Column): Field => {
    const { of, unit } = METRICS[column];
    return [column, unit === "ms" ? (cell) => rounded(of(cell)) : of];
  };
  const listed: Field[] = [
    ["pair", (cell) => cell.pair],
    ["kind", (cell) => pairOf.get(cell.pair)?.kind],
    ["algorithm", (cell) => cell.algorithm],
    ["config", (cell) => cell.config],
    ...params.map(
      (key): Field => [`param_${key}`, (cell) => (Object.hasOwn(cell.params, key) ? cell.params[key] : undefined)],
    ),
    ["status", (cell) => cell.status],
    ["message", (cell) => cell.message],
    ["old_bytes", (cell) => pairOf.get(cell.pair)?.old.bytes],
    ["new_bytes", (cell) => pairOf.get(cell.pair)?.new.bytes],
    ...(["patch_bytes", "compressed_bytes", "signature_bytes"] as const).map(metric),
    ["timing", (cell) => cell.timing],
    ...PHASES.flatMap((phase): Field[] => [
      [`${phase}_ms`, (cell) => rounded(timeOf(cell, phase)?.value)],
      [`${phase}_ms_low`, (cell) => rounded(timeOf(cell, phase)?.low)],
      [`${phase}_ms_high`, (cell) => rounded(timeOf(cell, phase)?.high)],
      metric(`${phase}_peak_bytes`),
      metric(`${phase}_alloc_bytes`),
    ]),
    ["header_bytes", (cell) => cell.anatomy?.header],
    ["instruction_bytes", (cell) => cell.anatomy?.instructions],
    ["address_bytes", (cell) => cell.anatomy?.addresses],
    ["literal_bytes", (cell) => cell.anatomy?.literals],
    ["checksum_bytes", (cell) => cell.anatomy?.checksum],
    ["copies", (cell) => cell.anatomy?.copies],
    ["inserts", (cell) => cell.anatomy?.inserts],
    ["runs", (cell) => cell.anatomy?.runs],
    ["copied_bytes", (cell) => cell.anatomy?.copiedBytes],
    ["compresses", (cell) => cell.compresses],
    ["deterministic", (cell) => cell.deterministic],
    ["wasm", (cell) => contenderOf.get(cell.algorithm)?.wasm === true],
    ["label", (cell) => cell.label],
    ["algorithm_version", (cell) => contenderOf.get(cell.algorithm)?.version],
    ["machine", (cell) => cell.machine],
    ["corpus", () => corpus.name],
    ["corpus_version", () => corpus.version],
    ["old_sha256", (cell) => pairOf.get(cell.pair)?.old.sha256],
    ["new_sha256", (cell) => pairOf.get(cell.pair)?.new.sha256],
    ...PHASES.flatMap((phase): Field[] => [
      [`${phase}_ratio`, (cell) => rounded(dataset.ratio(cell, phase)?.value)],
      [`${phase}_ratio_low`, (cell) => rounded(dataset.ratio(cell, phase)?.low)],
      [`${phase}_ratio_high`, (cell) => rounded(dataset.ratio(cell, phase)?.high)],
      metric(`${phase}_first_ms`),
      metric(`${phase}_cpu_ms`),
      metric(`${phase}_footprint_bytes`),
      metric(`${phase}_instructions`),
    ]),
    ["reference", () => dataset.reference?.config],
    ["group", (cell) => pairOf.get(cell.pair)?.group ?? cell.pair],
    ...(["sent_bytes", "sent_encode_ms", "sent_decode_ms"] as const).map(metric),
    ["full_bytes", (cell) => dataset.fullBytesOf({ name: cell.pair })],
    ...PHASES.flatMap((phase): Field[] => [
      [`${phase}_footprint_exact`, (cell) => isFootprintExact(cell, phase)],
      [`${phase}_runtime_bytes`, (cell) => cell[phase]?.memory?.runtimeBytes],
    ]),
  ];
  const unlisted = COLUMNS.filter((column) => !listed.some(([name]) => name === column));
  const fields = [...listed, ...unlisted.map(metric)];
  return toCsv(
    fields.map(([name]) => name),
    cells.map((cell) => fields.map(([, of]) => of(cell))),
  );
}

export function summaryCsv(results: Results, options?: ReportOptions): string {
  const dataset = new Dataset(results, options);
  const fields: [name: string, of: (row: SummaryRow) => Value][] = [
    ["label", (row) => row.entry.storedLabel],
    ["kind", (row) => row.kind],
    ["column", (row) => row.column],
    ["pairs", (row) => row.pairs],
    ["groups", (row) => row.groups],
    ["total", (row) => (METRICS[row.column].unit === "ms" ? rounded(row.total) : row.total)],
    ["total_ratio", (row) => rounded(row.comparison?.totalRatio)],
    ["ratio", (row) => rounded(row.comparison?.ratio.value)],
    ["ratio_low", (row) => rounded(row.comparison?.ratio.low)],
    ["ratio_high", (row) => rounded(row.comparison?.ratio.high)],
    ["wins", (row) => row.comparison?.wins],
    ["ties", (row) => row.comparison?.ties],
    ["losses", (row) => row.comparison?.losses],
    ["worst_pair", (row) => row.comparison?.worst.pair.name],
    ["worst_ratio", (row) => rounded(row.comparison?.worst.ratio)],
    ["verdict", (row) => row.verdict],
    ["reference", () => dataset.reference?.storedLabel],
  ];
  return toCsv(
    fields.map(([name]) => name),
    wholeSummary(dataset).map((row) => fields.map(([, of]) => of(row))),
  );
}

export function samplesCsv({ cells }: Results): string {
  const rows = cells.flatMap((cell) =>
    PHASES.flatMap((phase) =>
      (cell[phase]?.rounds ?? []).flatMap(({ batch, samples }, round) =>
        samples.map((ms, sample) => [
          cell.pair,
          cell.algorithm,
          cell.config,
          cell.timing,
          phase,
          round + 1,
          sample + 1,
          batch,
          ms,
        ]),
      ),
    ),
  );
  return toCsv(["pair", "algorithm", "config", "timing", "phase", "round", "sample", "calls", "ms"], rows);
}
