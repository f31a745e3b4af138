/** An earlier place whose bytes new may be repeating. It outlives a wrong byte, since an edit seldom moves what follows. */
import { chance, count, counterAt, makeCounters, presume } from "./counters.as";
import { ONE } from "./logistic.as";
import { level } from "./numbers.as";
import { byteAt } from "./text.as";

/** How many values `Guess.record` takes. */
export const RECORDS = 16 * 8;

export class Guess {
  from: usize = 0;
  /** Which of the last 32 bytes it had right, the latest in the highest bit; and how many in a row. */
  hits: u32 = 0;
  run: i32 = 0;
  /** How often it has been right after each record. */
  private trust: usize = makeCounters(RECORDS);

  /** The more `doubt`, the better a record it needs before it is believed at the start. */
  constructor(doubt: i32) {
    for (let i = 0; i < RECORDS; i++) {
      const evidence = (i >> 3) * (i >> 3) + ((i & 7) * (i & 7)) / 2 + 1;
      presume(counterAt(this.trust, i), (ONE * evidence) / (evidence + doubt), 6);
    }
  }

  byte(): i32 {
    return byteAt(this.from);
  }

  /** Its run and its recent hits, as one small number. */
  record(): i32 {
    return (level(this.run) << 3) | (max(0, i32(popcnt(this.hits)) - 1) >> 2);
  }

  chance(): i32 {
    return chance(counterAt(this.trust, this.record()));
  }

  moveTo(from: usize, hits: u32): void {
    this.from = from;
    this.hits = hits;
    this.run = clz(~hits);
  }

  judge(byte: i32): void {
    count(counterAt(this.trust, this.record()), i32(this.byte() === byte), 255);
  }

  advance(byte: i32): void {
    const hit = i32(this.byte() === byte);
    this.hits = (this.hits >> 1) | (hit << 31);
    this.run = (this.run + 1) & -hit;
    this.from++;
  }
}
