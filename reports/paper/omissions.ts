/** Names the configs and pairs that a figure or table leaves out, and says why. */
import type { Cell } from "../../record/results.js";
import { counted, listed } from "../../record/units.js";
import { groupBy } from "../../statistics/group.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";
import { labelsOf } from "../text/caveats.js";

const FAILURES: Record<Cell["status"], string> = {
  ok: "",
  mismatch: "gave wrong output",
  error: "failed",
  timeout: "ran out of time",
  "out-of-memory": "ran out of memory",
  unavailable: "could not be run",
};
const MAX_REASONS = 4;

/** `reason` follows "is left out" and "are left out" alike. Empty if there are no names. */
function namesLeftOut(names: string[], reason: string, most: number): string {
  return names.length > 0 ? `${listed(names, most)} ${names.length > 1 ? "are" : "is"} left out ${reason}.` : "";
}

export function leftOut(entries: ConfigResults[], reason: string): string {
  return namesLeftOut(
    entries.map(({ label }) => label),
    reason,
    6,
  );
}

function failureOn({ cells }: ConfigResults, pair: string): string {
  const cell = cells.get(pair);
  return cell ? FAILURES[cell.status] : "was not measured";
}

function limited(sentences: string[], rest: string): string[] {
  return sentences.length > MAX_REASONS ? [...sentences.slice(0, MAX_REASONS), rest] : sentences;
}

/** The pairs that are not among the common ones. */
export function omittedPairs({ pairs, common, contenders }: Dataset): string[] {
  const omitted = pairs.filter((pair) => !common.includes(pair)).map(({ name }) => name);
  const causeOf = (pair: string): string =>
    listed(
      [...groupBy(contenders, (entry) => failureOn(entry, pair))]
        .filter(([failure]) => failure)
        .map(([failure, entries]) => `${labelsOf(entries)} ${failure}`),
    ) || "no config completed";
  return limited(
    [...groupBy(omitted, causeOf)].map(
      ([cause, names]) => `The ${names.length > 1 ? "pairs" : "pair"} ${namesLeftOut(names, `because ${cause}`, 10)}`,
    ),
    `In all, ${omitted.length} pairs are left out for such reasons.`,
  );
}

/** The configs that completed too few pairs to be summarised, unless they are `shown`, and those that never ran. */
export function omittedConfigs({ entries, contenders, pairs, results }: Dataset, shown: ConfigResults[]): string[] {
  const omitted = entries.filter((entry) => !contenders.includes(entry) && !shown.includes(entry));
  const causeOf = (entry: ConfigResults): string =>
    listed(
      [...groupBy(pairs, ({ name }) => failureOn(entry, name))]
        .filter(([failure]) => failure)
        .map(([failure, { length }]) =>
          length < pairs.length ? `${failure} on ${length} of ${pairs.length} pairs` : failure,
        ),
    );
  const [skipped] = results.skipped;
  return [
    ...limited(
      [...groupBy(omitted, causeOf)].map(([cause, some]) =>
        leftOut(some, `because ${some.length > 1 ? "each" : "it"} ${cause}`),
      ),
      `In all, ${omitted.length} configs are left out for such reasons.`,
    ),
    skipped
      ? `The run skipped ${counted(results.skipped.length, "combination")} of parameters, such as ${skipped.config} (${skipped.reason}).`
      : "",
  ];
}
