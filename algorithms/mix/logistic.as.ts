/**
 * Probabilities and their log-odds, in which predictions are mixed. A probability is of a 1, out of 65,536, and
 * log-odds are in 256ths. The tables are made with integers, so that no machine's `exp` can change a patch.
 */

export const ONE: i32 = 65536;
export const MAX_ODDS: i32 = 2815;
/** e^(-1/256), out of 2^32. */
const STEP: u64 = 4278222805;

const SQUASHED = memory.data(2 * (2 * MAX_ODDS + 1), 16);
const STRETCHED = heap.alloc(2 * ONE);

export function clampOdds(odds: i32): i32 {
  return max(-MAX_ODDS, min(MAX_ODDS, odds));
}

/** From clamped log-odds to a probability, which is never 0 or 1. */
export function squash(odds: i32): i32 {
  return load<u16>(SQUASHED + (usize(odds + MAX_ODDS) << 1));
}

export function stretch(probability: i32): i32 {
  return load<i16>(STRETCHED + (usize(probability) << 1));
}

function fillTables(): void {
  let against: u64 = u64(1) << 32;
  for (let odds = 0; odds <= MAX_ODDS; odds++) {
    const probability = min(ONE - 1, i32((u64(ONE) << 32) / ((u64(1) << 32) + against)));
    store<u16>(SQUASHED + 2 * (MAX_ODDS + odds), probability);
    store<u16>(SQUASHED + 2 * (MAX_ODDS - odds), ONE - probability);
    against = (against * STEP) >> 32;
  }
  for (let probability = 0, odds = -MAX_ODDS; probability < ONE; probability++) {
    while (odds < MAX_ODDS && squash(odds) < probability) odds++;
    store<i16>(STRETCHED + 2 * probability, odds);
  }
}

fillTables();
