import type { Random } from "../../corpus/random.js";
import type { Phase } from "../../reports/results.js";
import { median, roundMs } from "../../reports/statistics.js";
import { isOutside } from "../contenders/source.js";
import type { Checked, Reply } from "../worker/protocol.js";
import { shareOneCore } from "./affinity.js";
import type { Trial } from "./trial.js";
import type { WorkerProcess } from "./worker-process.js";
import type { Workers } from "./workers.js";

/** The most turns that each side gets, and the most time that their calls may take together. */
const TURNS = { most: 9, ms: 500 };

interface Side {
  trial: Trial;
  worker: WorkerProcess;
  ms: number;
}

/**
 * One round of two trials, as the ratio of the second's time to the first's. Each warms up in its own fresh process.
 * They then take short turns in random order, so that whatever else the machine is doing slows both alike. Calls too
 * long for turns are timed once each.
 */
async function sideBySide(
  trials: Trial[],
  phase: Phase,
  workers: Workers,
  random: Random,
  judge: (trial: Trial, reply: Reply<Checked>) => void,
): Promise<number | undefined> {
  const sides: Side[] = [];
  for (const trial of trials)
    sides.push({ trial, worker: await workers.fresh("time", trial.config.contender.source), ms: 0 });
  const warmUp = async (side: Side): Promise<void> => {
    const reply = await side.worker.request("time", side.trial.task(phase, workers.scratch));
    judge(side.trial, reply);
    if (reply.ok) side.ms = roundMs(reply.value.round);
  };
  try {
    // Where turns follow, the warm-up's own times are not used, so both sides can warm up at once.
    const short = trials[0].roughMs[phase] + trials[1].roughMs[phase] < TURNS.ms;
    if (short) await Promise.all(sides.map(warmUp));
    else for (const side of random.shuffled(sides)) await warmUp(side);
    if (!trials.every(({ ok }) => ok) || sides.some(({ ms }) => ms === 0)) return undefined;

    // An outside program would inherit the one core, and it may be written for several.
    if (!trials.some((trial) => isOutside(trial.config.contender.source))) {
      shareOneCore(sides.map(({ worker }) => worker.pid));
    }
    const ratios = short ? [] : [sides[1].ms / sides[0].ms];
    const turns = Math.max(1, Math.min(TURNS.most, Math.floor(TURNS.ms / (sides[0].ms + sides[1].ms))));
    while (ratios.length < turns) {
      for (const side of random.shuffled(sides)) {
        const reply = await side.worker.request("again", {});
        if (!reply.ok) {
          judge(side.trial, reply);
          return undefined;
        }
        side.ms = reply.value;
      }
      ratios.push(sides[1].ms / sides[0].ms);
    }
    return median(ratios);
  } finally {
    await Promise.all(sides.map(({ worker }) => worker.end()));
  }
}

/** Undefined if either fails, which `judge` is told. Two that do not fit in memory together are timed one after the other. */
export async function duel(
  trials: Trial[],
  phase: Phase,
  workers: Workers,
  random: Random,
  judge: (trial: Trial, reply: Reply<Checked>) => void,
): Promise<number | undefined> {
  let crowded = false;
  const ratio = await sideBySide(trials, phase, workers, random, (trial, reply) => {
    if (!reply.ok && reply.crowded) crowded = true;
    else judge(trial, reply);
  });
  if (!crowded) return ratio;
  const ms = new Map<Trial, number>();
  for (const trial of random.shuffled(trials)) {
    const reply = await workers.once("time", trial.task(phase, workers.scratch));
    judge(trial, reply);
    if (reply.ok) ms.set(trial, roundMs(reply.value.round));
  }
  const [base, candidate] = trials.map((trial) => ms.get(trial));
  return base && candidate && candidate / base;
}
