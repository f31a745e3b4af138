import { geometricMean } from "../record/averages.js";
import { PEAK_FLOOR } from "../record/metrics.js";
import { PHASES, type Phase } from "../record/results.js";
import { binarySize, listed, significant, whole } from "../units.js";
import { caveats, coverage } from "./caveats.js";
import { inputWarnings } from "./input-warnings.js";
import { type Ranking, rank } from "./ranking.js";
import { hasEnoughRounds, MIN_ROUNDS } from "./times.js";
import type { Entry, View } from "./view.js";

const labels = (entries: Entry[]): string =>
  listed(
    entries.map(({ label }) => label),
    4,
  );

function runnerUp({ ranked, best }: Ranking, comparison: string): string {
  const next = ranked.find(({ entry }) => !best.includes(entry));
  if (!next) return "";
  const ratio = next.score / ranked[0].score;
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

function tiesAndRunnerUp(ranking: Ranking): string {
  const tied = ranking.best.slice(1);
  const verb = tied.length > 1 ? "are" : "is";
  const noise = tied.length > 0 ? ` ${labels(tied)} ${verb} within noise of it.` : "";
  return noise + runnerUp(ranking, "more");
}

function fastest(view: View, phase: Phase): string[] {
  const rankings = rank(view.contenders, `${phase}_ms`, (entry) => view.commonCells(entry));
  const cells = rankings.flatMap(({ ranked }) => ranked.flatMap(({ entry }) => view.commonCells(entry)));
  if (!cells.every((cell) => hasEnoughRounds(cell, phase)))
    return [`There are too few rounds to say which is fastest: that takes --rounds ${MIN_ROUNDS} or more.`];
  const calls = rankings.length > 1 ? " among in-process calls" : "";
  return rankings.map((ranking) => {
    const [{ entry, value }] = ranking.ranked;
    const kind = entry.process ? " among whole processes" : calls;
    return `Fastest to ${phase}${kind}: ${entry.label} (${significant(value, 2)} ms).${tiesAndRunnerUp(ranking)}`;
  });
}

function leanest(view: View): string[] {
  return rank(view.contenders, "encode_footprint_bytes", (entry) => view.commonCells(entry)).map((ranking) => {
    const [{ entry, value }] = ranking.ranked;
    return value <= PEAK_FLOOR * 1.001
      ? `Leanest to encode: ${labels(ranking.best)}, at or near ${binarySize(PEAK_FLOOR)} or less, where footprints cannot be told apart.`
      : `Leanest to encode: ${entry.label} (a footprint of ${binarySize(value)}).${tiesAndRunnerUp(ranking)}`;
  });
}

export function findings(view: View): string[] {
  const warnings = inputWarnings(view.results.pairs);
  if (view.common.length === 0) return [...warnings, coverage(view), ...caveats(view)];
  const comparable = !view.mixedMachinePairs().some((name) => view.common.some((pair) => pair.name === name));
  return [
    ...warnings,
    ...sizeFindings(view),
    ...new Set(comparable ? PHASES.flatMap((phase) => fastest(view, phase)) : []),
    ...leanest(view),
    coverage(view),
    ...caveats(view),
  ];
}
