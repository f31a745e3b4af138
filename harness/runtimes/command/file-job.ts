/** A job whose files stay on disk. They are hashed as streams, so they can have any size. */
import { copyFileSync, lstatSync, renameSync } from "node:fs";
import type { Side } from "../../../corpus/input.js";
import { InputError } from "../../../files/errors.js";
import { type Digest, digestFile } from "../../../files/read.js";
import type { Job, Task } from "../job.js";
import { type CommandInput, copiedInput, linkedInput } from "./inputs.js";
import type { Program } from "./program.js";

function keep(output: string, path: string): void {
  if (lstatSync(output).isSymbolicLink()) copyFileSync(output, path);
  else renameSync(output, path);
}

export function fileJob(task: Task, program: Program): Job<Digest> {
  const inputAt = task.source.shipped ? linkedInput : copiedInput;
  const inputOf = (side: Side): CommandInput => {
    if (digestFile(side.path).sha256 !== side.sha256) throw new InputError(`${side.path} changed during the run`);
    return inputAt(side.path, side);
  };
  const old = inputOf(task.old);
  const second = task.next ? inputOf(task.next) : inputAt(task.patchPath, digestFile(task.patchPath));
  let mustSave = task.savePatch;
  const take = (output: string): Digest => {
    const digest = digestFile(output);
    if (mustSave) keep(output, task.patchPath);
    mustSave = false;
    return digest;
  };
  return {
    algorithm: program.asAlgorithm(),
    meter: program.meter,
    inputBytes: old.bytes + second.bytes,
    call: () => program.run(task.phase, old, second, task.params, take),
    // Each call has checked its inputs already, before its scratch folder was removed.
    check: (digest) => digest,
    signatureBytes: async () => program.meter.signatureBytes,
  };
}
