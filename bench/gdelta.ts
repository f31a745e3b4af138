/** Tests Gdelta's claim to speed against `fossil`. Both search in WebAssembly, and their timing is interleaved. */

import { run } from "../harness/index.js";
import { significant } from "../record/units.js";
import { geometricMean } from "../statistics/means.js";
import { figure, timeRatios } from "./figures.js";
import { show, verdict } from "./print.js";
import { CAPPED } from "./setup.js";

const SPECS = ["gdelta", "gdelta:word=8:step=3:skip=true", "gdelta:step=16"];

export async function gdeltaBench(): Promise<void> {
  const results = await run({ ...CAPPED, corpus: "standard", algorithms: ["fossil", ...SPECS], rounds: 3 });
  const pairs = results.pairs.map(({ name }) => name);
  const encodeRatios = timeRatios(results, "encode");
  const rows = SPECS.map((label) => {
    const ratios = encodeRatios.filter((ratio) => ratio.label === label).map(({ value }) => 1 / value);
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
