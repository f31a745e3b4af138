/** The interface behind which each kind of contender hides. index.ts lists the implementations. */
import type { Algorithm } from "../../algorithms/algorithm.js";
import type { Params } from "../../algorithms/params.js";
import { InputError } from "../../files/errors.js";
import type { Cell, Memory } from "../../record/results.js";
import type { Callgrind } from "../platform/callgrind.js";
import type { Contender, Source } from "./contender.js";
import type { Job, Task } from "./job.js";
import type { Meter } from "./meter.js";

export type Description = Omit<Contender, "typed">;

/** A contender could not be loaded in a worker. */
export class LoadError extends InputError {
  constructor(
    message: string,
    readonly status: Cell["status"],
  ) {
    super(message);
  }
}

/** What the harness lends a runtime to describe a contender with. */
export interface Inspector {
  /** A folder that lasts as long as the run, for what is compiled. */
  scratch: string;
  /** Loads a user's contender in a worker, and returns what it declares about itself. Throws a LoadError if that fails. */
  loadInWorker(source: Source): Promise<Omit<Description, "source">>;
}

/** What a contender's figures depend on, apart from its own code. `check` compares two figures only if this is the same. */
export interface Dependencies {
  size?: string;
  memory?: string;
  instructions?: string;
}

export interface Weighing {
  /** The hash of the call's output. */
  sha256: string;
  memory: Memory;
  /** Tells the user why a figure is missing. */
  warning?: string;
}

export interface Count {
  sha256: string;
  instructions: number;
}

/** How to start the worker that counts instructions, and the source to give it. */
export interface CountSetup<S extends Source> {
  source: S;
  nodeFlags?: string[];
  /** A command that runs Node. */
  wrapper?: string[];
}

export interface FileSizes {
  old: number;
  new: number;
}

export interface Runtime<S extends Source = Source> {
  name: string;
  /** Whether its times are those of a function call or of a whole process. */
  timing: Cell["timing"];
  /** Whether `weigh` reports what is allocated, as well as the peak. */
  countsAllocations: boolean;
  /** How far a count of instructions moves between runs of the same code. */
  instructionSlack: number;

  /** Recognises the users' files that it runs. */
  fileNames?: RegExp;
  /** The contenders that come with deltabench, and their heading in `deltabench list`. */
  shipped?: { heading: string; names: string[] };

  // These run in the harness's own process.
  describe(source: S, inspector: Inspector): Promise<Description>;
  /** Why a shipped contender rejects these parameters, if it does. */
  validate?(source: S, params: Params): string | undefined;
  /** The command lines that it would run on two files of these sizes. */
  commandLines?(source: S, params: Params, sizes: FileSizes): string[];
  dependencies(contender: Contender, params: Params): Dependencies;
  /** Compiles what `weigh` needs, and returns the source to give it. */
  prepareWeigh?(source: S, scratch: string): S;
  prepareCount?(source: S, callgrind: Callgrind, scratch: string): CountSetup<S>;
  /** Loads a contender for `encode` and `decode`, which have no workers. Default: `load`. */
  loadWithoutWorker?(source: S): Promise<Algorithm>;

  // These run in a worker.
  load(source: S, meter?: Meter): Promise<Algorithm>;
  /** Gets a task ready to be called. */
  open(task: Task<S>): Promise<Job>;
  /** Measures the memory of the first call in a fresh worker. */
  weigh(task: Task<S>): Promise<Weighing>;
  /** Counts the instructions of one call. */
  count(task: Task<S>, callgrind: Callgrind): Promise<Count>;
}
