/** `npm run bench [NAME...]`. Each benchmark prints its figures beside its targets. Run nothing else meanwhile. */
import { availableParallelism, cpus } from "node:os";
import { compareBench } from "./compare.js";
import { gdeltaBench } from "./gdelta.js";
import { growthBench } from "./growth.js";
import { harnessBench } from "./harness.js";
import { hugeBench } from "./huge.js";
import { instructionsBench } from "./instructions.js";
import { intervalsBench } from "./intervals.js";
import { largeBench } from "./large.js";
import { mixBench } from "./mix.js";
import { optimalBench } from "./optimal.js";
import { pairsBench } from "./pairs.js";
import { percivalBench } from "./percival.js";
import { relinkBench } from "./relink.js";
import { scaleBench, sweepBench } from "./scale.js";
import { speedBench } from "./speed.js";
import { tuneBench } from "./tune.js";

const BENCHMARKS: Record<string, () => Promise<void>> = {
  speed: speedBench,
  optimal: optimalBench,
  mix: mixBench,
  relink: relinkBench,
  gdelta: gdeltaBench,
  percival: percivalBench,
  growth: growthBench,
  large: largeBench,
  huge: hugeBench,
  sweep: sweepBench,
  scale: scaleBench,
  harness: harnessBench,
  intervals: intervalsBench,
  pairs: pairsBench,
  tune: tuneBench,
  compare: compareBench,
  instructions: instructionsBench,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : ["speed"];
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`unknown benchmark "${unknown}". Choose from: ${Object.keys(BENCHMARKS).join(", ")}`);
  process.exit(2);
}
console.log(`${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, Node ${process.version}\n`);
for (const name of names) await BENCHMARKS[name]();
