/** A caption stands alone. After what is shown, it says what was measured, with what, and what was left out. */
import { type Column, METRICS } from "../../record/metrics.js";
import { hasCompressor } from "../../record/results.js";
import { counted, listed, whole } from "../../record/units.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { isOverallApproximate } from "../analysis/totals.js";
import { machineNote } from "../charts/notes.js";
import { labelsOf } from "../text/caveats.js";
import { contenderSentences } from "./contenders.js";
import { leftOut, omittedConfigs, omittedPairs } from "./omissions.js";

/** What a figure or table has in it. */
export interface Contents {
  /** The sentences that open the caption: what is shown, and how to read it. */
  lead: string[];
  columns: readonly Column[];
  shown: ConfigResults[];
  /** Contenders that it cannot show, by the reason. Any others that are not shown had no room. */
  unfit?: [entries: ConfigResults[], reason: string][];
  /** It also covers the pairs that some config did not complete. */
  hasAllPairs?: boolean;
}

function corpusSentence({ results, pairs }: Dataset): string {
  const { name, version, subset } = results.corpus;
  const corpus = `the corpus ${name} (version ${version})`;
  const chosen = results.pairs.length;
  const measured = pairs.length < chosen ? ` Only ${whole(pairs.length)} of them were measured.` : "";
  if (chosen === 1) return `The data is the pair ${results.pairs[0].name} of ${corpus}.`;
  if (!subset) return `The data is ${counted(chosen, "pair")} of ${corpus}.${measured}`;
  const matching = subset.patterns?.length ? `those that match ${subset.patterns.join(" or ")}` : "";
  const seed = subset.seed === undefined ? "" : ` with seed ${subset.seed}`;
  const how = subset.sample === undefined ? matching : `sampled${seed}${matching && ` from ${matching}`}`;
  return `The data is ${whole(chosen)} of the ${whole(subset.of)} pairs of ${corpus}${how && `, ${how}`}.${measured}`;
}

function scopeSentence({ generalises, groups, common, pairs }: Dataset): string {
  if (!generalises)
    return `The results describe only ${pairs.length === 1 ? "this pair" : "these pairs"}, and may not hold for other files.`;
  return groups < common.length ? `The ${common.length} pairs form ${groups} groups of related pairs.` : "";
}

function compressorSentence({ results: { settings } }: Dataset, columns: readonly Column[]): string {
  if (!hasCompressor(settings)) return "No compressor is applied to the patches.";
  if (columns.includes("compressed_bytes"))
    return `Compressed sizes are after ${settings.compressor}, which the other columns leave out.`;
  const sent = columns.filter((column) => METRICS[column].withCompressor);
  if (sent.length === 0) return `The compressor, ${settings.compressor}, is not included.`;
  const which = sent.length < columns.filter((column) => METRICS[column].pass !== "memory").length;
  const timed = sent.some((column) => METRICS[column].pass === "time") ? ", and times include this" : "";
  return `${which ? "Where the compressor is named, a" : "A"} patch is compressed with ${settings.compressor} if that makes it smaller${timed}.`;
}

function timingSentences(dataset: Dataset, columns: readonly Column[]): string[] {
  if (!columns.some((column) => METRICS[column].pass === "time")) return [];
  const { settings, machines } = dataset.results;
  const processors = listed([...new Set(machines.map(({ cpu }) => cpu))]);
  return [`Times are from ${counted(settings.rounds, "round")} on ${processors}.`, machineNote(dataset)];
}

function memorySentences(dataset: Dataset, columns: readonly Column[], shown: ConfigResults[]): string[] {
  const memory = columns.filter((column) => METRICS[column].pass === "memory");
  if (memory.length === 0) return [];
  const rough = shown.filter((entry) => memory.some((column) => isOverallApproximate(dataset, column, entry)));
  const caveat = rough.length > 0 ? `, and is approximate for ${labelsOf(rough)}` : "";
  return [`Memory includes the inputs and the output but not the runtime${caveat}.`];
}

function preparationSentences({ results: { settings, search } }: Dataset): string[] {
  return [
    settings.unpack ? "Archives were unpacked first." : "",
    settings.asTar ? "Each folder was packed as one tar." : "",
    search ? `The configs were chosen by a search on ${whole(search.pairs.length)} of these pairs.` : "",
  ];
}

export function captionOf(dataset: Dataset, { lead, columns, shown, unfit = [], hasAllPairs }: Contents): string {
  let absent = dataset.contenders.filter((entry) => !shown.includes(entry));
  const reasons = unfit.map(([entries, reason]) => {
    const named = absent.filter((entry) => entries.includes(entry));
    absent = absent.filter((entry) => !entries.includes(entry));
    return leftOut(named, reason);
  });
  const withDecoder = columns.some((column) => column.includes("decode"));
  return [
    ...lead,
    corpusSentence(dataset),
    ...(hasAllPairs ? [] : omittedPairs(dataset)),
    scopeSentence(dataset),
    ...preparationSentences(dataset),
    compressorSentence(dataset, columns),
    ...timingSentences(dataset, columns),
    ...memorySentences(dataset, columns, shown),
    ...contenderSentences(dataset, shown, withDecoder),
    ...reasons,
    leftOut(absent, "for lack of room, which goes to each algorithm's smallest patches first"),
    ...omittedConfigs(dataset, shown),
  ]
    .filter(Boolean)
    .join(" ");
}
