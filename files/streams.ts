/** Reads and writes paths that name a stream or a device, such as `-` or /dev/stdout. These are never replaced. */
import {
  accessSync,
  closeSync,
  constants,
  lstatSync,
  openSync,
  readlinkSync,
  readSync,
  realpathSync,
  statSync,
  writeSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { InputError } from "./errors.js";

const [STDIN, STDOUT, STDERR] = [0, 1, 2];
const STANDARD_NAMES = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];
const OWN_DESCRIPTOR = new RegExp(`^/(?:dev|proc/${process.pid}(?:/task/\\d+)?)/fd/(\\d+)$`);
const ANY_DESCRIPTOR = /^\/proc\/\d+(\/task\/\d+)?\/fd\/\d+$/;
const WINDOWS_DEVICE = /^(nul$|con$|[\\/]{2}\.[\\/])/i;
const MAX_LINKS = 40;
const CHUNK = 2 ** 20;

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

export function pause(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

/** Resolves the links in a folder's path. The last parts of the path need not exist yet. */
function realFolder(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (codeOf(error) !== "ENOENT" || dirname(path) === path) throw error;
    return join(realFolder(dirname(path)), basename(path));
  }
}

/**
 * Follows links to their final target, even if that does not exist. It stops at a descriptor such as /dev/fd/3, because
 * following that would give the file behind the descriptor.
 */
export function followLinks(path: string): string {
  let place = path;
  for (let links = 0; links < MAX_LINKS; links++) {
    place = join(realFolder(dirname(place)), basename(place));
    if (STANDARD_NAMES.includes(place) || ANY_DESCRIPTOR.test(place)) return place;
    if (!lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink()) return place;
    const target = readlinkSync(place);
    // Not `join`, which would drop a ".." together with the link before it.
    place = isAbsolute(target) ? target : dirname(place) + sep + target;
  }
  return realpathSync(path);
}

const isWindowsDevice = (path: string): boolean => process.platform === "win32" && WINDOWS_DEVICE.test(path);

/**
 * Returns the descriptor of this process that a path names, such as 3 for /dev/fd/3. Callers use it directly, because
 * opening the path again would lose the position, and would fail for a socket.
 */
function descriptorOf(path: string, standard: number): number | undefined {
  if (path === "-") return standard;
  if (process.platform === "win32") return undefined;
  const place = followLinks(path);
  if (STANDARD_NAMES.includes(place)) return STANDARD_NAMES.indexOf(place);
  const number = OWN_DESCRIPTOR.exec(place)?.[1];
  return number === undefined ? undefined : Number(number);
}

export const outputDescriptor = (path: string): number | undefined => descriptorOf(path, STDOUT);

export function isStream(path: string): boolean {
  if (isWindowsDevice(path) || outputDescriptor(path) !== undefined) return true;
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) return false;
  return !stats.isFile() || ANY_DESCRIPTOR.test(followLinks(path));
}

/** Retries a read or write until the other end is ready, because an inherited descriptor may be non-blocking. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      pause(1);
    }
  }
}

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; )
    at += whenReady(() => writeSync(descriptor, bytes, at, Math.min(bytes.length - at, CHUNK)));
}

function writeStandard(descriptor: number, bytes: Uint8Array): void {
  const stream = descriptor === STDOUT ? process.stdout : process.stderr;
  try {
    // Earlier output may still be queued for a slow reader. Join that queue, to keep the order.
    if (stream.writableLength > 0 || stream.isTTY) stream.write(bytes);
    else writeAll(descriptor, bytes);
  } catch (error) {
    // A reader such as `head` may close the pipe early.
    if (codeOf(error) !== "EPIPE") throw error;
  }
}

function withOpened<T>(path: string, flags: number, use: (descriptor: number) => T): T {
  const descriptor = openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function writeStream(path: string, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  const descriptor = outputDescriptor(path);
  if (descriptor === STDOUT || descriptor === STDERR) writeStandard(descriptor, bytes);
  else if (descriptor !== undefined) writeAll(descriptor, bytes);
  else {
    const append = !isWindowsDevice(path) && statSync(path).isFile() ? constants.O_APPEND : 0;
    withOpened(path, constants.O_WRONLY | append, (opened) => writeAll(opened, bytes));
  }
}

function probeDescriptor(path: string, descriptor: number): void {
  try {
    writeSync(descriptor, new Uint8Array(0));
  } catch (error) {
    if (codeOf(error) === "EBADF" || codeOf(error) === "EINVAL")
      throw new InputError(`cannot write ${path}: descriptor ${descriptor} is not open for writing`);
    if (codeOf(error) !== "EAGAIN") throw error;
  }
}

/**
 * Throws if the stream cannot be written. A named pipe is checked without opening it, because its reader would see the
 * close as the end of the data.
 */
export function probeStream(path: string): void {
  const descriptor = outputDescriptor(path);
  if (descriptor === STDOUT || descriptor === STDERR || isWindowsDevice(path)) return;
  if (descriptor !== undefined) probeDescriptor(path, descriptor);
  else if (statSync(path).isFIFO()) accessSync(path, constants.W_OK);
  else withOpened(path, constants.O_WRONLY | constants.O_NONBLOCK, () => {});
}

function readSome(descriptor: number, into: Uint8Array): number {
  try {
    return whenReady(() => readSync(descriptor, into));
  } catch (error) {
    // This is how a pipe ends on Windows.
    if (codeOf(error) === "EOF") return 0;
    throw error;
  }
}

/** Reads a stream to its end. Returns undefined once it has given more than `limit` bytes. */
export function readStream(path: string, limit: number): Uint8Array | undefined {
  const readAll = (descriptor: number): Uint8Array | undefined => {
    const chunk = new Uint8Array(CHUNK);
    const parts: Uint8Array[] = [];
    let total = 0;
    for (let count = readSome(descriptor, chunk); count > 0; count = readSome(descriptor, chunk)) {
      total += count;
      if (total > limit) return undefined;
      parts.push(chunk.slice(0, count));
    }
    const { buffer, byteOffset } = Buffer.concat(parts);
    return new Uint8Array(buffer, byteOffset, total);
  };
  const descriptor = descriptorOf(path, STDIN);
  return descriptor === undefined ? withOpened(path, constants.O_RDONLY, readAll) : readAll(descriptor);
}
