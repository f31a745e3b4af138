/** Encodes each case in one worker and decodes it in another, which gives its sizes and proves that its patch works. */
import { checkInputSize } from "../../algorithms/algorithm.js";
import type { Side } from "../../corpus/input.js";
import { whole } from "../../record/units.js";
import { groupBy } from "../../statistics/group.js";
import type { Pool } from "../processes/pool.js";
import type { WorkerProcess } from "../processes/worker-process.js";
import type { Workers } from "../processes/workers.js";
import type { Compressor } from "../worker/compressor.js";
import type { Failure } from "../worker/protocol.js";
import { type BenchmarkCase, flagNondeterministic } from "./benchmark-case.js";
import type { MeasureOptions } from "./options.js";

export type SizeOptions = Pick<MeasureOptions, "copyMap" | "compressorTimes" | "fullBytes">;

/** Users' contenders never share a process with each other or with the built-ins, since one could disturb another. */
function processGroup({ config }: BenchmarkCase): string {
  const { source } = config.contender;
  return source.shipped ? "" : JSON.stringify(source);
}

function refusal({ config: { contender }, pair }: BenchmarkCase): string | undefined {
  try {
    // In a folder, the limit applies to each file.
    if (!pair.old.folder) checkInputSize(contender, Math.max(pair.old.bytes, pair.new.bytes));
    return contender.unavailable;
  } catch (error) {
    return (error as Error).message;
  }
}

/** An encoding worker and a decoding worker, which handle one case at a time and are kept for the next. */
class Lane {
  private readonly processes = new Map<"encode" | "decode", WorkerProcess>();
  private group = "";

  constructor(
    private readonly workers: Workers,
    private readonly machine: string,
    private readonly compressor: Compressor,
  ) {}

  /** The most that one of its processes held for the last cell. */
  get highestBytes(): number {
    return Math.max(0, ...[...this.processes.values()].map((process) => process.highestBytes));
  }

  /** Whether its workers are new, and so hold no memory from earlier cases. */
  get fresh(): boolean {
    return ![...this.processes.values()].some(({ alive }) => alive);
  }

  /** Fills in the case's cell, or returns why it could not. */
  async measure(benchmark: BenchmarkCase, options: SizeOptions): Promise<Failure | undefined> {
    const { machine, compressor } = this;
    const { scratch } = this.workers;
    const refused = refusal(benchmark);
    if (refused) return { ok: false, status: "unavailable", message: refused };
    if (this.group !== processGroup(benchmark)) await this.end();
    this.group = processGroup(benchmark);

    const encoded = await this.process("encode").request("encode", {
      ...benchmark.task("encode", scratch),
      copyMap: options.copyMap === true,
      saveCompressed: options.compressorTimes === true,
      compressor,
    });
    if (!encoded.ok) return { ...encoded, message: `encode: ${encoded.message}` };
    const decoded = await this.process("decode").request("decode", benchmark.task("decode", scratch));
    if (!decoded.ok) return { ...decoded, message: `decode: ${decoded.message}` };
    const expected = benchmark.pair.new;
    if (decoded.value.sha256 !== expected.sha256) {
      const { bytes } = decoded.value;
      const detail =
        bytes === expected.bytes
          ? "the right length, but other contents"
          : `${whole(bytes)} bytes, not ${whole(expected.bytes)}`;
      return { ok: false, status: "mismatch", message: `decoding in a separate process gave ${detail}` };
    }

    // A resumed cell is encoded again only because the later passes need its patch. It keeps its measurements.
    const resumed = benchmark.cell?.machine === machine ? benchmark.cell : undefined;
    const cell =
      resumed ?? Object.assign(benchmark.begin(machine), encoded.value.sizes, { patchSha256: encoded.value.sha256 });
    const commands = [...encoded.value.commands, ...decoded.value.commands];
    if (commands.length > 0) cell.commands = commands;
    if (cell.deterministic === false || cell.patchSha256 !== encoded.value.sha256) flagNondeterministic(cell);
    benchmark.roughMs = { encode: encoded.value.ms, decode: decoded.value.ms };
    return undefined;
  }

  /** Undefined if the worker fails, as it may for lack of memory. That is no contender's fault. */
  async compressWhole(side: Side): Promise<number | undefined> {
    const reply = await this.process("encode").request("compress", { side, compressor: this.compressor });
    return reply.ok ? reply.value.bytes : undefined;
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

export class SizePass {
  private readonly lanes: Lane[];
  private readonly fullSizes = new Map<string, Promise<number | undefined>>();

  constructor(
    workers: Workers,
    private readonly machine: string,
    private readonly pool: Pool,
    compressor: Compressor,
  ) {
    this.lanes = Array.from({ length: pool.lanes }, () => new Lane(workers, machine, compressor));
  }

  /** Leaves each case's patch on disk, for the later passes. */
  measure(cases: BenchmarkCase[], options: SizeOptions, done?: (benchmark: BenchmarkCase) => void): Promise<void> {
    return this.pool.run([...groupBy(cases, processGroup).values()].flat(), {
      attempt: async (benchmark, index) => {
        const lane = this.lanes[index];
        const reused = !lane.fresh;
        const failure = await lane.measure(benchmark, options);
        benchmark.highestBytes = lane.highestBytes;
        if (!failure && options.fullBytes && benchmark.cell)
          benchmark.cell.fullBytes ??= await this.fullBytesOf(benchmark.pair.new, lane);
        return { failure, bytes: benchmark.highestBytes, reused };
      },
      finish: (benchmark, failure) => {
        if (failure) benchmark.fail(this.machine, failure.status, failure.message);
        done?.(benchmark);
      },
      clear: () => this.stopWorkers(),
    });
  }

  /** Each version is compressed once, however many cells need it. */
  private async fullBytesOf(side: Side, lane: Lane): Promise<number | undefined> {
    const key = `${side.folder} ${side.sha256}`;
    const size = this.fullSizes.get(key) ?? lane.compressWhole(side);
    this.fullSizes.set(key, size);
    if ((await size) === undefined) this.fullSizes.delete(key);
    return size;
  }

  /** Ends the lanes' processes, so that nothing else runs during a timing. */
  async stopWorkers(): Promise<void> {
    await Promise.all(this.lanes.map((lane) => lane.end()));
  }
}
