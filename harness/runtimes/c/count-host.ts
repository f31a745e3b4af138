/** The small C program that calls a library while its instructions or memory are counted. It starts quickly. */
import { join } from "node:path";
import type { Algorithm } from "../../../algorithms/algorithm.js";
import { InputError } from "../../../files/errors.js";
import { oneLine } from "../../../files/escape.js";
import { compileOwn } from "../../platform/compiler.js";
import type { HostLaunch } from "../host.js";
import type { Task } from "../job.js";
import { shippedFile } from "../shipped-file.js";
import { binaryOf, type LibrarySource } from "./libraries.js";
import { asDouble } from "./library.js";

/** Compiles the host, once for a run, and returns its path. */
export function buildCountHost(scratch: string): string {
  try {
    return compileOwn(join(scratch, "count-host"), ["-O2", shippedFile("c/count-host.c")]);
  } catch (error) {
    throw new InputError(`the host that counts C could not be built: ${oneLine((error as Error).message)}`);
  }
}

/** How to start the host for a task. `command` ends with the host's path. */
export function countHostLaunch(
  algorithm: Algorithm,
  { source, phase, params }: Task<LibrarySource>,
  command: string[],
): HostLaunch {
  const doubles = Object.entries(algorithm.params ?? {}).map(([key, spec]) => String(asDouble(spec, params[key])));
  const args = [...command, binaryOf(source), `delta_${phase}`, ...doubles];
  return { title: "its process", args, cwd: source.isolation?.folder };
}
