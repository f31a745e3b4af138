/** The answer of `choose`, as one screen of text. */
import { binarySize, counted, difference, listed, timeText, whole } from "../../../record/units.js";
import { textTable } from "../../../reports/tables/table.js";
import { type Palette, terminalAnswer, terminalParagraph, terminalTable } from "../../../reports/tables/terminal.js";
import { type AnswerLine, answerLine } from "../../../reports/text/answer-line.js";
import type { Choice } from "./assess.js";
import type { Skipped } from "./candidates.js";
import type { ChooseResult } from "./types.js";

/** Each is a thousand times the one before. */
export const LINK_UNITS = ["bit", "kbit", "Mbit", "Gbit"];
const MOST_ROWS = 5;

function linkText(rate: number): string {
  const power = Math.max(0, Math.min(LINK_UNITS.length - 1, Math.floor(Math.log10(rate) / 3)));
  return `${Number((rate / 1000 ** power).toPrecision(4))} ${LINK_UNITS[power]}/s`;
}

function nameOf({ spec, as_tar, full_download }: Pick<Choice, "spec"> & Partial<Choice>, folders: boolean): string {
  if (full_download) return `the full download (${spec})`;
  return folders ? `${spec}, ${as_tar ? "as one tar" : "file by file"}` : spec;
}

/** Names such as `optimal` and `mix` would read as ordinary words at the start of a line. */
const leadOf = (choice: Choice, folders: boolean): string =>
  `${choice.full_download ? "" : "patches by "}${nameOf(choice, folders)}`;

const perUpdate = (choice: Choice, key: "sent_bytes" | "download_ms" | "apply_ms" | "total_ms"): number =>
  choice[key] / choice.updates.length;

function objection({ fits_memory, wrong_old_check }: Choice): string {
  if (!fits_memory) return "needs too much memory";
  return wrong_old_check === "none" ? "may miss a wrong old file" : "";
}

const CHECKS: Record<Choice["wrong_old_check"], string> = {
  decoder: "It notices a wrong old file.",
  sha256: "Keep the SHA-256 check in the command below: it is what catches a wrong old file.",
  none: "",
  "not needed": "",
};

function shipLine({ others, skipped, folders, link_bits_per_second: link }: ChooseResult, best: Choice): AnswerLine {
  const full = others.find(({ full_download }) => full_download);
  const isBlocked = others.some(objection) || skipped.some(({ why }) => why === "memory" || why === "unsafe");
  const noDelta = `No delta ${isBlocked ? "that is allowed " : ""}beats it.`;
  return answerLine(
    "Ship",
    leadOf(best, folders),
    best.full_download && noDelta,
    `${best.updates.length > 1 ? "An average" : "The"} update is ${whole(perUpdate(best, "sent_bytes"))} bytes,`,
    `and takes ${timeText(perUpdate(best, "total_ms"))} to download at ${linkText(link)} and apply.`,
    !best.full_download && full && `A full download takes ${timeText(perUpdate(full, "total_ms"))}.`,
    CHECKS[best.wrong_old_check],
  );
}

function smallestLine({ others, folders }: ChooseResult, best: Choice): AnswerLine {
  const smallest = others.reduce((a, b) => (b.sent_bytes < a.sent_bytes ? b : a), best);
  if (smallest === best) return answerLine("Smallest", "the same");
  const size = `That is ${difference(smallest.sent_bytes / best.sent_bytes)}`;
  if (objection(smallest))
    return answerLine("Smallest", leadOf(smallest, folders), `${size}, but ${objection(smallest)}.`);
  const rate = (8000 * (best.sent_bytes - smallest.sent_bytes)) / (smallest.apply_ms - best.apply_ms);
  return answerLine(
    "Smallest",
    leadOf(smallest, folders),
    `${size}, but slower to apply.`,
    `It would be quicker only below ${linkText(Number(rate.toPrecision(2)))}.`,
  );
}

function chainLines({ chaining }: ChooseResult): AnswerLine[] {
  if (!chaining) return [];
  const ratio = chaining.chain_bytes / chaining.direct_bytes;
  const cost = ratio === 1 ? "as much" : difference(ratio, ["less", "more", "as much"]);
  const line =
    chaining.advice === "chain"
      ? answerLine(
          "Chain",
          "yes",
          `Going through each release downloads ${cost}, and needs just one new patch a release.`,
        )
      : answerLine("Chain", "no", `Patch each old release directly. Going through each release downloads ${cost}.`);
  return [line];
}

