import { join } from "node:path";
import type { Pair } from "../../corpus/pair.js";
import { type Cell, cellKey, type Phase, type PhaseRecord, type Round } from "../../record/results.js";
import type { Config } from "../runtimes/contender.js";
import { runtimeOf } from "../runtimes/index.js";
import type { Task } from "../runtimes/job.js";
import type { Runtime } from "../runtimes/runtime.js";
import type { Failure, Reply } from "../worker/protocol.js";

let made = 0;

/** One config on one pair, while it is being measured. Its result is `cell`. */
export class BenchmarkCase {
  readonly key: string;
  /** Names its patch file. The key is not unique enough, because `compare` may measure a config against itself. */
  private readonly serial = made++;
  /** Undefined until the size pass is done. */
  cell: Cell | undefined;
  /** How long the calls of the size pass took. This only guides a search, and is never reported. */
  roughMs = { encode: 0, decode: 0 };
  /** The most that a process held in the size pass, as far as polling saw. */
  highestBytes = 0;
  /** It did not fit in memory beside the configs that it was to be timed with, so it is timed alone. */
  needsRoom = false;

  constructor(
    readonly pair: Pair,
    readonly config: Config,
    /** A copy of the reference that exists only so that others can be timed beside it. */
    readonly unrecorded = false,
  ) {
    this.key = cellKey({ pair: pair.name, config: config.config });
  }

  get ok(): boolean {
    return this.cell?.status === "ok";
  }

  get runtime(): Runtime {
    return runtimeOf(this.config.contender.source);
  }

  get timing(): Cell["timing"] {
    return this.runtime.timing;
  }

  get inputBytes(): number {
    return this.pair.old.bytes + this.pair.new.bytes;
  }

  patchPath(scratch: string): string {
    return join(scratch, `patch-${this.serial}`);
  }

  task(phase: Phase, scratch: string): Task {
    const { contender, params } = this.config;
    const next = phase === "encode" ? this.pair.new : undefined;
    return { source: contender.source, params, phase, old: this.pair.old, next, patchPath: this.patchPath(scratch) };
  }

  /** Starts the cell afresh, with no measurements. */
  begin(machine: string): Cell {
    const { contender, config, label, params } = this.config;
    const { timing } = this;
    this.cell = {
      pair: this.pair.name,
      algorithm: contender.name,
      config,
      label,
      params,
      status: "ok",
      machine,
      timing,
    };
    return this.cell;
  }

  /** A failed cell keeps no numbers, whichever pass it failed in. */
  fail(machine: string, status: Failure["status"], message: string): void {
    Object.assign(this.begin(machine), { status, message });
  }

  /** Checks a pass's output, so that no number comes from a call that went wrong. Returns whether the cell is still `ok`. */
  accept(phase: Phase, reply: Reply<{ sha256?: string }>): boolean {
    const { cell } = this;
    if (!cell || !this.ok) return false;
    if (!reply.ok) this.fail(cell.machine, reply.status, `${phase}: ${reply.message}`);
    else if (reply.value.sha256 !== undefined) this.checkOutput(cell, phase, reply.value.sha256);
    return this.ok;
  }

  recordOf(phase: Phase): PhaseRecord {
    if (!this.cell) throw new Error(`${this.key} has not been sized`);
    this.cell[phase] ??= { rounds: [] };
    return this.cell[phase];
  }

  roundsOf(phase: Phase): number {
    return this.cell?.[phase]?.rounds.length ?? 0;
  }

  addRound(phase: Phase, round: Round): void {
    this.recordOf(phase).rounds.push(round);
  }

  addFirstCall(phase: Phase, ms: number): void {
    const record = this.recordOf(phase);
    if (this.cell?.timing === "call") record.firstMs = [...(record.firstMs ?? []), ms];
  }

  private checkOutput(cell: Cell, phase: Phase, sha256: string): void {
    if (phase === "decode") {
      if (sha256 !== this.pair.new.sha256)
        this.fail(cell.machine, "mismatch", "a repeated decode gave the wrong bytes");
    } else if (sha256 !== cell.patchSha256) flagNondeterministic(cell);
    else cell.deterministic ??= true;
  }
}

export function flagNondeterministic(cell: Cell): void {
  cell.deterministic = false;
  cell.message = "not deterministic: its patch varies from call to call, and the size is that of one patch";
}
