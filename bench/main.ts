/** `npm run bench [NAME...]`. Each benchmark prints its figures beside its targets. Run nothing else meanwhile. */
import { suggest } from "../algorithms/params.js";
import { describeMachine } from "../harness/platform/machine.js";
import { compareBench } from "./compare.js";
import { gdeltaBench } from "./gdelta.js";
import { growthBench } from "./growth.js";
import { instructionsBench } from "./instructions.js";
import { largeBench } from "./large.js";
import { mixBench } from "./mix.js";
import { optimalBench } from "./optimal.js";
import { percivalBench } from "./percival.js";
import { scaleBench, sweepBench } from "./scale.js";
import { speedBench } from "./speed.js";
import { tuneBench } from "./tune.js";
import { intervalsBench, pairsBench } from "./turns.js";

const BENCHMARKS: Record<string, () => Promise<void>> = {
  speed: speedBench,
  optimal: optimalBench,
  mix: mixBench,
  gdelta: gdeltaBench,
  percival: percivalBench,
  growth: growthBench,
  large: largeBench,
  sweep: sweepBench,
  scale: scaleBench,
  intervals: intervalsBench,
  pairs: pairsBench,
  tune: tuneBench,
  compare: compareBench,
  instructions: instructionsBench,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : ["speed"];
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`unknown benchmark "${unknown}". ${suggest(unknown, Object.keys(BENCHMARKS))}`);
  process.exit(2);
}
const { cpu, cores, node } = describeMachine();
console.log(`${cpu}, ${cores} cores, Node ${node}\n`);
for (const name of names) await BENCHMARKS[name]();
