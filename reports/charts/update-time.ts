import { significant, whole } from "../../record/units.js";
import type { Dataset } from "../analysis/dataset.js";
import { FASTEST, SLOWEST, SPEEDS, totalMs, type UpdateCost, updateCostsOn, winners } from "../analysis/update-time.js";
import { linkSpeedText } from "../text/explanations.js";
import { marked, markNotes } from "../text/marks.js";
import { logAxis } from "./axes.js";
import {
  type Chart,
  type Datum,
  type Fragment,
  LINE_HEIGHT,
  layerOf,
  makeChart,
  OWN_COLOUR,
  panel,
  rowOf,
  selection,
} from "./chart.js";
import { machineNote, matchingNote, timeResolutionNote, titleWithTiming } from "./notes.js";

const HEIGHT = 210;

function rangeText(from: number, to: number): string {
  if (to < FASTEST) return `up to ${linkSpeedText(to)}`;
  return from > SLOWEST ? `from ${linkSpeedText(from)}` : "at every speed";
}

export function updateTimeChart(dataset: Dataset, width = 220): Chart[] {
  const { pairs, entries, notes } = selection(dataset);
  const sets = pairs.flatMap((pair) =>
    updateCostsOn(pair, entries, dataset.matching).map((options) => ({ pair, options })),
  );
  const panels = sets.map(({ pair, options }) => {
    const spans = winners(options);
    const x = logAxis("link (bit/s)", SPEEDS, "si");
    const y = logAxis(
      "transfer + decode (ms)",
      options.flatMap((option) => [totalMs(option, SLOWEST), totalMs(option, FASTEST)]),
      "plain",
      5,
    );
    const about = (option: UpdateCost): Datum =>
      rowOf(pair.name, option.entry, `${whole(option.bits / 8)} bytes, then ${significant(option.decodeMs, 2)} ms`);
    const lines = options.flatMap((option) => {
      const role = spans.some((span) => span.option === option) ? "winner" : "loser";
      return SPEEDS.map((speed) => ({
        ...about(option),
        [role]: option.entry.config,
        speed,
        ms: Number(totalMs(option, speed).toPrecision(4)),
      }));
    });
    const key = spans.map(({ option, from, to }, i) => ({
      ...about(option),
      from,
      to,
      slot: y.at(1 - ((i * 1.8 + 0.5) * LINE_HEIGHT) / HEIGHT),
      text: `${marked(option.entry, "decode_ms")}\n${rangeText(from, to)}`,
    }));
    const line = (role: string): Fragment => ({
      x: x.of("speed"),
      y: y.of("ms"),
      detail: { field: role },
      color: OWN_COLOUR,
    });
    return panel(
      titleWithTiming(dataset, pair.name, options[0].entry),
      [width, HEIGHT],
      [...lines, ...key],
      [
        layerOf("loser", { type: "line", strokeWidth: 0.7, opacity: 0.45 }, line("loser")),
        layerOf("winner", { type: "line", strokeWidth: 2 }, line("winner")),
        layerOf(
          "slot",
          { type: "rule", strokeWidth: 7, y: 0 },
          { x: x.of("from"), x2: { field: "to" }, color: OWN_COLOUR },
        ),
        layerOf(
          "slot",
          { type: "square", size: 80, opacity: 1, x: width + 12 },
          { y: y.of("slot"), color: OWN_COLOUR },
        ),
        layerOf(
          "slot",
          { type: "text", align: "left", x: width + 22, lineBreak: "\n" },
          { y: y.of("slot"), text: { field: "text" } },
        ),
      ],
    );
  });
  const key = `The time to send the patch and any signature, and then to apply it. ${matchingNote(dataset)} The band and the margin show the quickest config at each speed.`;
  return makeChart(
    "update-time",
    "Time to update, by link speed",
    [key, timeResolutionNote(entries), machineNote(dataset), ...markNotes(entries, "decode_ms"), ...notes],
    panels,
  );
}
