/** `percival` against the bsdiff program: the same triples, less time and less memory. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { TRIPLE_BYTES } from "../algorithms/formats/bsdiff/layout.js";
import { percival } from "../algorithms/index.js";
import { run } from "../harness/index.js";
import { significant } from "../record/units.js";
import { figure } from "./figures.js";
import { show, verdict } from "./print.js";
import { userMs } from "./programs.js";
import { CAPPED, inScratch, LARGE_PAIRS, loadPairs } from "./setup.js";

const TARGETS = { speedUp: 1.5, bytesPerByte: 8 };
const HEADER_BYTES = 32;

/** A BSDIFF40 patch's control block, unpacked by a program that is not ours. */
function triplesOf(patch: Uint8Array): Buffer {
  const input = patch.subarray(HEADER_BYTES, HEADER_BYTES + Buffer.from(patch).readUInt32LE(8));
  return execFileSync("bzip2", ["-dc"], { input, maxBuffer: Infinity });
}

async function costRow(name: string, oldBytes: number, bsdiffMs: number): Promise<string[]> {
  const results = await run({ ...CAPPED, corpus: "standard", pairs: [name], algorithms: ["percival"], rounds: 2 });
  const ms = figure(results, name, "percival", "encode_ms");
  const memory = figure(results, name, "percival", "encode_peak_bytes") / oldBytes;
  return [
    name,
    ...[ms, bsdiffMs].map((time) => time.toFixed(0)),
    significant(bsdiffMs / ms, 2),
    verdict(bsdiffMs / ms >= TARGETS.speedUp),
    significant(memory, 2),
    verdict(memory <= TARGETS.bytesPerByte),
  ];
}

export function percivalBench(): Promise<void> {
  return inScratch(async (scratch) => {
    const patch = join(scratch, "patch");
    const triples: string[][] = [];
    const costs: string[][] = [];
    for (const { name, old, new: next } of loadPairs("standard")) {
      const large = LARGE_PAIRS.includes(name);
      const bsdiffMs = userMs([["bsdiff", old.path, next.path, patch]], large ? 3 : 1);
      const patches = [percival.encode(readFileSync(old.path), readFileSync(next.path)), readFileSync(patch)];
      const [ours, theirs] = patches.map(triplesOf);
      const counts = [ours.length / TRIPLE_BYTES, theirs.length / TRIPLE_BYTES, ...patches.map(({ length }) => length)];
      triples.push([name, ...counts.map(String), verdict(ours.equals(theirs))]);
      if (large) costs.push(await costRow(name, old.bytes, bsdiffMs));
    }
    show(
      "Triples",
      ["Pair", "percival's", "bsdiff's", "percival's bytes", "bsdiff's bytes", "(the same triples)"],
      triples,
    );
    show(
      "Encoding",
      [
        "Pair",
        "ms",
        "bsdiff's user ms",
        "times as fast",
        `(${TARGETS.speedUp})`,
        "bytes per byte of old",
        `(${TARGETS.bytesPerByte})`,
      ],
      costs,
    );
  });
}
