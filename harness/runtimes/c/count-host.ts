/** The small C program that calls a library under Callgrind. With no Node in the process, it starts quickly. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Algorithm } from "../../../algorithms/algorithm.js";
import { InputError } from "../../../files/errors.js";
import { oneLine } from "../../../files/escape.js";
import { spawnSync } from "../../platform/spawn.js";
import { hostFor } from "../host.js";
import type { Task } from "../job.js";
import { shippedFile } from "../shipped-file.js";
import { findCompiler } from "./compile.js";
import { binaryOf, type LibrarySource } from "./libraries.js";
import { asDouble } from "./library.js";

/** Compiles the host, once for a run, and returns its path. */
export function buildCountHost(scratch: string): string {
  const host = join(scratch, "count-host");
  if (existsSync(host)) return host;
  const [compiler, ...flags] = findCompiler();
  const args = [...flags, "-O2", shippedFile("c/count-host.c"), "-o", host, "-ldl"];
  const { status, stderr, error } = spawnSync(compiler, args, { encoding: "utf8" });
  if (status === 0) return host;
  throw new InputError(`--instructions could not compile its host for C: ${oneLine(error?.message ?? stderr)}`);
}

/** The algorithm, with a task's calls sent to the host that `command` starts. */
export function throughHost(
  algorithm: Algorithm,
  { source, phase, params }: Task<LibrarySource>,
  command: string[],
): Algorithm {
  const doubles = Object.entries(algorithm.params ?? {}).map(([key, spec]) => String(asDouble(spec, params[key])));
  const args = [...command, binaryOf(source), `delta_${phase}`, ...doubles];
  const launch = { title: "its process", args, cwd: source.isolation?.folder };
  const call = async (old: Uint8Array, input: Uint8Array): Promise<Uint8Array> => {
    const host = hostFor(launch);
    await host.hold([old, input]);
    return (await host.ask({ do: "call", name: phase, params: {}, repeat: 1, marks: true })).output;
  };
  return { ...algorithm, encode: call, decode: call };
}
