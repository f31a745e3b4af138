/** Reports how far a run has got, and estimates the time left from the work that has finished. */
import { duration, whole } from "../../record/units.js";
import type { Observer } from "../plan/observer.js";
import type { BenchmarkCase } from "./benchmark-case.js";

/** One measurement of one case, such as its size or one timed round. */
export interface Step {
  pass: string;
  benchmark: BenchmarkCase;
}

/** A step's cost grows with its files. Even a tiny pair costs about as much as a mebibyte does, to start its processes. */
const workOf = ({ benchmark }: Step): number => 2 ** 20 + benchmark.inputBytes;

export class Progress {
  private readonly passes = new Map<string, { planned: number; done: number; ms: number }>();
  private readonly total: number;
  private finished = 0;
  private lastTime = performance.now();

  constructor(
    private readonly observer: Observer,
    steps: Step[],
  ) {
    this.total = steps.length;
    for (const step of steps) {
      const pass = this.passes.get(step.pass) ?? { planned: 0, done: 0, ms: 0 };
      pass.planned += workOf(step);
      this.passes.set(step.pass, pass);
    }
  }

  finish(step: Step, now = performance.now()): void {
    const pass = this.passes.get(step.pass);
    if (!pass) return;
    pass.done += workOf(step);
    pass.ms += now - this.lastTime;
    this.lastTime = now;
    this.finished = Math.min(this.total, this.finished + 1);
    const leftMs = this.leftMs();
    const left = Number.isFinite(leftMs) ? `, about ${duration(leftMs)} left` : "";
    const { config, pair } = step.benchmark;
    this.observer.progress?.(
      `Step ${whole(this.finished)} of ${whole(this.total)}${left}: ${step.pass} of ${config.label} on ${pair.name}`,
    );
  }

  /** Each pass is taken to go on at its speed so far. Not a number until every pass has finished a step. */
  private leftMs(): number {
    return [...this.passes.values()].reduce(
      (sum, { planned, done, ms }) => sum + (Math.max(0, planned - done) * ms) / done,
      0,
    );
  }
}
