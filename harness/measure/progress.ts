import { duration } from "../../record/units.js";

/** Where the library's remarks go. Both are optional, and silent by default. */
export interface Observer {
  /** A note or a warning. */
  log?(message: string): void;
  /** A passing status, which the next one replaces. */
  progress?(status: string): void;
}

/** Estimates the time left. Each step has a guessed cost, and the guesses are scaled by how the finished ones went. */
export class Progress {
  private readonly start = performance.now();
  private done = 0;

  constructor(
    private readonly observer: Observer,
    private readonly totalMs: number,
  ) {}

  step(guessedMs: number, what: string): void {
    this.done = Math.min(this.totalMs, this.done + guessedMs);
    const left = ((performance.now() - this.start) * (this.totalMs - this.done)) / this.done;
    this.observer.progress?.(`${Math.floor((100 * this.done) / this.totalMs)}%, about ${duration(left)} left: ${what}`);
  }
}
