/** How often `compare` raises a false alarm, and how often it catches 25% more work, with its default settings. */
import { compare } from "../harness/index.js";
import { significant } from "../record/units.js";
import { median } from "../statistics/means.js";
import { show, verdict } from "./print.js";
import { CAPPED, contender } from "./setup.js";

const RUNS = 40;

export async function compareBench(): Promise<void> {
  const cases = [4, 5].map((times) => ({ times, alarms: 0, unresolved: 0, seconds: [] as number[] }));
  for (let seed = 1; seed <= RUNS; seed++) {
    for (const each of cases) {
      const start = performance.now();
      const algorithms = [4, each.times].map((times) => `${contender("repeat")}:times=${times}`);
      const { verdicts } = await compare({ ...CAPPED, pairs: ["gpl"], algorithms, seed });
      each.seconds.push((performance.now() - start) / 1000);
      if (verdicts.some((one) => one.verdict === "slower" && (each.times === 4 || one.phase === "encode")))
        each.alarms++;
      if (verdicts.some((one) => one.verdict === "unresolved")) each.unresolved++;
      console.error(
        `run ${seed}, times=${each.times}: ${verdicts.map((one) => `${one.verdict} in ${one.rounds}`).join(", ")}`,
      );
    }
  }
  const rows = cases.map(({ times, alarms, unresolved, seconds }) => [
    times === 4 ? "against itself" : "25% more work",
    String(alarms),
    String(unresolved),
    significant(median(seconds), 2),
    verdict(times === 4 ? alarms === 0 : alarms >= RUNS * 0.95 && median(seconds) < 30),
  ]);
  show(
    `compare on gpl, ${RUNS} runs each`,
    ["", "called slower", "with a phase unresolved", "median seconds", ""],
    rows,
  );
}
