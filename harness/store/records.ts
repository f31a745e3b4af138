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

/** The whole lines of a file. What follows the last line feed was cut off in the writing, and does not count. */
export function readLines(path: string): string[] {
  return withFile("read", path, () => readFileSync(path, "utf8"))
    .split("\n")
    .slice(0, -1);
}

const SYNC_MS = 1000;

export class LineWriter {
  private readonly descriptor: number;
  private synced = 0;

  /** Opens a file for appending, first dropping a last line that was cut off. */
  constructor(private readonly path: string) {
    this.descriptor = withFile("write", path, () => {
      mkdirSync(dirname(path), { recursive: true });
      // By name, since Windows cannot truncate through a descriptor that appends.
      if (existsSync(path)) truncateSync(path, readFileSync(path).lastIndexOf(10) + 1);
      return openSync(path, "a");
    });
  }

  /** The line outlasts a killed process at once. Against a power cut, the file is synced about once a second. */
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
