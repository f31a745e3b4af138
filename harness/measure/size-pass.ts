import { checkInputSize } from "../../algorithms/algorithm.js";
import { groupBy } from "../../reports/group.js";
import { whole } from "../../reports/units.js";
import type { Failure } from "../worker/protocol.js";
import { flagNondeterministic, type Trial } from "./trial.js";
import type { WorkerProcess } from "./worker-process.js";
import type { Workers } from "./workers.js";

/** Users' modules never share a process with each other or with the built-ins, since one could disturb another. */
function processGroup({ config }: Trial): string {
  const { source } = config.contender;
  return source.kind === "module" ? source.path : "";
}

function refusal({ config: { contender }, pair }: Trial): string | undefined {
  try {
    // In a folder, the limit applies to each file.
    if (!pair.old.folder) checkInputSize(contender, Math.max(pair.old.bytes, pair.new.bytes));
    return contender.unavailable;
  } catch (error) {
    return (error as Error).message;
  }
}

/** Makes round trips, one at a time. One process encodes and another decodes, and both are kept for the next cell. */
class Lane {
  private readonly processes = new Map<"encode" | "decode", WorkerProcess>();
  private group = "";

  constructor(
    private readonly workers: Workers,
    private readonly machine: string,
  ) {}

  /** The most that its processes held for the last cell. */
  get highestBytes(): number {
    return [...this.processes.values()].reduce((sum, process) => sum + process.highestBytes, 0);
  }

  /** Whether the next cell would find nothing that an earlier one has left in memory. */
  get fresh(): boolean {
    return ![...this.processes.values()].some(({ alive }) => alive);
  }

  /** Fills in the trial's cell, or returns why it could not. */
  async measure(trial: Trial, copyMap: boolean): Promise<Failure | undefined> {
    const { machine } = this;
    const { scratch } = this.workers;
    const refused = refusal(trial);
    if (refused) return { ok: false, status: "unavailable", message: refused };
    if (this.group !== processGroup(trial)) await this.end();
    this.group = processGroup(trial);

    const encoded = await this.process("encode").request("encode", { ...trial.task("encode", scratch), copyMap });
    if (!encoded.ok) return { ...encoded, message: `encode: ${encoded.message}` };
    const decoded = await this.process("decode").request("decode", trial.task("decode", scratch));
    if (!decoded.ok) return { ...decoded, message: `decode: ${decoded.message}` };
    const expected = trial.pair.new;
    if (decoded.value.sha256 !== expected.sha256) {
      const { bytes } = decoded.value;
      const detail =
        bytes === expected.bytes
          ? "the right length, but other contents"
          : `${whole(bytes)} bytes, not ${whole(expected.bytes)}`;
      return { ok: false, status: "mismatch", message: `decoding in a separate process gave ${detail}` };
    }

    // A resumed cell comes here only to get its patch back, and keeps what it has measured.
    const resumed = trial.cell?.machine === machine ? trial.cell : undefined;
    const cell =
      resumed ?? Object.assign(trial.begin(machine), encoded.value.sizes, { patchSha256: encoded.value.sha256 });
    if (cell.deterministic === false || cell.patchSha256 !== encoded.value.sha256) flagNondeterministic(cell);
    trial.roughMs = { encode: encoded.value.ms, decode: decoded.value.ms };
    return undefined;
  }

  async end(): Promise<void> {
    await Promise.all([...this.processes.values()].map((process) => process.end()));
  }

  private process(role: "encode" | "decode"): WorkerProcess {
    const kept = this.processes.get(role);
    const process = kept?.alive ? kept : this.workers.start();
    this.processes.set(role, process);
    return process;
  }
}

/** Sizes cells on as many lanes as there is memory for. */
export class SizePass {
  private readonly lanes: Lane[];
  /** How many lanes may run at once. It narrows when workers crowd each other, and widens again over small cells. */
  private width: number;

  constructor(
    private readonly workers: Workers,
    private readonly machine: string,
    jobs: number,
  ) {
    this.lanes = Array.from({ length: jobs }, () => new Lane(workers, machine));
    this.width = jobs;
  }

  /** Makes each trial's round trip, and leaves its patch on disk. */
  async measure(trials: Trial[], copyMap: boolean, done?: (trial: Trial) => void): Promise<void> {
    const finish = (trial: Trial, failure: Failure | undefined): void => {
      if (failure) trial.fail(this.machine, failure.status, failure.message);
      done?.(trial);
    };
    const alone: Trial[] = [];
    const hasCompany = trials.length > 1 && this.lanes.length > 1;
    await this.spread([...groupBy(trials, processGroup).values()].flat(), async (lane, trial) => {
      const unhindered = lane.fresh && !hasCompany;
      const failure = await lane.measure(trial, copyMap);
      this.adapt(lane, failure);
      if (failure?.status === "out-of-memory" && (failure.crowded || !unhindered)) alone.push(trial);
      else finish(trial, failure);
    });
    // Only a cell that has had fresh processes and all the memory is out of memory.
    for (const trial of alone) {
      await this.rest();
      finish(trial, await this.lanes[0].measure(trial, copyMap));
    }
  }

  /** Ends the lanes' processes, so that nothing else runs during a timing. */
  async rest(): Promise<void> {
    await Promise.all(this.lanes.map((lane) => lane.end()));
  }

  private adapt(lane: Lane, failure: Failure | undefined): void {
    const roomy = 2 * (this.width + 1) * lane.highestBytes < this.workers.budget.sharedBytes;
    if (failure?.crowded) this.width = Math.max(1, this.width - 1);
    else if (roomy) this.width = Math.min(this.lanes.length, this.width + 1);
  }

  /** If one lane cannot go on, the others finish their cells first, so that nothing is recorded after the run ends. */
  private async spread(trials: Trial[], work: (lane: Lane, trial: Trial) => Promise<void>): Promise<void> {
    const running = new Map<Lane, Promise<void>>();
    try {
      for (const trial of trials) {
        while (running.size >= this.width) await Promise.race(running.values());
        const [lane] = this.lanes.filter((each) => !running.has(each));
        const task = work(lane, trial).then(() => void running.delete(lane));
        // A rejection is reported by the next wait, and must not count as unhandled until then.
        task.catch(() => {});
        running.set(lane, task);
      }
      await Promise.all(running.values());
    } finally {
      await Promise.allSettled(running.values());
    }
  }
}
