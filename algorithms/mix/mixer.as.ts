/**
 * Logistic mixing: a weighted sum of log-odds, whose weights follow the gradient of the code's length. Which input to
 * trust depends on the situation, so each of four selectors picks its own weights, and a second layer mixes the four sums.
 */
import { chance, count, MAX_COUNT } from "./counters.as";
import { clampOdds, ONE, squash, stretch } from "./logistic.as";

/** One for each lane of a vector. */
const SELECTORS = 4;
/** A weight of 1. Sums use only its top 12 bits, and the rest lets small corrections add up. */
const UNIT: i32 = 1 << 20;
const BIAS = 256;
/** Rates of learning are in 64ths. The first layer's starts higher, so that a small patch is learnt quickly. */
const RATE = 64;
/** That excess halves in about 23,000 corrections of at least this size. */
const FADING = 15;
const LARGE_ERROR = ONE / 16;

function oddsOf(lanes: v128): i32 {
  const halves = i32x4.add(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  return clampOdds((i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1)) >> 12);
}

function weighted(inputs: v128, weights: usize): v128 {
  return i32x4.mul(inputs, i32x4.shr_s(v128.load(weights), 8));
}

function correct(weights: usize, inputs: v128, error: v128): void {
  const step = i32x4.shr_s(i32x4.add(i32x4.mul(inputs, error), i32x4.splat(1 << 11)), 12);
  v128.store(weights, i32x4.add(v128.load(weights), step));
}

function filled(words: i32, value: i32): usize {
  const array = heap.alloc(4 * words);
  for (let i = 0; i < words; i++) store<i32>(array + 4 * i, value);
  return array;
}

export class Mixer {
  /** The bytes in a row of inputs or of weights. */
  private width: usize;
  private inputs: usize;
  /** The counter behind each pair of inputs. */
  private sources: usize;
  private weights: usize;
  private chosen: usize = heap.alloc(4 * SELECTORS);
  private sums: usize = heap.alloc(4 * SELECTORS);
  private finalWeights: usize = filled(SELECTORS, UNIT / SELECTORS);
  private mixed: i32 = 0;
  /** The excess over `RATE`, with 16 bits of fraction. */
  private eagerness: i32;

  /**
   * Each selector has `choices` sets of weights. `trust` is what the weight of a counter's log-odds starts at, in
   * 256ths. An error below `negligible` corrects nothing, which saves most of the time.
   */
  constructor(
    private counters: i32,
    private choices: i32,
    trust: i32,
    eagerness: i32,
    private negligible: i32,
  ) {
    const words = (2 * counters + 4) & ~3;
    this.width = 4 * words;
    this.inputs = filled(words, 0);
    this.sources = filled(counters, 0);
    this.weights = heap.alloc(4 * words * choices * SELECTORS);
    this.eagerness = eagerness << 16;
    for (let set = 0; set < choices * SELECTORS; set++) {
      for (let i = 0; i < counters; i++) store<i32>(this.weights + 4 * (set * words + 2 * i), trust * (UNIT >> 8));
    }
    store<i32>(this.inputs + 8 * counters, BIAS);
  }

  /** A counter gives two inputs. Its log-odds speak loudest near certainty, and its probability in between. */
  listen(input: i32, counter: usize): void {
    const probability = chance(counter);
    const pair = this.inputs + (usize(input) << 3);
    store<i32>(pair, stretch(probability));
    store<i32>(pair, (probability - ONE / 2) >> 6, 4);
    store<usize>(this.sources + (usize(input) << 2), counter);
  }

  ignore(input: i32): void {
    store<i64>(this.inputs + (usize(input) << 3), 0);
    store<usize>(this.sources + (usize(input) << 2), 0);
  }

  select(selector: i32, choice: i32): void {
    store<usize>(this.chosen + 4 * selector, this.weights + usize(selector * this.choices + choice) * this.width);
  }

  private sum(selector: i32): i32 {
    const weights = load<usize>(this.chosen + 4 * selector);
    const inputs = this.inputs;
    let lanes = i32x4.splat(0);
    for (let i: usize = 0, width = this.width; i < width; i += 16) {
      lanes = i32x4.add(lanes, weighted(v128.load(inputs + i), weights + i));
    }
    return oddsOf(lanes);
  }

  predict(): i32 {
    const odds = i32x4(this.sum(0), this.sum(1), this.sum(2), this.sum(3));
    v128.store(this.sums, odds);
    this.mixed = squash(oddsOf(weighted(odds, this.finalWeights)));
    return this.mixed;
  }

  /** Corrects the weights and the counters that made the last prediction. */
  learn(bit: i32): void {
    for (let i = 0, sources = this.sources, counters = this.counters; i < counters; i++) {
      const counter = load<usize>(sources + (usize(i) << 2));
      if (counter !== 0) count(counter, bit, MAX_COUNT);
    }
    const error = (bit << 16) - this.mixed;
    if (abs(error) < this.negligible) return;
    correct(this.finalWeights, v128.load(this.sums), i32x4.splat(error));
    if (abs(error) > LARGE_ERROR) this.eagerness -= this.eagerness >> FADING;
    for (let i = 0; i < SELECTORS; i++) this.correctSet(i, bit);
  }

  private correctSet(selector: i32, bit: i32): void {
    const error = (bit << 16) - squash(load<i32>(this.sums + 4 * selector));
    const step = i32x4.splat((error * (RATE + (this.eagerness >> 16))) >> 6);
    const weights = load<usize>(this.chosen + 4 * selector);
    const inputs = this.inputs;
    for (let i: usize = 0, width = this.width; i < width; i += 16) correct(weights + i, v128.load(inputs + i), step);
  }
}
