/** Finds out what a contender says of itself. Users' code is asked in a worker. */
import { BUILT_INS } from "../../algorithms/built-ins.js";
import { fillParams } from "../../algorithms/params.js";
import { InputError } from "../../files/errors.js";
import { VERSION } from "../../record/version.js";
import { inspectCommand } from "../platform/programs.js";
import type { Workers } from "../processes/workers.js";
import { buildLibrary } from "../runtimes/c/compile.js";
import { inspectShipped } from "../runtimes/c/libraries.js";
import { TOOLS } from "../runtimes/command/tools.js";
import { type Contender, NOT_A_CONTENDER, type Source } from "../runtimes/contender.js";
import { fingerprintBuiltIns, fingerprintModule } from "../runtimes/javascript/fingerprint.js";
import { findPython, inspectPython } from "../runtimes/python/launch.js";
import type { Reply } from "../worker/protocol.js";
import { moduleAboutSchema } from "./about-schema.js";

type About = Omit<Contender, "typed" | "source">;

function aboutIn(reply: Reply<unknown>): About {
  if (!reply.ok) throw new InputError(reply.message);
  const about = moduleAboutSchema.safeParse(reply.value);
  if (about.success) return about.data;
  const [{ path, message }] = about.error.issues;
  throw new InputError(`${path.join(".")}: ${message}`);
}

async function describeFile(source: Source & { path: string }, workers: Workers): Promise<Omit<Contender, "typed">> {
  if (source.kind === "library") {
    const built = buildLibrary(source, workers.scratch);
    return { ...aboutIn(await workers.once("describe", { source: built.source })), ...built };
  }
  if (source.kind === "python") {
    const found = { ...source, interpreter: findPython() };
    const reply = await workers.once("describe", { source: found });
    // A worker's message is one line, and Python's own account of an error is better.
    const inspected = reply.ok || reply.status === "error" ? inspectPython(found) : {};
    return { ...aboutIn(reply), ...inspected, source: found };
  }
  const reply = await workers.once("describe", { source });
  // An ordinary library may happen to export an encode and a decode.
  if (reply.ok && (reply.value as Partial<About>).name === undefined) throw new InputError(NOT_A_CONTENDER);
  return { ...aboutIn(reply), source, code: await fingerprintModule(source.path) };
}

export async function describeContender(typed: string, source: Source, workers: Workers): Promise<Contender> {
  if (source.kind === "library" && source.shipped) return inspectShipped(source.shipped, workers.scratch);
  if ("path" in source) {
    const described = await describeFile(source, workers).catch((error) => {
      throw error instanceof InputError ? new InputError(`cannot load ${typed}: ${error.message}`) : error;
    });
    return { ...described, typed };
  }
  if (source.kind === "built-in") {
    const [{ name, description, params, maxInputBytes, baseline, wasm, unavailable }] = BUILT_INS.filter(
      (each) => each.name === source.name,
    );
    return {
      name,
      description,
      params,
      maxInputBytes,
      baseline,
      wasm,
      unavailable: unavailable?.(),
      typed,
      source,
      version: VERSION,
      code: fingerprintBuiltIns(),
    };
  }
  const definition =
    source.kind === "tool" ? TOOLS[source.name](fillParams(TOOLS[source.name]({}))) : source.definition;
  const { name, description, params, maxInputBytes, baseline } = definition;
  const found = inspectCommand(definition, source.kind === "command" ? source.folder : undefined);
  return { name, description, params, maxInputBytes, baseline, typed, source, ...found };
}
