/** One or two sentences for each section of the page, on what its chart or table shows. */

import { METRICS } from "../../record/metrics.js";
import { counted, difference, listed, significant, whole } from "../../record/units.js";
import { groupBy } from "../../statistics/group.js";
import { geometricMean } from "../../statistics/means.js";
import type { Dataset } from "../analysis/dataset.js";
import { competitorsOf, type Placed, pairsWon, placesOf, standingsOf } from "../analysis/standings.js";
import type { Sweep } from "../analysis/sweeps.js";
import { areOverallTied } from "../analysis/totals.js";
import { SLOWEST, updateCostsOn, winners } from "../analysis/update-time.js";
import { amountWithUnit, type MainColumn, titleOf } from "./amounts.js";
import { labelsOf } from "./caveats.js";

const lowerFirst = (text: string): string => text[0].toLowerCase() + text.slice(1);
const MORE: [string, string, string] = ["less", "more", "as much"];

export function rankingText(dataset: Dataset, column: MainColumn): string {
  const [standing] = standingsOf(dataset, column);
  if (!standing?.next)
    return standing && standing.ranked.length > 1 ? "The measurements do not tell the configs apart." : "";
  const { ranked, best, next } = standing;
  const isSize = METRICS[column].pass === "size";
  const gap = ({ value }: Placed): string => difference(value / (ranked[0].value || 1), isSize ? undefined : MORE);
  const verb = isSize ? "is" : "takes";
  const last = ranked[ranked.length - 1];
  return [
    `By ${lowerFirst(titleOf(dataset, column))}, ${labelsOf(best)} ${best.length > 1 ? "are tied for" : "is"} best, at ${amountWithUnit(column, ranked[0].value)}.`,
    `Next is ${next.entry.label}, which ${verb} ${gap(next)}.`,
    ...(last.value > next.value ? [`Last is ${last.entry.label}, which ${verb} ${gap(last)}.`] : []),
  ].join(" ");
}

export function pairsText(dataset: Dataset, column: MainColumn): string {
  const [standing] = standingsOf(dataset, column);
  if (!standing) return "";
  const { length } = dataset.common;
  const won = [...pairsWon(dataset, standing)];
  const by = `By ${lowerFirst(titleOf(dataset, column))},`;
  if (won.length === 1) return `No. ${by} ${won[0][0].label} is best on every pair.`;
  const counts = won
    .slice(0, won.length > 5 ? 4 : 5)
    .map(
      ([{ label }, pairs], i) =>
        `${label} ${i === 0 ? `is best on ${pairs.length === length ? "all" : `${pairs.length} of the`} ${whole(length)} pairs` : `on ${pairs.length}`}`,
    );
  const anyTie = won.reduce((sum, [, pairs]) => sum + pairs.length, 0) > length;
  const more =
    won.length > counts.length ? ` The rest go to ${counted(won.length - counts.length, "other config")}.` : "";
  const tie = METRICS[column].pass === "time" ? "A tie within noise" : "A tie";
  return `${by} ${listed(counts)}.${more}${anyTie ? ` ${tie} counts for each.` : ""}`;
}

/** For each metric, how far it ranges over a sweep, and which parameter moves it more. */
export function sweepText(dataset: Dataset, { keys, entries }: Sweep, columns: MainColumn[]): string {
  return columns
    .flatMap((column) => {
      const places = placesOf(dataset, column, entries).filter(({ value }) => value > 0);
      if (places.length < 2) return [];
      const effectOf = (key: string): number => {
        const means = [...groupBy(places, ({ entry }) => entry.params[key]).values()].map((group) =>
          geometricMean(group.map(({ value }) => value)),
        );
        return Math.log(Math.max(...means) / Math.min(...means));
      };
      const [most, least] = keys.toSorted((a, b) => effectOf(b) - effectOf(a));
      const cause = least && effectOf(most) > 2 * effectOf(least) ? `, and depends mostly on ${most}` : "";
      const [low, high] = [places[0], places[places.length - 1]].map(({ value }) => amountWithUnit(column, value));
      return `${titleOf(dataset, column)} ${low === high ? `is always ${low}` : `ranges from ${low} to ${high}${cause}`}.`;
    })
    .join(" ");
}

export function linkSpeedText(bitsPerSecond: number): string {
  const power = Math.floor(Math.log10(bitsPerSecond) / 3);
  return `${significant(bitsPerSecond / 1000 ** power, 2)} ${" kMG"[power]}bit/s`;
}

/** For a dataset of one pair. It is empty unless the quickest config changes with the speed of the link, by more than noise. */
export function updateTimeText(dataset: Dataset): string {
  const [pair] = dataset.pairs;
  const [options] = updateCostsOn(pair, dataset.featured(20), dataset.matching);
  const spans = options ? winners(options) : [];
  const isNoise = spans.some(
    ({ option }, i) =>
      i > 0 && areOverallTied(dataset, dataset.matching.decode, option.entry, spans[i - 1].option.entry),
  );
  if (spans.length < 2 || isNoise) return "";
  const parts = spans.map(
    ({ option, from, to }) =>
      `${option.entry.label} ${from > SLOWEST ? `from ${linkSpeedText(from)}` : `up to ${linkSpeedText(to)}`}`,
  );
  return `A small patch saves time on a slow link, and a quick decoder on a fast one. On ${pair.name}, the quickest is ${listed(parts)}.`;
}

/** For a dataset of one pair. It is empty unless at least two patches can be taken apart. */
export function anatomyText(dataset: Dataset): string {
  const [pair] = dataset.pairs;
  const shares = competitorsOf(dataset)
    .flatMap(({ label, cells }) => {
      const { anatomy, patchBytes } = cells.get(pair.name) ?? {};
      return anatomy && patchBytes && !anatomy.compressed
        ? { label, percent: (100 * anatomy.literals) / patchBytes }
        : [];
    })
    .sort((a, b) => a.percent - b.percent);
  if (shares.length < 2) return "";
  const [least, most] = [shares[0], shares[shares.length - 1]];
  return `A patch holds literals, which are the bytes that it could not copy, and instructions with the addresses to copy from. On ${pair.name}, literals are ${whole(least.percent)}% of the patch of ${least.label}, and ${whole(most.percent)}% of that of ${most.label}.`;
}
