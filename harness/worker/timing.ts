/** One round: in this fresh process, warm one call up and let tinybench time it. */
import { Bench } from "tinybench";
import type { Contents } from "../../corpus/input.js";
import { announceCalls } from "./channel.js";
import type { Jobs, Task } from "./protocol.js";
import { prepare } from "./subject.js";

/** Long enough for V8 to optimise the hot loops. */
const WARM_UP_MS = 100;
const MEASURE_MS = 40;
/** Shorter calls are timed in batches, so that the clock's cost vanishes and garbage collection is shared out. */
const SAMPLE_MS = 2;
/** A call this long gets one sample and not three, and one that is ten times longer gets no warm-up either. */
const LONG_CALL_MS = 300;

export async function timeRound(task: Task): Promise<Jobs["time"]["output"]> {
  const { call, check, meter } = await prepare(task);
  let output: Contents | undefined;
  const callMany = async (calls: number): Promise<{ overriddenDuration: number }> => {
    // For an outside program, only the time of its own processes counts.
    const clock = (): number => meter?.ms ?? performance.now();
    const start = clock();
    for (let i = 0; i < calls; i++) {
      const result = call();
      output = result instanceof Promise ? await result : result;
    }
    return { overriddenDuration: (clock() - start) / calls };
  };
  const batchFor = (ms: number): number => Math.ceil(SAMPLE_MS / Math.max(ms, 1e-5));

  announceCalls(1);
  const start = performance.now();
  let ms = (await callMany(1)).overriddenDuration;
  let round = { batch: 1, samples: [ms] };
  if (ms < 10 * LONG_CALL_MS) {
    announceCalls(10);
    // A second call runs the code that the first one compiled. A program has nothing to warm but the file cache.
    for (
      let calls = 1;
      !meter && (performance.now() - start < WARM_UP_MS || (calls < 2 && ms < 3 * LONG_CALL_MS));
      calls++
    ) {
      ms = (await callMany(Math.min(batchFor(ms), 2 ** calls))).overriddenDuration;
    }
    const batch = meter ? 1 : batchFor(ms);
    const iterations = ms >= LONG_CALL_MS ? 1 : Math.max(3, Math.min(20, Math.round(MEASURE_MS / (ms * batch))));
    const bench = new Bench({ warmup: false, time: 0, iterations, throws: true, retainSamples: true });
    const [{ result }] = await bench.add(task.phase, () => callMany(batch), { async: true }).run();
    if (result.state !== "completed" || !result.latency.samples) throw new Error(`tinybench ended as ${result.state}`);
    round = { batch, samples: [...result.latency.samples] };
  }
  announceCalls(0);
  round.samples = round.samples.map((sample) => Number(sample.toPrecision(5)));
  return { round, sha256: check(output as Contents).sha256 };
}
