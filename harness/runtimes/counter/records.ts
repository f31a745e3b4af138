/** Reads the records that the counter keeps, one for each process, and adds them up. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** `struct record` in counter.h. Times are in microseconds, and sizes in bytes. */
const FIELDS = [
  "pid",
  "started",
  // 0 if the process is still running, was killed, or went on to run another program.
  "ended",
  "flags",
  // What it holds of the heap and of its mappings, and in how many blocks.
  "live",
  "peak",
  "blocks",
  "peakBlocks",
  // A host's peak while it loaded the contender.
  "loadPeak",
  "statics",
  "stack",
  // The most threads that ran beside the main one, and the deepest stack of any.
  "threads",
  "threadStack",
  // The resident memory of its code, loader and libc, and that of its largest child.
  "runtime",
  "childrenResident",
] as const;
type ProcessRecord = Record<(typeof FIELDS)[number], number>;

const FLAGS = { maps: 1, movesBreak: 2, reserves: 4, unseenThreads: 8, isHost: 16 };
/** The most that malloc adds to a block, in its header and by rounding up. */
const BLOCK_OVERHEAD = 32;

export interface Tally {
  bytes: number;
  /** Resident memory that the count leaves out on purpose: malloc's overhead, and what loading used and then freed. */
  overheadBytes: number;
  runtimeBytes?: number;
  /** Why `bytes` may be too high. */
  overcounts?: string;
  /** Why `bytes` may be too low. */
  misses?: string;
}

function readRecords(folder: string): { records: ProcessRecord[]; expectedPids: number[] } {
  const records: ProcessRecord[] = [];
  const expectedPids: number[] = [];
  for (const name of readdirSync(folder)) {
    const bytes = readFileSync(join(folder, name));
    const field = (key: string, i: number): [string, number] => [key, Number(bytes.readBigInt64LE(8 * i))];
    if (bytes.length < 8 * FIELDS.length) expectedPids.push(Number.parseInt(name, 10));
    else records.push(Object.fromEntries(FIELDS.map(field)) as ProcessRecord);
  }
  return { records: records.sort((a, b) => a.started - b.started), expectedPids };
}

/** A process that runs another program gets a new record, which ends its earlier one. */
function endAtExec(records: ProcessRecord[]): void {
  const latest = new Map<number, ProcessRecord>();
  for (const record of records) {
    const earlier = latest.get(record.pid);
    if (earlier) earlier.ended ||= record.started;
    latest.set(record.pid, record);
  }
}

/** The highest sum of `amount` over the processes that are running at one moment. */
function mostAtOnce(records: ProcessRecord[], amount: (record: ProcessRecord) => number): number {
  const changes = records.flatMap((record) => [
    { at: record.started, by: amount(record) },
    { at: record.ended || Number.MAX_SAFE_INTEGER, by: -amount(record) },
  ]);
  let [sum, most] = [0, 0];
  for (const { by } of changes.sort((a, b) => a.at - b.at || a.by - b.by)) {
    sum += by;
    most = Math.max(most, sum);
  }
  return most;
}

export function tallyRecords(folder: string): Tally {
  const { records: all, expectedPids } = readRecords(folder);
  if (all.length === 0) return { bytes: 0, overheadBytes: 0, misses: "it is a static or setuid program" };
  endAtExec(all);
  // Whatever ran before a host only started it, as a version manager's script starts Python.
  const host = all.find(({ flags }) => flags & FLAGS.isHost);
  const records = host ? all.slice(all.indexOf(host)) : all;
  const any = (flag: number): boolean => records.some(({ flags }) => flags & flag);
  const pids = new Set(all.map(({ pid }) => pid));
  const lost = records.some((each) => each !== host && !each.ended) || expectedPids.some((pid) => !pids.has(pid));
  const counted = mostAtOnce(
    records,
    (each) => each.peak + each.statics + each.stack + each.threads * each.threadStack,
  );
  const first = (...reasons: [boolean, string][]): string | undefined => reasons.find(([holds]) => holds)?.[1];
  return {
    // A host's resident figure lacks its children, so nothing else would stand in for one that was lost.
    bytes: counted + (lost ? (host?.childrenResident ?? 0) : 0),
    overheadBytes: mostAtOnce(records, (each) => BLOCK_OVERHEAD * each.peakBlocks + each.loadPeak),
    runtimeBytes: records.reduce((most, { runtime }) => Math.max(most, runtime), 0),
    overcounts: first(
      [mostAtOnce(records, () => 1) > 1, "it runs several processes at once"],
      [any(FLAGS.maps), "it calls mmap"],
      [any(FLAGS.movesBreak), "it calls sbrk"],
      [records.some(({ threads }) => threads > 0), "it starts threads"],
    ),
    misses: first(
      [any(FLAGS.reserves), "it reserves addresses and manages them itself"],
      [lost, "one of its processes could not be followed to its end"],
      [any(FLAGS.unseenThreads), "it starts threads whose stacks cannot be counted"],
    ),
  };
}
