/** How many samples a config gets in a round, and how long it warms up. */

export interface SamplingPlan {
  /** The most samples that a config gets on a pair. */
  samples: number;
  /** A slow config gets only as many samples as fit in this time. */
  allowanceMs: number;
  /** The length of one warm-up window, in a worker that has already warmed up on another pair. */
  windowMs: number;
  /** The shortest warm-up of a fresh worker. V8 compiles code that runs once in each call only after thousands of calls. */
  freshMs: number;
}

/** The length of one warm-up window in a fresh worker, where V8 still has everything to compile. */
export const FRESH_WINDOW_MS = 16;
/** The samples of a config that has no chance of being chosen from a sweep, and those of the compressor. */
export const FEW_SAMPLES = 3;
/** The most pairs that one worker is timed on. Code that V8 compiled for one pair can be a tenth slower on the next. */
export const PAIRS_PER_PROCESS = 25;

/** For `compare`, which stops sampling as soon as it has an answer, and so gains most from precise rounds. */
export const FULL_SAMPLING: SamplingPlan = { samples: 12, allowanceMs: 120, windowMs: 4, freshMs: 150 };
const USUAL_SAMPLING: SamplingPlan = { ...FULL_SAMPLING, samples: 6, allowanceMs: 60, windowMs: 2 };

/** With more pairs than this, a claim rests on all the pairs and not on any one, so each gets fewer samples. */
const FEW_PAIRS = 12;

export function samplingPlanFor(pairs: number): SamplingPlan {
  const share = Math.min(1, FEW_PAIRS / pairs);
  return {
    samples: Math.max(FEW_SAMPLES, Math.round(share * USUAL_SAMPLING.samples)),
    allowanceMs: Math.max(30, share * USUAL_SAMPLING.allowanceMs),
    windowMs: Math.max(1, share * USUAL_SAMPLING.windowMs),
    freshMs: USUAL_SAMPLING.freshMs,
  };
}

export function sampleCount(callMs: number, { samples, allowanceMs }: SamplingPlan): number {
  return Math.max(1, Math.min(samples, Math.floor(allowanceMs / callMs)));
}

/** Picks `count` of a round's `total` sample numbers, evenly spread, so that a slow config meets the same noise as the rest. */
export function spreadSamples(count: number, total: number): number[] {
  return Array.from({ length: count }, (_, i) => Math.floor(((i + 0.5) * total) / count));
}
