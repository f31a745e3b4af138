import { marked, markNotes, type View } from "../analysis/view.js";
import { METRICS } from "../record/metrics.js";
import { significant, whole } from "../units.js";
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
import { machineNote } from "./dot-plots.js";

const [WIDTH, HEIGHT] = [220, 190];
/** Link speeds in bit/s, from 10 k to 10 G. */
const SPEEDS = Array.from({ length: 25 }, (_, i) => 10 ** (4 + i / 4));
const [SLOWEST, FASTEST] = [SPEEDS[0], SPEEDS[SPEEDS.length - 1]];

interface Option {
  entry: View["entries"][number];
  bits: number;
  decodeMs: number;
}

const totalMs = ({ bits, decodeMs }: Option, speed: number): number => (1000 * bits) / speed + decodeMs;

/** Who wins, from the slowest link up. Each is overtaken where the bits that it saves no longer pay for its slower decoding. */
export function winners<T extends Omit<Option, "entry">>(options: T[]): { option: T; from: number; to: number }[] {
  const cost = ({ bits, decodeMs }: T): number => (1000 * bits) / SLOWEST + decodeMs;
  let option = options.reduce((a, b) => (cost(b) < cost(a) ? b : a));
  const spans = [];
  for (let from = SLOWEST; from < FASTEST; ) {
    const leader = option;
    const [next] = options
      .filter((other) => other.decodeMs < leader.decodeMs)
      .map((other) => ({ other, speed: (1000 * (other.bits - leader.bits)) / (leader.decodeMs - other.decodeMs) }))
      .sort((a, b) => a.speed - b.speed);
    const to = Math.max(from, Math.min(next?.speed ?? FASTEST, FASTEST));
    if (to > from) spans.push({ option: leader, from, to });
    option = next?.other ?? leader;
    from = to;
  }
  return spans;
}

function speedText(speed: number): string {
  const power = Math.floor(Math.log10(speed) / 3);
  return `${significant(speed / 1000 ** power, 2)} ${" kMG"[power]}bit/s`;
}

export function updateTimeChart(view: View): Chart[] {
  const { pairs, entries, notes } = selection(view);
  const panels = pairs.flatMap((pair) => {
    const options = entries.flatMap((entry): Option[] => {
      const cell = entry.cells.get(pair.name);
      const decodeMs = cell && METRICS.decode_ms.of(cell);
      return cell && decodeMs
        ? [{ entry, decodeMs, bits: 8 * ((cell.patchBytes ?? 0) + (cell.signatureBytes ?? 0)) }]
        : [];
    });
    if (options.length < 2) return [];
    const spans = winners(options);
    const x = logAxis("link (bit/s)", SPEEDS, "si");
    const y = logAxis(
      "transfer + decode (ms)",
      options.flatMap((option) => [totalMs(option, SLOWEST), totalMs(option, FASTEST)]),
      "plain",
      5,
    );
    const about = (option: Option): Datum =>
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
      text: `${marked(option.entry, "decode_ms")}\n${spans.length === 1 ? "at every speed" : to < FASTEST ? `up to ${speedText(to)}` : `from ${speedText(from)}`}`,
    }));
    const line = (role: string): Fragment => ({
      x: x.of("speed"),
      y: y.of("ms"),
      detail: { field: role },
      color: OWN_COLOUR,
    });
    return panel(
      pair.name,
      [WIDTH, HEIGHT],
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
          { type: "square", size: 80, opacity: 1, x: WIDTH + 12 },
          { y: y.of("slot"), color: OWN_COLOUR },
        ),
        layerOf(
          "slot",
          { type: "text", align: "left", x: WIDTH + 22, lineBreak: "\n" },
          { y: y.of("slot"), text: { field: "text" } },
        ),
      ],
    );
  });
  const key =
    "The time to send the patch as written, and any signature, and then to decode it. The band and the margin show who wins at each speed.";
  return makeChart(
    "update-time",
    "Time to update, by link speed",
    [key, machineNote(view), ...markNotes(entries, "decode_ms"), ...notes],
    panels,
  );
}
