/** How narrow the intervals of time ratios are, and how often they include the true ratio, with default settings. */

import type { Results } from "../harness/index.js";
import { run } from "../harness/index.js";
import { significant } from "../record/units.js";
import { median } from "../statistics/means.js";
import { type TimeRatio, timeRatios } from "./figures.js";
import { show, verdict } from "./print.js";
import { CAPPED, contender } from "./setup.js";

const TWIN_RUNS = 5;
const DOUBLE_RUNS = 2;
/** As many rounds as a plain run has, although these runs are small enough to get more. */
const ROUNDS = { rounds: 5 };

const ratiosOf = (results: Results): TimeRatio[] => [
  ...timeRatios(results, "encode"),
  ...timeRatios(results, "decode"),
];

export async function intervalsBench(): Promise<void> {
  const margins = ratiosOf(await run(CAPPED)).map(({ value, high }) => 100 * (high / value - 1));
  const twins: TimeRatio[] = [];
  for (let seed = 1; seed <= TWIN_RUNS; seed++)
    twins.push(...ratiosOf(await run({ ...CAPPED, ...ROUNDS, seed, algorithms: ["twin-a", "twin-b"].map(contender) })));
  const doubled: TimeRatio[] = [];
  for (let seed = 1; seed <= DOUBLE_RUNS; seed++)
    doubled.push(
      ...timeRatios(
        await run({ ...CAPPED, ...ROUNDS, seed, algorithms: [`${contender("repeat")}:times=4,8`] }),
        "encode",
      ),
    );
  const [least, most] = [Math.min, Math.max].map((pick) => pick(...doubled.map(({ value }) => value)));
  const includeOne = twins.filter(({ low, high }) => low <= 1 && high >= 1).length;
  show(
    "Paired times on licenses",
    ["", "figure", "target", ""],
    [
      [
        `median of ${margins.length} intervals`,
        `±${significant(median(margins), 2)}%`,
        "±5%",
        verdict(median(margins) <= 5),
      ],
      [
        "one module under two names: intervals that include 1",
        `${includeOne} of ${twins.length}`,
        "90%",
        verdict(includeOne >= 0.9 * twins.length),
      ],
      [
        `twice the work, ${doubled.length} ratios`,
        `${significant(least)} to ${significant(most)}`,
        "1.9 to 2.1",
        verdict(least >= 1.9 && most <= 2.1),
      ],
    ],
  );
}
