/**
 * The statistics of `compare`, with no processes or clocks of their own.
 *
 * A sample is the logarithm of one paired ratio, candidate over base, and the estimate is their trimmed mean. Checking an
 * interval after every sample would inflate the error rate, so the allowed rate, ALPHA, is divided up:
 *
 * - A tenth goes to a coarse interval, which can detect a large change from the first sample on.
 * - The rest goes to a t interval, which is checked only after 6, 9, 14, 21, ... samples and when time runs out. Each
 *   check is called a look. Look k gets 1 / (k (k + 1)) of this part, and those fractions add up to 1.
 *
 * Both parts are also divided by the number of comparisons. So however long sampling goes on, the chance that any
 * interval in the whole run misses its true ratio is at most ALPHA.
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

  /**
   * Whether it needs another round even if time is up: it has none yet, or it looks like a large slowdown that a few
   * more rounds could confirm.
   */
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
    // There are too few samples to trim. The t interval and the coarse one have the same centre, so use the narrower.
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

/** Samples the undecided tests in turn. It stops when all are decided, or when time is up and none is owed a round. */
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
