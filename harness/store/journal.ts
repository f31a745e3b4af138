/**
 * journal.jsonl records a run in progress, so that it can be resumed. The first line is the plan. A cell is appended
 * each time it gains a measurement, and its last line wins.
 */
import { copyFileSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError, withFile } from "../../files/errors.js";
import { rename } from "../../files/write.js";
import { type Cell, cellKey, type Machine, type Plan } from "../../record/results.js";
import { cellSchema, machineSchema, planSchema } from "../../record/results-schema.js";
import { findResults } from "./output-folder.js";
import { differences } from "./plan-differences.js";
import { LineWriter, parseRecord, readLines, writeLines } from "./records.js";

const JOURNAL = "journal.jsonl";
const backupPath = (folder: string): string => join(folder, `journal-${Date.now()}.jsonl`);

const headerSchema = z.object({ formatVersion: z.literal(1), plan: planSchema });
const entrySchema = z.union([z.object({ cell: cellSchema }), z.object({ machine: machineSchema })]);

export interface JournalContents {
  plan: Plan;
  machines: Machine[];
  cells: Cell[];
}

export function readJournal(folder: string): JournalContents | undefined {
  const path = join(folder, JOURNAL);
  const [header, ...lines] = existsSync(path) ? readLines(path) : [];
  if (!header) return undefined;
  const { plan } = parseRecord(header, headerSchema, `${path}:1`);
  const machines: Machine[] = [];
  const cells = new Map<string, Cell>();
  for (const [i, line] of lines.entries()) {
    const entry = parseRecord(line, entrySchema, `${path}:${i + 2}`);
    if ("cell" in entry) cells.set(cellKey(entry.cell), entry.cell);
    else machines.push(entry.machine);
  }
  return { plan, machines, cells: [...cells.values()] };
}

export function refuseIfChanged(folder: string, before: Plan, now: Plan): void {
  const changed = differences(before, now);
  if (changed.length > 0) throw new InputError(`cannot resume the run in ${folder}: ${changed.join("; ")}`);
}

/**
 * Rewrites a journal that another release of deltabench began, if the plan is otherwise the same. Its sizes are kept. Its
 * times and memory are dropped, because they would not compare with those that this release measures.
 */
function upgradeJournal(folder: string, plan: Plan, log?: (message: string) => void): void {
  const earlier = readJournal(folder);
  if (!earlier || earlier.plan.deltabench === plan.deltabench) return;
  refuseIfChanged(folder, { ...earlier.plan, deltabench: plan.deltabench }, plan);
  const records = [
    { formatVersion: 1, plan },
    ...earlier.machines.map((machine) => ({ machine })),
    ...earlier.cells.map((cell) => ({ cell: { ...cell, encode: undefined, decode: undefined } })),
  ];
  const path = join(folder, JOURNAL);
  if (earlier.cells.some(({ encode, decode }) => encode || decode)) {
    const aside = backupPath(folder);
    withFile("write", aside, () => copyFileSync(path, aside));
    log?.(
      `deltabench ${earlier.plan.deltabench} began this run, so its times and memory are measured again. Its journal is kept as ${aside}.`,
    );
  }
  writeLines(path, records);
}

export class Journal {
  /** What an earlier run in this folder had measured. */
  readonly earlier: Omit<JournalContents, "plan"> = { machines: [], cells: [] };
  /** The creation time of the earlier run, if it finished. */
  readonly finishedAt: string | undefined;
  private readonly path: string;
  private readonly writer: LineWriter;

  constructor(folder: string, plan: Plan, machine: Machine, resume: boolean, log?: (message: string) => void) {
    this.path = join(folder, JOURNAL);
    if (resume) upgradeJournal(folder, plan, log);
    const unfinished = resume ? readJournal(folder) : undefined;
    const finished = resume && !unfinished ? findResults(folder) : undefined;
    const before = unfinished?.plan ?? finished;
    if (before) refuseIfChanged(folder, before, plan);
    else if (resume) log?.(`There is nothing to resume in ${folder}, so the run starts from the beginning.`);
    this.earlier = unfinished ?? finished ?? this.earlier;
    this.finishedAt = finished?.created;

    if (!resume && existsSync(this.path)) {
      const aside = backupPath(folder);
      withFile("write", aside, () => rename(this.path, aside));
      log?.(
        `${folder} held an unfinished run. Its journal is kept as ${aside}; to resume it, rename that to ${JOURNAL}.`,
      );
    }
    this.writer = new LineWriter(this.path);
    // Leave the journal empty when resuming a finished run. If it held a plan, the next resume would read the journal
    // instead of results.json, and would find no cells.
    if (finished) return;
    if (!unfinished) this.writer.append({ formatVersion: 1, plan });
    this.writer.append({ machine });
  }

  record(cell: Cell): void {
    this.writer.append({ cell });
  }

  close(): void {
    this.writer.close();
  }

  /** Call this only once results.json is written. */
  remove(): void {
    rmSync(this.path, { force: true });
  }
}
