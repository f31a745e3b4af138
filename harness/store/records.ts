/** Reads JSON that deltabench wrote itself: whole files, and files that grow by one line at a time. */
import {
  closeSync,
  existsSync,
  fdatasyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import type { z } from "zod";
import { InputError, withFile } from "../../files/errors.js";
import { oneLine } from "../../files/escape.js";
import { readText } from "../../files/json-file.js";
import { writeFileWhole } from "../../files/write.js";

export function parseRecord<T>(text: string, schema: z.ZodType<T>, place: string): T {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${place}: not valid JSON: ${oneLine((error as Error).message)}`);
  }
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  const { path, message } = issues.find((issue) => issue.path[0] === "formatVersion") ?? issues[0];
  throw new InputError(`${place}: ${path.join(".")}: ${message}`);
}

export function readRecord<T>(path: string, schema: z.ZodType<T>): T {
  return parseRecord(readText(path), schema, path);
}

/** Returns a file's complete lines. Text after the last line feed is from an interrupted write, and is dropped. */
export function readLines(path: string): string[] {
  return withFile("read", path, () => readFileSync(path, "utf8"))
    .split("\n")
    .slice(0, -1);
}

/** Replaces a file with one line of JSON for each record. */
export function writeLines(path: string, records: unknown[]): void {
  writeFileWhole(path, records.map((record) => `${JSON.stringify(record)}\n`).join(""));
}

const SYNC_MS = 1000;

export class LineWriter {
  private readonly descriptor: number;
  private synced = 0;

  /** Opens a file for appending, first dropping a last line that was cut off. */
  constructor(private readonly path: string) {
    this.descriptor = withFile("write", path, () => {
      mkdirSync(dirname(path), { recursive: true });
      // Truncate by path, because Windows cannot truncate through a descriptor that is open for appending.
      if (existsSync(path)) truncateSync(path, readFileSync(path).lastIndexOf(10) + 1);
      return openSync(path, "a");
    });
  }

  /**
   * Appends one line of JSON. It is written at once, so it survives if the process is killed. The file is synced at
   * most once a second, to limit what a power cut can lose.
   */
  append(record: unknown): void {
    withFile("write", this.path, () => {
      writeFileSync(this.descriptor, `${JSON.stringify(record)}\n`);
      if (performance.now() - this.synced < SYNC_MS) return;
      fdatasyncSync(this.descriptor);
      this.synced = performance.now();
    });
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
