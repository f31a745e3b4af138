/** Gdelta's claim to speed, against `fossil`. Both search in WebAssembly, and they take turns. */

import { geometricMean } from "../record/averages.js";
import { significant } from "../record/units.js";
import { timeRatio } from "../reports/analysis/paired.js";
import { figure, show, verdict } from "./kit.js";
import { measure } from "./measure.js";

const SPECS = ["gdelta", "gdelta:word=8:step=3:skip=true", "gdelta:step=16"];

export async function gdeltaBench(): Promise<void> {
  const results = await measure(
    { corpus: "standard", algorithms: ["fossil", ...SPECS] },
    { rounds: 3, memory: false, phases: ["encode"] },
  );
  const pairs = results.pairs.map(({ name }) => name);
  const speedUp = (label: string, pair: string): number => {
    const [own, fossil] = [label, "fossil"].map((wanted) =>
      results.cells.find((cell) => cell.pair === pair && cell.label === wanted),
    );
    return (own && fossil && timeRatio(fossil, own, "encode")?.value) ?? Number.NaN;
  };
  const rows = SPECS.map((label) => {
    const ratios = pairs.map((pair) => speedUp(label, pair));
    const sizes = pairs.map(
      (pair) => figure(results, pair, label, "compressed_bytes") / figure(results, pair, "fossil", "compressed_bytes"),
    );
    const mean = geometricMean(ratios);
    return [
      label,
      ...[...ratios, mean].map((ratio) => significant(ratio, 2)),
      verdict(mean >= 1),
      significant(geometricMean(sizes), 2),
    ];
  });
  show("How many times as fast as fossil each encodes", ["", ...pairs, "mean", "(1)", "compressed size"], rows);
}
