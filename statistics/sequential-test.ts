/**
 * The statistics of `compare`, with no processes or clocks of their own.
 *
 * A sample is the log of one paired ratio, candidate over base. The estimate is their trimmed mean. Its t interval is
 * looked at only after 6, 9, 14, 21, ... samples and when time runs out, and look k gets 1 / (k (k + 1)) of the looks'
 * share of ALPHA. The rest goes to a coarse interval, which can tell a gross change from the first sample on. Both are
 * divided by the number of comparisons. So however long sampling goes on, the chance that any interval in the whole run
 * misses its true ratio stays within ALPHA.
 */
import { coarseEstimate, type Estimate, estimate } from "./intervals.js";
import type { LogMean } from "./log-means.js";
import { plainMean, trimmedMean } from "./log-means.js";

export const ALPHA = 0.05;
const COARSE_SHARE = 0.1;
const FIRST_LOOK = 6;
const LOOK_GROWTH = 1.5;
/** A candidate that seems this many times over the threshold gets this many rounds, even once the time is up. */
const SUSPECT = { times: 2, rounds: 4 };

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

  /** Whether to stop now would leave it unmeasured, or let what looks like a gross slowdown go for want of a round. */
  get owedRound(): boolean {
    if (!this.ratio) return true;
    return this.rounds < SUSPECT.rounds && this.ratio.value > SUSPECT.times * (1 + this.threshold);
  }

  add(ratio: number): void {
    this.logs.push(Math.log(ratio));
    if (this.rounds < FIRST_LOOK) this.decide(coarseEstimate(this.logs, this.tail(COARSE_SHARE)));
    if (this.rounds < this.nextLook) return;
    this.nextLook = Math.ceil(this.nextLook * LOOK_GROWTH);
    this.decide(this.look(trimmedMean(this.logs)));
  }

  /** Takes a last look when time has run out. */
  finish(): void {
    if (this.decision !== "unresolved" || this.rounds === this.lookedAt) return;
    if (this.rounds >= FIRST_LOOK) {
      this.decide(this.look(trimmedMean(this.logs)));
      return;
    }
    // So few samples leave nothing to trim. Both intervals are about the same mean, and the narrower one counts.
    const fine = this.look(plainMean(this.logs));
    if ((fine.low ?? 0) > (this.ratio?.low ?? 0)) this.decide(fine);
  }

  private tail(share: number): number {
    return (ALPHA * share) / this.comparisons / 2;
  }

  private look(mean: LogMean): Estimate {
    this.looks++;
    this.lookedAt = this.rounds;
    return estimate(mean, this.tail((1 - COARSE_SHARE) / (this.looks * (this.looks + 1))));
  }

  private decide(ratio: Estimate): void {
    this.ratio = ratio;
    const { low = 0, high = Infinity } = ratio;
    const limit = 1 + this.threshold;
    if (low > limit) this.decision = "slower";
    else if (high < 1 / limit) this.decision = "faster";
    else if (high <= limit && low >= 1 / limit) this.decision = "no change";
  }
}

export interface SampledTest {
  test: SequentialTest;
  /** One round's ratio of the candidate's time to the base's. Undefined if either has failed. */
  sample(): Promise<number | undefined>;
}

/** Samples the open comparisons in turn, until each is settled or the time is up and none is owed a round. */
export async function sampleUntilSettled(
  comparisons: SampledTest[],
  budgetMs: number,
  now: () => number,
): Promise<void> {
  const deadline = now() + budgetMs;
  const queue = [...comparisons];
  for (let next = queue.shift(); next; next = queue.shift()) {
    if (now() >= deadline && !next.test.owedRound) continue;
    const ratio = await next.sample();
    if (ratio === undefined) continue;
    next.test.add(ratio);
    if (next.test.decision === "unresolved") queue.push(next);
  }
  for (const { test } of comparisons) test.finish();
}
