import { checkInputSize } from "../../algorithms/algorithm.js";
import { whole } from "../../reports/units.js";
import { flagNondeterministic, type Trial } from "./trial.js";
import type { WorkerProcess } from "./worker-process.js";
import type { Workers } from "./workers.js";

/** Users' modules never share a process with each other or with the built-ins, since one could disturb another. */
export function processGroup({ config }: Trial): string {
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
export class Lane {
  private readonly processes = new Map<"encode" | "decode", WorkerProcess>();
  private group = "";

  constructor(
    private readonly workers: Workers,
    private readonly machine: string,
  ) {}

  async measure(trial: Trial, copyMap: boolean): Promise<void> {
    const { machine } = this;
    const { scratch } = this.workers;
    const refused = refusal(trial);
    if (refused) return trial.fail(machine, "unavailable", refused);
    if (this.group !== processGroup(trial)) await this.end();
    this.group = processGroup(trial);

    const encoded = await this.process("encode").request("encode", { ...trial.task("encode", scratch), copyMap });
    if (!encoded.ok) return trial.fail(machine, encoded.status, `encode: ${encoded.message}`);
    const decoded = await this.process("decode").request("decode", trial.task("decode", scratch));
    if (!decoded.ok) return trial.fail(machine, decoded.status, `decode: ${decoded.message}`);
    const expected = trial.pair.new;
    if (decoded.value.sha256 !== expected.sha256) {
      const { bytes } = decoded.value;
      const detail =
        bytes === expected.bytes
          ? "the right length, but other contents"
          : `${whole(bytes)} bytes, not ${whole(expected.bytes)}`;
      return trial.fail(machine, "mismatch", `decoding in a separate process gave ${detail}`);
    }

    // A resumed cell comes here only to get its patch back, and keeps what it has measured.
    const resumed = trial.cell?.machine === machine ? trial.cell : undefined;
    const cell =
      resumed ?? Object.assign(trial.begin(machine), encoded.value.sizes, { patchSha256: encoded.value.sha256 });
    if (cell.deterministic === false || cell.patchSha256 !== encoded.value.sha256) flagNondeterministic(cell);
    trial.roughMs = { encode: encoded.value.ms, decode: decoded.value.ms };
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
