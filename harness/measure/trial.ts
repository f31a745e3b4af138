import { join } from "node:path";
import type { Pair } from "../../corpus/pair.js";
import { type Cell, cellKey, type Phase } from "../../reports/results.js";
import type { Config } from "../contenders/source.js";
import { isOutside } from "../contenders/source.js";
import type { Failure, Task } from "../worker/protocol.js";

let made = 0;

/** A cell while it is being measured. */
export class Trial {
  readonly key: string;
  /** Names its patch. The key would not do, since `compare` may measure one config against itself. */
  private readonly serial = made++;
  /** Undefined until the size pass is done. */
  cell: Cell | undefined;
  /** How long the calls of the size pass took: enough for an estimate, and never reported. */
  roughMs = { encode: 0, decode: 0 };

  constructor(
    readonly pair: Pair,
    readonly config: Config,
  ) {
    this.key = cellKey({ pair: pair.name, config: config.config });
  }

  get ok(): boolean {
    return this.cell?.status === "ok";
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
    const timing = isOutside(contender.source) ? "process" : "call";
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
}

export function flagNondeterministic(cell: Cell): void {
  cell.deterministic = false;
  cell.message = "not deterministic: its patch varies from call to call, and the size is that of one patch";
}