function table({ others, folders }: ChooseResult, best: Choice, palette: Palette): string {
  const smallest = Math.min(...others.map(({ sent_bytes }) => sent_bytes));
  const shown = others.filter((each, i) => i < MOST_ROWS - 2 || each.sent_bytes === smallest || each.full_download);
  const choices = [best, ...shown.slice(0, MOST_ROWS + 1)];
  const rows = choices.map((choice) => [
    choice.full_download ? `no delta (${choice.spec})` : nameOf(choice, folders),
    whole(perUpdate(choice, "sent_bytes")),
    timeText(perUpdate(choice, "apply_ms")),
    timeText(perUpdate(choice, "total_ms")),
    choice.memory_bytes === undefined ? "unknown" : binarySize(choice.memory_bytes),
    !choice.fits_memory ? "over the limit" : choice.wrong_old_check === "none" ? "unchecked" : "",
  ]);
  const first = best.updates.length > 1 ? `Average of ${counted(best.updates.length, "update")}` : "";
  const headings = [first, "Bytes", "Apply", "Total time", "Memory", ""];
  return terminalTable(textTable("", headings, rows, [1, 2, 3, 4]), palette).trimEnd();
}

function notes({ skipped, others, node_bytes }: ChooseResult, best: Choice): string {
  const named = (wanted: (each: Skipped) => boolean): string =>
    listed([...new Set(skipped.filter(wanted).map(({ spec }) => spec.split(":")[0]))]);
  const slow = named(({ why, as_tar }) => why === "slow" && as_tar === undefined);
  const slowByFile = named(({ why, as_tar }) => why === "slow" && as_tar === false);
  const absent = named(({ why }) => why === "unavailable");
  const tooLarge = skipped.filter(({ why }) => why === "memory").length;
  const behind = skipped.filter(({ why }) => why === "behind").length;
  const unsafe = named(({ why }) => why === "unsafe");
  return terminalParagraph(
    [best, ...others].some(({ needs_node }) => needs_node)
      ? `Where deltabench applies the patch, memory includes ${binarySize(node_bytes)} for Node, and times leave out starting Node, and reading, unpacking and writing files.`
      : "",
    behind > 0
      ? `${counted(behind, "candidate")} fell behind on the oldest release, and ${behind > 1 ? "were" : "was"} dropped.`
      : "",
    tooLarge > 0 ? `${whole(tooLarge)} more needed too much memory.` : "",
    unsafe && `Not seen to notice a wrong old file: ${unsafe}.`,
    slow && `Too slow to try at this size: ${slow}.`,
    slowByFile && `Tried only as one tar, to save time: ${slowByFile}.`,
    absent && `Not available here: ${absent}.`,
  );
}

/** The commands are never wrapped, so that they can be copied. */
export function chooseText(result: ChooseResult, best: Choice, palette: Palette): string {
  const answer = [shipLine(result, best), smallestLine(result, best), ...chainLines(result)];
  const which = best.updates.length > 1 ? ` from ${result.releases.at(-2)} (--json has the others)` : "";
  return [
    terminalAnswer(answer, palette),
    table(result, best, palette),
    [
      palette.bold(terminalParagraph(`Make the patch${which}:`)),
      `  ${best.make}`,
      palette.bold(result.unpacked ? "Apply it, which gives the unpacked release and not the archive:" : "Apply it:"),
      `  ${best.apply}`,
    ].join("\n"),
    notes(result, best),
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function whyNothingFits({
  others,
  skipped,
  folders,
  unpacked,
  node_bytes,
  memory_limit_bytes,
}: ChooseResult): string {
  const dropped = skipped.flatMap(({ spec, as_tar, oldest }) => (oldest ? { spec, as_tar, ...oldest } : []));
  const [leanest] = [...others, ...dropped]
    .filter(({ memory_bytes }) => memory_bytes !== undefined)
    .sort((a, b) => (a.memory_bytes ?? 0) - (b.memory_bytes ?? 0));
  if (memory_limit_bytes === undefined || !leanest)
    return "deltabench: nothing can be recommended: every candidate failed, or its memory could not be measured.";
  return terminalParagraph(
    `deltabench: nothing fits in ${binarySize(memory_limit_bytes)}.`,
    `The least is ${binarySize(leanest.memory_bytes ?? 0)}, for ${nameOf(leanest, folders)}.`,
    leanest.needs_node ? `That includes ${binarySize(node_bytes)} for Node.` : "",
    folders || unpacked
      ? "A program such as zstd can patch a single file without Node: give each release as one uncompressed file, such as a .tar, and add --no-unpack."
      : "",
  );
}
