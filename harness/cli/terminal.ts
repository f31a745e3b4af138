/** Results go to standard output; progress and warnings go to standard error. */
import { withFile } from "../../files/errors.js";
import { oneLine } from "../../files/escape.js";
import { outputDescriptor } from "../../files/streams.js";
import { paletteOf } from "../../reports/tables/terminal.js";
import type { Observer } from "../plan/observer.js";

const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
/** Colours for standard output, if that is a terminal or FORCE_COLOR asks for them. */
export const palette = paletteOf(
  !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : process.stdout.isTTY === true && TERM !== "dumb"),
);

/** The interval between progress updates: short on a terminal, where one line is redrawn, and long in a log. */
const PROGRESS_MS = process.stderr.isTTY ? 100 : 5000;
let lastProgress = performance.now() - (process.stderr.isTTY ? PROGRESS_MS : PROGRESS_MS - 2000);
let statusShown = false;

function clearStatus(): void {
  if (statusShown) process.stderr.write("\r\x1b[K");
  statusShown = false;
}

export function print(text: string): void {
  clearStatus();
  process.stdout.write(`${text}\n`);
}

export function warn(text: string): void {
  clearStatus();
  process.stderr.write(`${text.split("\n").map(oneLine).join("\n")}\n`);
}

/** If `path` is standard output, redirects printing to standard error, so that a contender cannot corrupt the patch. */
export function reserveOutput(path: string): void {
  if (withFile("write", path, () => outputDescriptor(path)) === 1 && !process.stdout.isTTY)
    process.stdout.write = process.stderr.write.bind(process.stderr);
}

export const observer: Observer = {
  log: warn,
  progress(status) {
    if (performance.now() - lastProgress < PROGRESS_MS) return;
    lastProgress = performance.now();
    statusShown = process.stderr.isTTY === true;
    const line = oneLine(status);
    process.stderr.write(statusShown ? `\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}` : `${line}\n`);
  },
};
