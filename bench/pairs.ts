/** How long the whole `run` command takes on many small pairs, with default settings. */
import { significant } from "../record/units.js";
import { show } from "./print.js";
import { CLI, output } from "./programs.js";
import { CAPPED, inScratch } from "./setup.js";

const PAIRS = 100;

export function pairsBench(): Promise<void> {
  return inScratch(async (scratch) => {
    const corpus = ["--corpus", `synthetic:kind=inserts:size=8KiB:seed=1..${PAIRS}`];
    const algorithms = ["fossil", "dez", "rsync", "vcdiff"].flatMap((name) => ["-a", name]);
    const limit = ["--max-memory", String(CAPPED.maxMemory)];
    const start = performance.now();
    output([process.execPath, CLI, "run", ...corpus, ...algorithms, ...limit, "-o", scratch]);
    const seconds = (performance.now() - start) / 1000;
    show("A timed run of four configs", ["", "seconds"], [[`${PAIRS} pairs of 8 KiB`, significant(seconds)]]);
  });
}
