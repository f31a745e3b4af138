/** How much of a round goes on each pair, and who takes which turn. */

export interface SamplingPlan {
  /** The most turns that a config takes on a pair. */
  turns: number;
  /** A slow config takes only as many as fit in this time. */
  allowanceMs: number;
  /** The length of a warm-up window, in a process that an earlier pair has warmed already. */
  windowMs: number;
  /** The shortest warm-up of a fresh process. V8 compiles what runs once in each call only after thousands of calls. */
  freshMs: number;
  pairsPerProcess: number;
}

/** The warm-up window of a fresh process, in which V8 has everything still to compile. */
export const FRESH_WINDOW_MS = 16;
export const FULL_SAMPLING: SamplingPlan = {
  turns: 12,
  allowanceMs: 120,
  windowMs: 4,
  freshMs: 150,
  pairsPerProcess: 1,
};
/**
 * Beyond this many pairs, a claim rests on the pairs and not on any one cell, so the same effort is spread over them, and
 * a process serves several. That costs sharpness: code that V8 compiled for one pair can be a tenth slower on the next.
 */
const FEW_PAIRS = 12;

export function samplingPlanFor(pairs: number): SamplingPlan {
  const share = Math.min(1, FEW_PAIRS / pairs);
  return {
    turns: Math.max(3, Math.round(share * FULL_SAMPLING.turns)),
    allowanceMs: Math.max(30, share * FULL_SAMPLING.allowanceMs),
    windowMs: Math.max(1, share * FULL_SAMPLING.windowMs),
    freshMs: share * FULL_SAMPLING.freshMs,
    pairsPerProcess: pairs <= FEW_PAIRS ? 1 : Math.min(25, pairs >> 2),
  };
}

export function turnsFor(callMs: number, { turns, allowanceMs }: SamplingPlan): number {
  return Math.max(1, Math.min(turns, Math.floor(allowanceMs / callMs)));
}

/** Which of a round's turns a config with `own` of them takes: they are spread evenly, to meet the same noise as the rest. */
export function spreadTurns(own: number, all: number): number[] {
  return Array.from({ length: own }, (_, i) => Math.floor(((i + 0.5) * all) / own));
}
