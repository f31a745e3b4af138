import { accessSync, constants } from "node:fs";
import { arch, availableParallelism, cpus, hostname, release, totalmem, type } from "node:os";
import { sha256 } from "../../files/read.js";
import type { Machine } from "../../record/results.js";

function peakMethod(): string {
  try {
    accessSync("/proc/self/clear_refs", constants.W_OK);
    return "VmHWM, reset just before the call";
  } catch {
    return "maxRSS, which cannot be reset and so may miss a small peak";
  }
}

/**
 * Describes this machine for results.json. The id is a hash, which tells machines apart without revealing host names.
 */
export function describeMachine(): Machine {
  const facts = {
    cpu: cpus()[0]?.model.trim() ?? "unknown",
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    os: `${type()} ${release().split("-")[0]} ${arch()}`,
    node: process.version,
    peakMethod: peakMethod(),
  };
  return { id: `m-${sha256(JSON.stringify([hostname(), facts])).slice(0, 8)}`, ...facts };
}
