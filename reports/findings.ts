/** What the data shows, in plain sentences. */
import { groupBy } from "./group.js";
import { inputWarnings } from "./input-warnings.js";
import { type Column, PEAK_FLOOR } from "./metrics.js";
import { type Ranking, rank } from "./ranking.js";
import { geometricMean } from "./statistics.js";
import { binarySize, counted, significant, whole } from "./units.js";
import { type Entry, listed, type View } from "./view.js";

const labels = (entries: Entry[]): string =>
  listed(
    entries.map(({ label }) => label),
    4,
  );

function runnerUp({ ranked, best }: Ranking, comparison: string): string {
  const next = ranked.find(({ entry }) => !best.includes(entry));
  if (!next) return "";
  const ratio = next.value / ranked[0].value;
  const gap =
    ratio < 1.5 ? `${significant((ratio - 1) * 100, 2)}% ${comparison}` : `${significant(ratio, 2)} times as much`;
  return ` Next is ${next.entry.label}, at ${gap}.`;
}

function sizeFindings(view: View): string[] {
  const [raw, packed] = (["patch_bytes", "compressed_bytes"] as const).map(
    (column) => rank(view.contenders, column, (entry) => view.commonCells(entry))[0],
  );
  const newBytes = geometricMean(view.common.map((pair) => Math.max(1, pair.new.bytes)));
  const amount = ({ ranked: [{ value }] }: Ranking): string =>
    `${view.common.length === 1 ? `${whole(value)} bytes, ` : ""}${significant((100 * value) / newBytes)}% of the new file`;
  const mixed = new Set(raw.ranked.map(({ entry }) => entry.compresses)).size > 1;
  const [plain] = rank(
    view.contenders.filter((entry) => !entry.compresses),
    "patch_bytes",
    (entry) => view.commonCells(entry),
  );
  const first = mixed ? plain : raw;
  const findings = [
    `Smallest patch${mixed ? " among formats with no compression of their own" : ""}: ${labels(first.best)} (${amount(first)}).${runnerUp(first, "more")}`,
    `Smallest after the same compressor for all: ${labels(packed.best)} (${amount(packed)}).${runnerUp(packed, "more")}`,
  ];
  const sizes = view.meansOf("compressed_bytes");
  const [baseline] = [...sizes].filter(([entry]) => entry.baseline).sort((a, b) => a[1] - b[1]);
  if (baseline && !packed.best[0].baseline) {
    const worse = packed.ranked.filter(({ value }) => value >= baseline[1]).map(({ entry }) => entry);
    const verdict =
      worse.length > 0
        ? `, which ${labels(worse)} did not beat even when compressed`
        : ", which every delta algorithm beats once compressed";
    findings.push(
      `Compressing the new file alone with ${baseline[0].label} gives ${significant((100 * baseline[1]) / newBytes)}%${verdict}.`,
    );
  }
  return findings;
}

function costFindings(view: View, column: Column, title: string): string[] {
  const rankings = rank(view.contenders, column, (entry) => view.commonCells(entry));
  return rankings.map((ranking) => {
    const [{ entry, value }] = ranking.ranked;
    const kind = entry.process ? " among whole processes" : rankings.length > 1 ? " among in-process calls" : "";
    const isTime = column.endsWith("_ms");
    if (!isTime && value <= PEAK_FLOOR * 1.001) {
      return `${title}${kind}: ${labels(ranking.best)}, at or near ${binarySize(PEAK_FLOOR)} or less, where peaks cannot be told apart.`;
    }
    const tied = ranking.best.slice(1);
    const noise = tied.length > 0 ? ` ${labels(tied)} ${tied.length > 1 ? "are" : "is"} within noise of it.` : "";
    return `${title}${kind}: ${entry.label} (${isTime ? `${significant(value, 2)} ms` : binarySize(value)}).${noise}${runnerUp(ranking, "more")}`;
  });
}

/** What the summaries cover, and what they leave out. */
export function coverage(view: View): string {
  const common = new Set(view.common);
  const left = view.pairs.filter((pair) => !common.has(pair)).map(({ name }) => name);
  const contenders = new Set(view.contenders);
  const absent = view.entries.filter((entry) => !contenders.has(entry));
  const sentences = [
    common.size === 0 ? "No pair was completed by every contender, so there is no summary." : "",
    common.size === 1 ? `The summary is of one pair, ${view.common[0].name}.` : "",
    common.size > 1 ? `Summaries are geometric means over ${counted(common.size, "pair")}.` : "",
    common.size > 0 && left.length > 0
      ? `Left out, because some contender did not complete them: ${listed(left, 20)}.`
      : "",
    absent.length > 0 ? `Left out, having completed no pair: ${labels(absent)}.` : "",
  ];
  return sentences.filter(Boolean).join(" ");
}

export function caveats(view: View): string[] {
  const { cells, skipped } = view.results;
  const failed = [
    ...groupBy(
      cells.filter(({ status }) => status !== "ok"),
      ({ status }) => status,
    ),
  ];
  const varying = [...new Set(cells.filter((cell) => cell.deterministic === false).map(({ label }) => label))];
  const mixed = view.mixedMachinePairs();
  return [
    failed.length > 0
      ? `Cells without a result: ${failed.map(([status, all]) => `${all.length} ${status}`).join(", ")}. The table gives the causes.`
      : "",
    varying.length > 0 ? `Not deterministic, so that a size is that of one patch among many: ${listed(varying)}.` : "",
    mixed.length > 0 ? `The times on ${listed(mixed)} do not come from one machine, and should not be compared.` : "",
    skipped.length > 0
      ? `Skipped ${counted(skipped.length, "combination")}, such as ${skipped[0].config}: ${skipped[0].reason}.`
      : "",
  ].filter(Boolean);
}

export function findings(view: View): string[] {
  const warnings = inputWarnings(view.results.pairs);
  if (view.common.length === 0) return [...warnings, coverage(view), ...caveats(view)];
  const comparable = !view.mixedMachinePairs().some((name) => view.common.some((pair) => pair.name === name));
  return [
    ...warnings,
    ...sizeFindings(view),
    ...(comparable
      ? [
          ...costFindings(view, "encode_ms", "Fastest to encode"),
          ...costFindings(view, "decode_ms", "Fastest to decode"),
        ]
      : []),
    ...costFindings(view, "encode_peak_bytes", "Leanest to encode"),
    coverage(view),
    ...caveats(view),
  ];
}
