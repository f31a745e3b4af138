/** Calls a contender, and turns whatever goes wrong in it into an error of one line. */
import { inspect } from "node:util";
import { z } from "zod";
import type { Contents } from "../../../corpus/input.js";
import { oneLine } from "../../../files/escape.js";
import { Finding } from "./opening.js";

const entry = z.object({ path: z.string(), mode: z.number() });
const folder = z.object({
  files: z.array(entry.extend({ data: z.instanceof(Uint8Array) })),
  dirs: z.array(entry),
  symlinks: z.array(z.object({ path: z.string(), target: z.string() })),
});

/** Describes a thrown value in one line. It need not be an Error. */
export function reasonOf(thrown: unknown): string {
  const reason = thrown instanceof Error ? thrown.message || thrown.name : thrown;
  return oneLine(typeof reason === "string" ? reason : inspect(reason, { breakLength: Infinity })).trim();
}

/** Calls a contender. deltabench's own errors pass through, and any other becomes a `Finding` against the contender. */
export async function attempt<T>(what: string, call: () => T | Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    if (error instanceof Error && /^(Patch|Param|Limit|Input)Error$/.test(error.name)) throw error;
    throw new Finding(`${what} failed: ${reasonOf(error)}`);
  }
}

export async function attemptBytes(what: string, call: () => unknown): Promise<Uint8Array> {
  const result = await attempt(what, call);
  if (!(result instanceof Uint8Array)) throw new Finding(`${what} did not return a Uint8Array`);
  return result;
}

export async function attemptFolder(what: string, call: () => unknown): Promise<Contents> {
  const result = await attempt(what, call);
  if (!folder.safeParse(result).success) throw new Finding(`${what} did not return a tree of files, dirs and symlinks`);
  return result as Contents;
}
