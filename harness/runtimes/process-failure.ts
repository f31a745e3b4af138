/** Turns the way that a contender's process ended into an error. */
import { constants } from "node:os";
import { InputError } from "../../files/errors.js";

/** The contender was killed by SIGKILL, or said that it had run out of memory. */
export class OutOfMemory extends Error {}

const NO_MEMORY = /out of memory|cannot allocate memory|not enough memory|memory exhausted|bad_alloc|MemoryError/i;

/** A full disk is no fault of the contender's, so this error stops the run. */
export function diskFull(detail: string): InputError {
  return new InputError(`the disk is full: ${detail}. Free some space, or set TMPDIR to a folder on a larger disk`);
}

/** `stderr` is the end of what the process printed. */
export function processFailure(
  program: string,
  status: number | null,
  signal: string | undefined,
  stderr: string,
): Error {
  const ending = signal ? `was killed by ${signal}` : `exited with status ${status}`;
  const message = `${program} ${ending}${stderr && `: ${stderr}`}`;
  if (/no space left on device|disk quota exceeded/i.test(stderr)) return diskFull(message);
  // A shell prints "Killed" when its child gets SIGKILL.
  const killed = signal === "SIGKILL" || (status === 128 + constants.signals.SIGKILL && /\bKilled\b/.test(stderr));
  return killed || NO_MEMORY.test(stderr) ? new OutOfMemory(message) : new Error(message);
}
