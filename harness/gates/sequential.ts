/**
 * The statistics of `compare`, with no processes or clocks of their own.
 *
 * A sample is the log of one paired ratio, candidate over base. The estimate is their trimmed mean. The interval is
 * looked at only after 6, 9, 14, 21, ... samples, and look k may be wrong with probability ALPHA / (k (k + 1)), divided
 * again by the number of comparisons. Those shares add up to ALPHA, so however long sampling goes on, the chance that
 * any interval in the whole run misses its true ratio stays within ALPHA.
 */
import { type Estimate, estimate, trimmedMean } from "../../reports/statistics.js";

export const ALPHA = 0.05;
const FIRST_LOOK = 6;
const LOOK_GROWTH = 1.5;

export type Decision = "slower" | "faster" | "no change" | "unresolved";

export class SequentialTest {
  decision: Decision = "unresolved";
  ratio: Estimate | undefined;
  private readonly logs: number[] = [];
  private looks = 0;
  private nextLook = FIRST_LOOK;
  private lookedAt = 0;

  /** `threshold` is a fraction: 0.1 calls a ratio above 1.1 slower. */
  constructor(
    private readonly threshold: number,
    private readonly comparisons: number,
  ) {}

  get rounds(): number {
    return this.logs.length;
  }

  add(ratio: number): void {
    this.logs.push(Math.log(ratio));
    if (this.rounds < this.nextLook) return;
    this.nextLook = Math.ceil(this.nextLook * LOOK_GROWTH);
    this.look();
  }

  /** Takes a last look when time has run out. */
  finish(): void {
    if (this.decision === "unresolved" && this.rounds > this.lookedAt) this.look();
  }

  private look(): void {
    this.looks++;
    this.lookedAt = this.rounds;
    this.ratio = estimate(trimmedMean(this.logs), ALPHA / (this.looks * (this.looks + 1) * this.comparisons) / 2);
    const { low = 0, high = Infinity } = this.ratio;
    const limit = 1 + this.threshold;
    if (this.rounds < FIRST_LOOK) return;
    if (low > limit) this.decision = "slower";
    else if (high < 1 / limit) this.decision = "faster";
    else if (high <= limit && low >= 1 / limit) this.decision = "no change";
  }
}

export interface Comparison {
  test: SequentialTest;
  /** One round's ratio of the candidate's time to the base's. Undefined if either has failed. */
  sample(): Promise<number | undefined>;
}

/** Samples the open comparisons in turn, until each is settled or the time is up. */
export async function sampleUntilSettled(
  comparisons: Comparison[],
  budgetMs: number,
  now: () => number,
): Promise<void> {
  const deadline = now() + budgetMs;
  const queue = [...comparisons];
  for (let next = queue.shift(); next && now() < deadline; next = queue.shift()) {
    const ratio = await next.sample();
    if (ratio === undefined) continue;
    next.test.add(ratio);
    if (next.test.decision === "unresolved") queue.push(next);
  }
  for (const { test } of comparisons) test.finish();
}
