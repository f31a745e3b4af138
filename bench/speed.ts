/** The built-ins beside their peers, on the standard corpus. Each figure is the peer's time over ours. */
import { join } from "node:path";
import type { Pair } from "../corpus/pair.js";
import { run } from "../harness/index.js";
import { significant } from "../record/units.js";
import { geometricMean, median } from "../statistics/means.js";
import { figure } from "./figures.js";
import { show, verdict } from "./print.js";
import { output, userMs, xdelta3Command } from "./programs.js";
import { CAPPED, contender, inScratch, LARGE_PAIRS, loadPairs } from "./setup.js";

const ROUNDS = 3;

const against = (ratio: number, target?: number): string[] =>
  target ? [significant(target, 2), verdict(ratio >= target)] : ["", ""];

/** Fossil's C encoder, timed inside its own process, on data that is in memory already. User CPU. */
function fossilMs({ old, new: next }: Pair): number {
  const calls = Math.ceil(2e7 / (old.bytes + next.bytes));
  const file = (path: string): string => `readfile('${path.replaceAll("'", "''")}')`;
  const query = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${calls}) SELECT sum(length(delta_create(a, b))) FROM t CROSS JOIN n;\n`;
  const script = `CREATE TEMP TABLE t AS SELECT ${file(old.path)} AS a, ${file(next.path)} AS b;\n.timer on\n${query.repeat(ROUNDS)}`;
  const { stdout } = output(["fossil", "sql", "--no-repository"], script);
  return median([...stdout.matchAll(/user ([\d.]+)/g)].map(([, seconds]) => (1000 * Number(seconds)) / calls));
}

async function dezOnSource(): Promise<void> {
  const results = await run({
    ...CAPPED,
    corpus: "standard",
    pairs: ["source"],
    algorithms: ["dez", "fossil"],
    rounds: ROUNDS,
  });
  const ms = (label: string): number => figure(results, "source", label, "encode_ms");
  const ratio = significant(ms("dez") / ms("fossil"), 2);
  show("dez encode on source", ["", "figure"], [["times as long as fossil", ratio]]);
}

export function speedBench(): Promise<void> {
  return inScratch(async (scratch) => {
    const [patch, signature] = [join(scratch, "patch"), join(scratch, "signature")];
    const pairs = loadPairs("standard");
    const rows = new Map<string, { target?: number; worstTarget?: number; ratios: Map<string, number> }>();
    // Pair by pair, so that each ratio's two times are taken close together.
    for (const pair of pairs) {
      const note = (name: string, ratio: number, target?: number, worstTarget?: number): void => {
        const ratios = rows.get(name)?.ratios ?? new Map<string, number>();
        rows.set(name, { target, worstTarget, ratios: ratios.set(pair.name, ratio) });
      };
      const on = { corpus: "standard", pairs: [pair.name] };
      const encoders = [
        "fossil",
        contender("npm-fossil"),
        ...(LARGE_PAIRS.includes(pair.name) ? ["vcdiff", "rsync"] : []),
      ];
      const encoded = await run({ ...CAPPED, ...on, algorithms: encoders, rounds: ROUNDS });
      const encodeMs = (label: string): number => figure(encoded, pair.name, label, "encode_ms");
      note("fossil encode / Fossil's C", fossilMs(pair) / encodeMs("fossil"), 2.5, 1.5);
      note("fossil encode / npm fossil-delta", encodeMs("npm-fossil") / encodeMs("fossil"), 5);
      if (LARGE_PAIRS.includes(pair.name)) {
        const rdiff = [
          ["rdiff", "-f", "signature", pair.old.path, signature],
          ["rdiff", "-f", "delta", signature, pair.new.path, patch],
        ];
        note("vcdiff encode / xdelta3", userMs([await xdelta3Command(pair, patch)], 5) / encodeMs("vcdiff"), 2);
        note("rsync encode / rdiff", userMs(rdiff, 5) / encodeMs("rsync"), 1 / 1.25);
      }
      const decoders = ["fossil", "dez:hstep=4", "rsync", "vcdiff", "git", "wharf"];
      const peers = ["npm-fossil", "ably", "memcpy"].map(contender);
      const decoded = await run({ ...CAPPED, ...on, algorithms: [...decoders, ...peers], rounds: ROUNDS });
      const decodeMs = (label: string): number => figure(decoded, pair.name, label, "decode_ms");
      note("fossil decode / npm fossil-delta", decodeMs("npm-fossil") / decodeMs("fossil"), 30);
      note("vcdiff decode / Ably's", decodeMs("ably") / decodeMs("vcdiff"), 5);
      for (const label of decoders) note(`${label} decode, in memory copies`, decodeMs(label) / decodeMs("memcpy"));
    }
    show(
      "How many times as fast as the peer; for memory copies, how many times as long",
      ["", ...pairs.map(({ name }) => name), "mean", "target", "", "worst", "target", ""],
      [...rows].map(([name, { target, worstTarget, ratios }]) => {
        const mean = geometricMean([...ratios.values()]);
        const worst = Math.min(...ratios.values());
        const each = pairs.map((pair) => (ratios.has(pair.name) ? significant(ratios.get(pair.name) ?? 0, 2) : ""));
        return [
          name,
          ...each,
          significant(mean, 2),
          ...against(mean, target),
          worstTarget ? significant(worst, 2) : "",
          ...against(worst, worstTarget),
        ];
      }),
    );
    await dezOnSource();
  });
}
